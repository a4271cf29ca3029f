// The counterpart of Estimation in cfdpipe/atlas/estimate.py.

function unpack({ step, changes }) {
  return changes.map((sample) => {
    let count = 0;
    return Float64Array.from(sample, (change) => (count += change) * step);
  });
}

// Each sample's fields, worked out when its family is first shown.
function samplesOf(family) {
  if (!family.samples) {
    const cp = unpack(family.fields.cp);
    const misses = leftOutMisses(family.kriging, cp);
    const signedGridErrors = unpack(family.fields.grid_error);
    family.samples = {
      cp,
      misses,
      squaredMisses: misses.map((field) => field.map((miss) => miss ** 2)),
      signedGridErrors,
      gridErrors: signedGridErrors.map((field) => field.map(Math.abs)),
    };
  }
  return family.samples;
}

function estimate({ layout, rules }, family, dome) {
  const samples = samplesOf(family);
  const panels = new Panels(layout, dome);
  const place = placeOf(family, dome);
  const { weights, error } = krigingWeights(family.kriging, place);
  const near = nearness(family.kriging, place);
  const ofInterpolation = (meanSquare) => rules.coverage * error * Math.sqrt(meanSquare);
  const nearRuns = (valueOf) => dot(near, family.runs.map(valueOf));

  const mixedCp = weightedSum(weights, samples.cp);
  const gridError = weightedSum(near, samples.gridErrors);
  const leastError = nearRuns((run) => run.least_cp_error);
  const mixedUncertainty = weightedSum(near, samples.squaredMisses).map(
    (meanSquare, panel) => ofInterpolation(meanSquare) + gridError[panel] + leastError,
  );

  const stagnation = stagnationCp(rules, coveredTerrain(family, dome));
  const standIns = shownPanels(rules, panels, mixedCp, mixedUncertainty, stagnation);
  const asShown = (field) => field.map((_, panel) => field[standIns[panel]]);
  const [cp, cpUncertainty] = [mixedCp, mixedUncertainty].map(asShown);

  const shares = panels.shares(family.patches);
  const figures = named(rules.quantities, (name) => {
    const squares = samples.misses.map((misses) => dot(misses, shares[name]) ** 2);
    const ofRuns = nearRuns((run) => run.uncertainty[name]);
    return [dot(cp, shares[name]), ofInterpolation(dot(near, squares)) + ofRuns];
  });

  const shareOf = (isChosen) => {
    const own = weights.filter((_, sample) => isChosen(family.runs[sample]));
    return sum(own.map(Math.abs)) / sum(weights.map(Math.abs));
  };
  const statusShares = named(rules.statuses, (status) => shareOf((run) => run.status === status));
  const unphysicalShare = shareOf((run) => !run.physical);
  const status = rules.statuses.findLast((name) => statusShares[name] >= rules.tellingShare);

  const overPatch = (meanOf) => {
    const squares = samples.misses.map((misses) => meanOf(misses, standIns) ** 2);
    const ofGrids = samples.signedGridErrors.map((errors) => Math.abs(meanOf(errors, standIns)));
    return [meanOf(cp), ofInterpolation(dot(near, squares)) + dot(near, ofGrids) + leastError];
  };
  // For each area, by region, its `max` and `min`, each as [Cp, uncertainty].
  const areas = shownAreas(rules, dome.footprintArea);
  const extremes = extremePatches(rules, panels, cp, areas).map((patches, i) => ({
    area: areas[i],
    regions: named(Object.keys(patches), (region) =>
      named(["max", "min"], (end) => overPatch(patches[region][end])),
    ),
  }));
  const doubts = { statusShares, unphysicalShare, status };
  return { panels, cp, cpUncertainty, stagnation, figures, extremes, ...doubts };
}

// stagnation_cp in cfdpipe/pressure/plausibility.py.
const stagnationCp = ({ gustEnergy, mostIntensity }, terrain) =>
  1 + gustEnergy * Math.min(1 / Math.log1p(1 / terrain), mostIntensity) ** 2;

// shown_panels in cfdpipe/atlas/plausibility.py.
function shownPanels({ highestCp, sharp }, panels, cp, uncertainty, stagnation) {
  const { columns } = panels.layout;
  const atEdges = panels.rowsAtEdges(sharp);
  const standIns = Int32Array.from(cp, (_, panel) => panel);
  for (let panel = columns; panel < cp.length; panel++) {
    const highest = cp[panel] + (panel < cp.length - columns ? 0 : uncertainty[panel]);
    if (atEdges[Math.floor(panel / columns)] && highest > highestCp * stagnation) {
      standIns[panel] = standIns[panel - columns];
    }
  }
  return standIns;
}

// The velocity pressure in Pa, and the forces as [kN, uncertainty].
function forcesOf(rules, dome, figures) {
  const q = (rules.airDensity * dome.speed ** 2) / 2;
  const inKilonewtons = (figure, area) => figure.map((value) => (value * q * area) / 1000);
  return {
    q,
    drag: inKilonewtons(figures.drag, dome.frontalArea),
    uplift: inKilonewtons(figures.uplift, dome.footprintArea),
  };
}
