// Cp on the centre meridian, against the design codes.

const CODE_COLOURS = ["#999933", "#882255", "#56b4e9", "#d55e00", "#009e73", "#cc79a7", "#0072b2"];
const [INK, BAND] = ["#1c2128", "rgba(28, 33, 40, 0.16)"];

// A dome's entry for a code is its load cases, or else the reason why it has none.
function codeCurves(codes, dome) {
  return (dome.codes ?? []).flatMap((cases, code) => {
    if (!Array.isArray(cases)) return [];
    const color = CODE_COLOURS[code % CODE_COLOURS.length];
    const firstDash = code % 2 ? "dash" : "solid"; // so that two codes that agree both show
    return cases.map(([name, x, y], number) => ({
      name: name ? `${codes[code].title}, case ${name}` : codes[code].title,
      x,
      y,
      line: { color, width: 1.75, dash: number ? "dot" : firstDash },
    }));
  });
}

function codeNotes(codes, dome) {
  if (!dome.codes) {
    return [
      "No design code covers this dome. The codes give spherical domes only, and none gives onions.",
    ];
  }
  const reasons = dome.codes.filter((cases) => !Array.isArray(cases));
  const shown = codes.filter((_, code) => Array.isArray(dome.codes[code]));
  const compared =
    "The codes give design values above the eave, and the estimate is a mean. " +
    "Cases that only set a zone to 0 are not drawn.";
  return [
    shown.length ? compared : "No design code covers this dome.",
    dome.codesOf.length ? `The codes are read at ${dome.codesOf.join(" and ")}.` : "",
    reasons.length ? `Not covered: ${reasons.join("; ")}.` : "",
    shown.flatMap((code) => code.notes).join(" "),
  ].filter(Boolean);
}

function drawMeridian(plot, curves, { panels, cp, cpUncertainty }) {
  const x = panels.layout.alpha;
  const [y, errors] = [cp, cpUncertainty].map((field) => panels.onMeridian(field));
  const bound = (sign) => {
    const edge = y.map((value, i) => value + sign * errors[i]);
    return { x, y: edge, line: { width: 0 }, hoverinfo: "skip" };
  };
  const traces = [
    bound(-1),
    { ...bound(1), fill: "tonexty", fillcolor: BAND },
    ...curves.map((curve) => ({
      ...curve,
      hovertemplate: "%{fullData.name}: %{y:.2f}<extra></extra>",
    })),
    {
      name: "Estimate",
      x,
      y,
      customdata: y.map((value, i) => plusMinus(value, errors[i])),
      line: { color: INK, width: 3 },
      hovertemplate: "Cp %{customdata} at %{x}°<extra></extra>",
    },
  ];
  const layout = {
    xaxis: {
      title: { text: "alpha (0° windward eave, 90° apex)" },
      range: [0, 180],
      dtick: 30,
      fixedrange: true,
    },
    yaxis: { title: { text: "Cp" }, tickformat: ".1f", fixedrange: true, zerolinecolor: "#8c959f" },
    margin: { l: 58, r: 14, t: 8, b: 44 },
    font: { family: "system-ui, sans-serif", size: 13 },
    hoverlabel: { bgcolor: "white" },
    showlegend: false,
    dragmode: false,
    width: plot.clientWidth,
    height: plot.clientHeight,
  };
  const lines = traces.map((trace) => ({ mode: "lines", ...trace }));
  return Plotly.react(plot, lines, layout, { displayModeBar: false });
}
