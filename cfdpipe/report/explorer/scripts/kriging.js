// The counterpart of cfdpipe/atlas/kriging.py. Python fits it and inverts its matrix.

// Kriging._prior_covariance. If the kernel changes there, change it here.
function priorCovariance(kriging, place, sample) {
  const gaps = place.map((share, axis) => (share - sample[axis]) / kriging.lengths[axis]);
  const distance = Math.sqrt(3) * Math.hypot(...gaps);
  return (1 + distance) * Math.exp(-distance);
}

// Kriging.weights: the samples' weights at a place, and the error in the process's units.
function krigingWeights(kriging, place) {
  const { samples, inverse, noise } = kriging;
  const known = [...samples.map((sample) => priorCovariance(kriging, place, sample)), 1, ...place];
  const solved = weightedSum(known, inverse);
  const variance = Math.max(1 + noise - dot(solved, known), noise);
  return { weights: solved.slice(0, samples.length), error: Math.sqrt(variance) };
}

// Kriging.nearness: shares that sum to 1, to average over the samples round a place.
function nearness(kriging, place) {
  const closeness = kriging.samples.map((sample) => {
    const distance = Math.hypot(...place.map((share, axis) => share - sample[axis]));
    return (distance ** 2 + kriging.spacing ** 2) ** -2;
  });
  const total = sum(closeness);
  return closeness.map((value) => value / total);
}

// Atlas.misses: each sample's field less its estimate from the others, over the expected error.
function leftOutMisses(kriging, fields) {
  return fields.map((_, sample) => {
    const row = kriging.inverse[sample];
    return weightedSum(row, fields).map((miss) => miss / Math.sqrt(row[sample]));
  });
}

// Axis.share for z0 / H.
function terrainShare(ratio, ends) {
  const [here, low, high] = [ratio, ...ends].map((value) => 1 / Math.log1p(1 / value));
  return (here - low) / (high - low);
}
