// From the controls' settings to a dome in m, and whether the atlas covers it.
// `settings` has `span`, `z0`, `speed`, and under `varied` the value of each slider's key.

const BURIED = 5; // as in resolve_inflow: no dome is lower than this many z0

// With `fault` if it is no dome at all, and with `outside` if only CFD can answer for it.
function makeDome(rules, family, settings) {
  const { span, speed, varied } = settings;
  const values = { ...family.fixedRatios, ...varied };
  const lacking = family.sliders.find(({ key }) => !isPossible(family, key, values[key]));
  if (lacking) return { fault: `give a ${lacking.label} such as ${lacking.stops.at(-1)}` };
  const beyond = family.sliders
    .map(({ key, label, stops }) => whyBeyond(rules, label, [stops[0], stops.at(-1)], values[key]))
    .find(Boolean);
  const outline = beyond ? { rise: values.rise } : outlineAt(family, values);
  if (outline.refusal) return { fault: `this shape cannot be made: ${outline.refusal}` };
  const drum = (values.drum_height ?? 0) * span;
  const height = drum + outline.rise * span;
  const [smoothest, roughest] = family.terrain;
  const z0 = smoothest === roughest ? significant(smoothest * height, 7) : settings.z0;
  const dome = {
    values,
    outline,
    span,
    drum,
    height,
    width: outline.width * span,
    frontalArea: outline.frontalArea * span ** 2 + drum * span,
    footprintArea: (Math.PI * span ** 2) / 4,
    z0,
    speed,
    terrain: z0 / height,
    reynolds: (speed * span) / rules.viscosity,
    ...codesNear(family, values),
  };
  const fault = faultOf(rules, dome);
  if (fault) return { ...dome, fault };
  const ofTerrain = whyBeyond(rules, "z0 / H", family.terrain, dome.terrain);
  return { ...dome, outside: whyOtherFlow(rules, family, dome) ?? beyond ?? ofTerrain };
}

const isPossible = ({ inSpans }, key, value) =>
  key === "rise" ? value > 0 : value >= (inSpans.includes(key) ? 0 : -Infinity);
const nearestStop = (stops, value) => indexOfLeast(stops.map((stop) => Math.abs(stop - value)));
const sliderOf = (family, key) => family.sliders.find((slider) => slider.key === key);

// Python gives the outline at every stop. Between the stops it is linear in each key.
function outlineAt(family, values) {
  let corners = [{ at: 0, share: 1 }];
  for (const key of family.outlineKeys) {
    const { stops } = sliderOf(family, key);
    const place = interpolate(values[key], stops, range(stops.length));
    const [lower, part] = [Math.floor(place), place % 1];
    corners = corners.flatMap(({ at, share }) =>
      [1 - part, part].map((own, up) => ({ at: at * stops.length + lower + up, share: share * own })),
    );
  }
  corners = corners.filter(({ share }) => share > 0);
  const outlines = corners.map(({ at }) => family.outlines[at]);
  const mixed = (parts) =>
    Array.isArray(parts[0])
      ? parts[0].map((_, i) => mixed(parts.map((part) => part[i])))
      : sum(parts.map((part, i) => part * corners[i].share));
  const sizes = ["edges", "middles", "rise", "width", "frontalArea"];
  return (
    outlines.find((outline) => outline.refusal) ?? {
      ...named(sizes, (size) => mixed(outlines.map((outline) => outline[size]))),
      solvedWithAPoint: outlines.some((outline) => outline.solvedWithAPoint),
      hasNarrowTip: outlines.some((outline) => outline.hasNarrowTip),
      isInterpolated: corners.length > 1,
    }
  );
}

// The codes' curves jump, so they are those of the nearest stops. `codesOf` names any that differ.
function codesNear(family, values) {
  const stop = (key) => nearestStop(sliderOf(family, key).stops, values[key]);
  const count = (key) => sliderOf(family, key).stops.length;
  const { codes } = family.outlines[family.outlineKeys.reduce((at, k) => at * count(k) + stop(k), 0)];
  const codesOf = family.sliders
    .filter(({ key, stops }) => !stops.includes(values[key]))
    .map(({ key, label, stops }) => `${label} ${stops[stop(key)]}`);
  return { codes: codes?.[codes.length > 1 ? stop("drum_height") : 0], codesOf };
}

function faultOf({ spans, fastest }, { span, speed, z0, height }) {
  if (!(span >= spans[0] && span <= spans[1])) return `give a span of ${spans.join(" to ")} m`;
  if (!(speed > 0 && speed <= fastest)) return `give a speed above 0, up to ${fastest} m/s`;
  if (!(z0 > 0)) return "give a roughness length above 0, in m";
  if (z0 > height / BURIED) {
    return `a roughness length of ${general(z0)} m buries a dome ${general(height)} m high`;
  }
}

// _check_flow in cfdpipe/atlas/cover.py.
function whyOtherFlow(rules, family, { reynolds }) {
  const own = family.reynolds;
  const least = Math.min(rules.leastReynolds, own / rules.similarReynolds);
  const most = own >= rules.leastReynolds ? Infinity : own * rules.similarReynolds;
  if (reynolds < least || reynolds > most) {
    return `the atlas is for Re ${general(own, 2)}, and says nothing of ${general(reynolds, 2)}`;
  }
}

// _place in cfdpipe/atlas/cover.py.
function whyBeyond({ rounding }, label, [low, high], value) {
  if (value < low - rounding * (Math.abs(low) || high) || value > high + rounding * Math.abs(high)) {
    const covered = `from ${general(low)} to ${general(high)}`;
    return `the atlas covers ${label} ${covered}, and here it is ${general(value, 4)}`;
  }
}

const coveredTerrain = ({ terrain: [low, high] }, dome) =>
  Math.min(Math.max(dome.terrain, low), high);

// Family.shares: from 0 to 1 along each axis.
function placeOf(family, dome) {
  const place = family.sliders.map(({ key, stops, offset }) => {
    const ends = [stops[0], stops.at(-1)];
    const [here, ...logs] = [dome.values[key], ...ends].map((value) => Math.log(value + offset));
    return interpolate(here, logs, [0, 1]);
  });
  if (family.terrain[0] === family.terrain[1]) return place;
  return [...place, terrainShare(coveredTerrain(family, dome), family.terrain)];
}
