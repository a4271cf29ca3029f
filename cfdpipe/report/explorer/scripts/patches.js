// The counterpart of cfdpipe/pressure/patches.py and cfdpipe/atlas/patches.py.

// shown_areas.
function shownAreas({ codeAreas, largestShare }, footprint) {
  const tenths = Math.max(0, Math.ceil(Math.log10(codeAreas.at(-1) / (largestShare * footprint))));
  return codeAreas.map((area) => area / 10 ** tenths);
}

// Reach.of: where a face begins as seen from another's centre, and how much further it ends.
function reachOf(from, face, sectors) {
  const { x, y, z, nx, ny, nz, area } = face;
  const [dx, dy, dz] = [x - from.x, y - from.y, z - from.z];
  const [ax, ay] = [(y * Math.PI) / sectors, (-x * Math.PI) / sectors];
  const across = ax * ax + ay * ay;
  const scale = area / 4 / across;
  const one = dx * ax + dy * ay;
  const other = scale * (nz * (dy * ax - dx * ay) + dz * (nx * ay - ny * ax));
  const square = dx * dx + dy * dy + dz * dz;
  const nearer = Math.sqrt(one * one + other * other);
  const near = square && Math.max(square - nearer, 0) / Math.sqrt(square);
  const far = Math.sqrt(2 * square + (2 / 3) * across * (1 + scale * scale) - near * near);
  return [near, far - near];
}

// Reach.shares: the faces in the patch round one middle, and their shares.
function patchOf({ radii, halvings }, { near, depth, areas, open }, area) {
  let [low, high] = radii.map((radius) => radius * Math.sqrt(area));
  // The first `count` of `open` are the faces that begin within `high`.
  let count = near.length;
  for (let face = 0; face < count; face++) open[face] = face;
  const within = (radius, face) =>
    near[face] < radius ? areas[face] * Math.min((radius - near[face]) / depth[face], 1) : 0;
  const covered = (radius) => {
    let total = 0;
    for (let i = 0; i < count; i++) total += within(radius, open[i]);
    return total;
  };
  for (let step = 0; step < halvings; step++) {
    const radius = Math.sqrt(low * high);
    if (covered(radius) < area) {
      low = radius;
      continue;
    }
    let kept = 0;
    for (let i = 0; i < count; i++) if (near[open[i]] < radius) open[kept++] = open[i];
    [high, count] = [radius, kept];
  }
  const [inner, outer] = [covered(low), covered(high)];
  const lacking = Math.min(Math.max((area - inner) / Math.max(outer - inner, 1e-30), 0), 1);
  const [faces, shares, total] = [open.slice(0, count), [], between(inner, outer, lacking)];
  for (const face of faces) {
    shares.push(between(within(low, face), within(high, face), lacking) / total);
  }
  return { faces, shares };
}

function patchMean({ faces, shares }, panels, field) {
  let total = 0;
  for (let i = 0; i < faces.length; i++) total += shares[i] * field[panels[faces[i]]];
  return total;
}

// Zone: for each area, the patches round all middles of `rings`, each cut to so many sectors.
function zonePatches(rules, rings, sectors, wanted) {
  const all = rings[0].length;
  const faces = rings.flatMap((ring) => ring.slice(0, sectors));
  const areas = Float64Array.from(faces, (face) => face.area);
  const most = 2 * sum(areas);
  const [near, depth] = [0, 1].map(() => new Float64Array(faces.length));
  const seen = { near, depth, areas, open: new Int32Array(faces.length) };
  const found = wanted.map(() => []);
  for (const [from] of rings) {
    const table = faces.map((face) => reachOf(from, face, all));
    for (const middle of range(sectors === all ? 1 : sectors / 2)) {
      for (let face = 0; face < faces.length; face++) {
        const sector = face % sectors;
        const reach = table[face - sector + Math.abs(sector - middle)];
        near[face] = reach[0];
        depth[face] = reach[1];
      }
      wanted.forEach((area, i) => found[i].push(patchOf(rules, seen, Math.min(area, most))));
    }
  }
  return found;
}

// PanelPatches.extreme: for each area, by region and end, a function from a field to its mean.
// That also takes the panels that stand in for others, if the field does not yet show them.
function extremePatches(rules, panels, cp, wanted) {
  const { columns, regions, turns } = panels.layout;
  const all = 2 * columns;
  const rings = panels.rows.map((_, row) => panels.faces.slice(row * all, (row + 1) * all));
  const found = wanted.map(() => ({}));
  for (const zone of ["windward", "crown", "drum"]) {
    const own = rings.filter(([first]) => panels.regionOf(first) === zone);
    if (!own.length) continue;
    const sectors = zone === "windward" ? all / 4 : all;
    const patches = zonePatches(rules, own, sectors, wanted);
    const starts = zone === "windward" ? turns : { [zone]: range(columns) };
    for (const [region, at] of Object.entries(starts)) {
      const turned = at.map((turn) => panelsFrom(own, sectors, turn));
      patches.forEach((each, i) => (found[i][region] = furthestPatches(each, turned, cp)));
    }
  }
  const present = regions.filter((region) => region in found[0]);
  return found.map((byRegion) => named(present, (region) => byRegion[region]));
}

// The panels of a zone's faces, once it is turned to begin at a sector.
function panelsFrom(rings, sectors, turn) {
  const panels = new Int32Array(rings.length * sectors);
  rings.forEach((ring, row) => {
    for (let i = 0; i < sectors; i++) {
      panels[row * sectors + i] = ring[(turn + i + ring.length) % ring.length].panel;
    }
  });
  return panels;
}

function furthestPatches(patches, turned, cp) {
  const [ends, values] = [{}, { max: -Infinity, min: Infinity }];
  const keep = (end, value, patch, panels) => {
    values[end] = value;
    ends[end] = (field, standIns) => {
      const own = patch.faces.map((face) => (standIns ? standIns[panels[face]] : panels[face]));
      return sum(patch.shares.map((share, i) => share * field[own[i]]));
    };
  };
  for (const patch of patches) {
    for (const panels of turned) {
      const value = patchMean(patch, panels, cp);
      if (value > values.max) keep("max", value, patch, panels);
      if (value < values.min) keep("min", value, patch, panels);
    }
  }
  return ends;
}
