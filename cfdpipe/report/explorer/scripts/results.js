// The page's tables and sentences. All of them go in as text, never as HTML.

const byId = (id) => document.getElementById(id);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function showFamily(family, number) {
  document.querySelectorAll(".legend").forEach((legend, i) => (legend.hidden = i !== number));
  byId("own-atlas").hidden = family.shipped;
}

function showRefusal({ fault, outside }) {
  const problem = fault ?? outside;
  document.querySelector("main").classList.toggle("refused", Boolean(problem));
  byId("refusal").hidden = !problem;
  byId("problem").textContent = problem ? `${capitalised(problem)}.` : "";
  byId("remedy").hidden = !outside;
  byId("save-dome").disabled = Boolean(fault);
  byId("save-surface").disabled = Boolean(problem);
}

function showResults({ rules, codes }, family, dome, found) {
  const [rise, drum, height] = [dome.height - dome.drum, dome.drum, dome.height].map((length) =>
    general(length, 4),
  );
  byId("size").textContent = `Rise ${rise} m, drum ${drum} m, height H ${height} m.`;
  byId("between-stops").hidden = !dome.outline.isInterpolated;
  byId("status").textContent = found.status;
  showCautions([...cautionsOf(rules, family, dome, found)]);
  byId("tall-drum").hidden = dome.drum / dome.span < Number(byId("tall-drum").dataset.from) - 1e-9;
  showFigures(rules, dome, found.figures);
  showExtremes(found.extremes);
  showCodes(codes, dome);
  const shares = rules.statuses.map((status) => `${percent(found.statusShares[status])} ${status}`);
  byId("source").textContent =
    `The ${family.name} atlas has ${family.runs.length} smooth domes in a log-law wind, solved ` +
    `with ${family.model} on the ${family.grid} grid at Re ${general(family.reynolds, 2)}. ` +
    `The runs behind this estimate are ${shares.join(", ")}. Its status is the worst of ` +
    `those that make up at least ${percent(rules.tellingShare)}.`;
}

// A screen reader says them anew whenever they are replaced.
function showCautions(cautions) {
  const place = byId("cautions");
  if (place.textContent === cautions.join("")) return;
  place.replaceChildren(...cautions.map((text) => element("p", { className: "notice" }, text)));
}

function showFigures(rules, dome, figures) {
  for (const name of rules.quantities)
    byId(`figure-${name}`).textContent = plusMinus(...figures[name]);
  const forces = forcesOf(rules, dome, figures);
  // As many decimals as show a hundredth of either coefficient.
  const hundredth = (0.01 * forces.q * Math.min(dome.frontalArea, dome.footprintArea)) / 1000;
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(hundredth)), 0), 9);
  for (const name of ["drag", "uplift"]) {
    byId(`force-${name}`).textContent = plusMinus(...forces[name], decimals);
  }
  const [q, frontal, footprint] = [forces.q, dome.frontalArea, dome.footprintArea].map((value) =>
    significant(value, 4),
  );
  byId("force-basis").textContent =
    `Cp and the forces refer to the undisturbed mean velocity pressure at the dome's top, ` +
    `½ × ${rules.airDensity} kg/m³ × (${dome.speed} m/s)² = ${q} Pa. Drag is on the frontal area, ` +
    `${frontal} m², and uplift on the footprint, ${footprint} m².`;
}

function showExtremes(extremes) {
  const cell = (text) => element("td", { className: "number" }, text);
  const rows = Object.keys(extremes[0].regions).flatMap((region) =>
    extremes.map(({ area, regions }) =>
      element(
        "tr",
        {},
        element("th", { scope: "row" }, capitalised(region)),
        cell(`${general(area)} m²`),
        ...["max", "min"].map((end) => cell(plusMinus(...regions[region][end]))),
      ),
    ),
  );
  byId("extremes").tBodies[0].replaceChildren(...rows);
}

function showCodes(codes, dome) {
  const item = (name, stroke) =>
    element("li", {}, element("span", { style: `border-top: ${stroke}` }), name);
  const strokes = { solid: "solid", dash: "dashed", dot: "dotted" };
  byId("key").replaceChildren(
    item("Estimate", `3px solid ${INK}`),
    item("its uncertainty", `10px solid ${BAND}`),
    ...codeCurves(codes, dome).map(({ name, line }) =>
      item(name, `2px ${strokes[line.dash]} ${line.color}`),
    ),
  );
  byId("codes").replaceChildren(...codeNotes(codes, dome).map((text) => element("p", {}, text)));
}
