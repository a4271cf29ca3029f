// The form. Every quantity has a box, which holds its value, and a slider that fills the box.
// A length that the family has in spans also has a box in m.

const SITE = ["span", "z0", "speed"];

// Round values from low to high, with these leading digits.
function ladder(low, high, digits) {
  const powers = range(12).map((n) => 10 ** (n - 8));
  const values = powers.flatMap((power) => digits.map((digit) => significant(digit * power, 3)));
  return values.filter((value) => value >= low && value <= high);
}

const typed = (id) => byId(id).valueAsNumber;

class Controls {
  constructor({ families, rules }, onChange) {
    this.families = families;
    this.rules = rules;
    const form = byId("controls");
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", ({ target }) => {
      this.follow(target);
      onChange();
      // Browsers limit how often an address may change, so a drag writes only its end.
      clearTimeout(this.writing);
      if (target.type === "range") this.writing = setTimeout(() => writeAddress(this), 250);
      else writeAddress(this);
    });
    addEventListener("hashchange", () => (this.open(), onChange()));
    this.open();
  }

  get number() {
    return Number(byId("family").value);
  }

  get family() {
    return this.families[this.number];
  }

  get keys() {
    return this.family.sliders.map((slider) => slider.key);
  }

  get dome() {
    if (this.addressFault) return { fault: this.addressFault };
    const varied = named(this.keys, (key) => typed(`value-${key}`));
    return makeDome(this.rules, this.family, { varied, ...named(SITE, typed) });
  }

  // Takes the settings from the address. Those that it lacks are of a dome that the atlas covers.
  open() {
    clearTimeout(this.writing);
    const { number, fault } = familyInAddress(this.families);
    byId("family").value = number;
    this.setAside = {};
    this.addressFault = null;
    const { opening, terrain } = this.family;
    for (const id of SITE) byId(id).value = opening[id];
    this.openFamily();
    if (this.dome.fault || this.dome.outside) {
      const middling = Math.sqrt(terrain[0] * terrain[1]);
      byId("z0").value = significant(middling * (this.dome.height ?? 1), 3);
    }
    readAddress(this);
    this.addressFault = fault;
  }

  // Brings the boxes in line with the control that was changed.
  follow({ id, value }) {
    this.addressFault = null;
    const [, kind, key] = id.match(/^(key|value|metres)-(.+)$/) ?? [];
    const paired = id.match(/^(span|z0|speed)-slider$/)?.[1];
    if (paired) byId(paired).value = this.ladders[paired][value];
    if (id === "terrain") byId("z0").value = value;
    if (id === "family") this.openFamily();
    if (kind === "key") byId(`value-${key}`).value = this.stopsOf(key)[value];
    if (kind) this.inMetres[kind === "metres" ? "add" : "delete"](key);
    for (const key of this.inMetres) {
      const ratio = typed(`metres-${key}`) / typed("span");
      byId(`value-${key}`).value = Number.isFinite(ratio) ? significant(ratio, 7) : "";
    }
  }

  // The span and the wind stay as they are. One that this family fixes comes back with the next.
  openFamily() {
    const { sliders, opening, anySpan, terrain, inSpans } = this.family;
    byId("sliders").replaceChildren(...sliders.map((s) => shapeControl(s, inSpans.includes(s.key))));
    this.inMetres = new Set(); // the lengths that were typed in m, which the span does not scale
    this.ladders = {
      span: ladder(opening.span / 12.5, opening.span * 8, [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]),
      z0: ladder(Math.min(1e-3, (terrain[0] * opening.span) / 5), 2, [1, 1.5, 2, 3, 5, 7]),
      speed: range(80).map((n) => n + 1),
    };
    for (const [id, isFixed] of Object.entries({ span: !anySpan, z0: terrain[0] === terrain[1] })) {
      byId(id).value = this.setAside[id] ?? byId(id).value;
      this.setAside[id] = isFixed ? byId(id).value : null;
      byId(id).disabled = byId(`${id}-slider`).disabled = isFixed;
    }
    byId("terrain").disabled = byId("z0").disabled;
    byId("span-fixed").hidden = anySpan;
    if (!anySpan) byId("span").value = opening.span;
  }

  stopsOf(key) {
    return this.family.sliders.find((slider) => slider.key === key).stops;
  }

  // Brings the sliders, the lengths in m and the terrain's name in line with the values.
  show(dome) {
    if (byId("z0").disabled && !dome.fault) byId("z0").value = significant(dome.z0, 3);
    for (const key of this.keys) {
      moveSlider(`key-${key}`, this.stopsOf(key), `value-${key}`);
      const [box, length] = [byId(`metres-${key}`), typed(`value-${key}`) * typed("span")];
      if (box && !this.inMetres.has(key)) box.value = isNaN(length) ? "" : significant(length, 6);
    }
    for (const id of SITE) moveSlider(`${id}-slider`, this.ladders[id], id);
    const terrain = byId("terrain");
    terrain.value =
      [...terrain.options].find(({ value }) => Number(value) === typed("z0"))?.value ?? "";
    byId("terrain-ratio").textContent = terrainNote(this.family.terrain, dome);
  }
}

function moveSlider(id, stops, box) {
  const [slider, value] = [byId(id), typed(box)];
  slider.max = stops.length - 1;
  if (!isNaN(value)) slider.value = nearestStop(stops, value);
  slider.ariaValueText = byId(box).value;
}

function shapeControl({ key, label, stops, opening }, isLength) {
  const name = capitalised(label);
  const box = (properties) => element("input", { type: "number", step: "any", ...properties });
  const boxes = [box({ id: `value-${key}`, value: stops[opening] })];
  if (isLength) {
    const ariaLabel = `${name.replace(" / span", "")} in m`;
    boxes.push(" = ", box({ id: `metres-${key}`, ariaLabel }), " m");
  }
  return element(
    "div",
    { className: "control" },
    element("label", { htmlFor: `value-${key}` }, name),
    element("span", {}, ...boxes),
    element("input", { id: `key-${key}`, type: "range", max: stops.length - 1, ariaLabel: name }),
  );
}

function terrainNote([low, high], { terrain, height }) {
  if (low === high) return `The atlas has z0 / H = ${general(low)} only.`;
  const covered = `The atlas covers ${general(low)} to ${general(high)}`;
  if (!(terrain > 0 && height > 0)) return `${covered} in z0 / H.`;
  const inMetres = [low, high].map((end) => significant(end * height, 2)).join(" to ");
  return `z0 / H is ${general(terrain, 2)}. ${covered}, here about ${inMetres} m.`;
}
