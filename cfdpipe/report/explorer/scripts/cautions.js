// Estimation._cautions in cfdpipe/atlas/estimate.py, whose sentences come with the rules.

function* cautionsOf(rules, family, dome, found) {
  const told = (name, words) => rules.cautions[name].replace(/{(\w+)}/g, (_, key) => words[key]);
  const slenderness = significant(dome.outline.rise / dome.outline.width, 6);
  if (slenderness < family.squat) yield told("squat", { rise: family.squat });
  if (isSlenderAndLow(rules.oneState, dome)) yield told("states");
  for (const [status, doubt] of Object.entries(rules.doubts)) {
    const share = found.statusShares[status];
    if (share >= rules.tellingShare) yield told("status", { share: percent(share), doubt });
  }
  const faults = faultsOf(rules, found);
  if (faults) yield told("faults", { faults });
  if (found.unphysicalShare >= rules.tellingShare) {
    yield told("runs", { share: percent(found.unphysicalShare) });
  }
  if (dome.outline.solvedWithAPoint) yield told("point");
  const ratio = dome.reynolds / family.reynolds;
  if (ratio < 1 / rules.similarReynolds || ratio > rules.similarReynolds) {
    yield told("reynolds", { own: general(family.reynolds, 2), asked: general(dome.reynolds, 2) });
  }
  if (coveredTerrain(family, dome) > rules.roughest) yield told(family.terrainCaution);
  if (!family.hasGridError) yield told("grid", { grid: family.grid });
}

// is_slender_and_low in cfdpipe/simulation/states.py.
function isSlenderAndLow(oneState, { outline, drum, span, terrain }) {
  const [rise, eave, ground] = [outline.rise, drum / span, terrain].map((x) => Number(x.toFixed(6)));
  return (
    outline.hasNarrowTip && rise > oneState.rise && eave < oneState.eave && ground < oneState.terrain
  );
}

// `faults` in cfdpipe/pressure/plausibility.py, of `extremes_off_edges` in the atlas's.
function faultsOf({ lowestCp, lowestOnCrown, highestCp, sharp }, { panels, cp, stagnation }) {
  const { edges, layout, dome } = panels;
  const atEdges = panels.rowsAtEdges(sharp);
  const [radii, heights] = [0, 1].map((i) => midpoints(edges.map((edge) => edge[i])));
  const top = Math.max(...heights) - dome.drum;
  const widest = Math.max(...edges.map(([r]) => r));
  let [lowest, highest] = [Infinity, -Infinity];
  for (const row of panels.rows.filter((row) => !atEdges[row])) {
    const values = cp.subarray(row * layout.columns, (row + 1) * layout.columns);
    const onCrown = heights[row] - dome.drum >= top / 3 && radii[row] < widest / 2;
    const least = Math.min(...values);
    if (least < (onCrown ? stagnation * lowestOnCrown : lowestCp)) lowest = Math.min(lowest, least);
    highest = Math.max(highest, ...values);
  }
  const found = lowest < 0 ? [`falls to ${fixed(lowest, 2)}`] : [];
  if (highest > stagnation * highestCp) found.push(`rises to ${fixed(highest, 2)}`);
  return found.join(" and ");
}
