// The counterpart of cfdpipe/atlas/panels.py. A field is one array, row after row from the foot,
// each row from windward to leeward on one side.

class Panels {
  constructor(layout, dome) {
    const { span, drum, outline } = dome;
    const onDrum = (share) => [span / 2, share * drum];
    const onDome = ([r, z]) => [r * span, z * span + drum];
    this.layout = layout;
    this.dome = dome;
    this.drumRows = layout.drumEdges.length - 1;
    // Points (r, z) in m.
    this.edges = [...layout.drumEdges.slice(0, -1).map(onDrum), ...outline.edges.map(onDome)];
    this.middles = [...midpoints(layout.drumEdges).map(onDrum), ...outline.middles.map(onDome)];
    this.rows = range(this.middles.length).slice(drum > 0 ? 0 : this.drumRows);
    this.faces = this.rows.flatMap((row) => this.ring(row));
  }

  // Surface.between: a row's faces on both sides, each with the panel that gives its Cp.
  ring(row) {
    const { columns } = this.layout;
    const [r, z] = this.middles[row];
    const [dr, dz] = this.edges[row + 1].map((value, i) => value - this.edges[row][i]);
    const slant = Math.hypot(dr, dz);
    return range(2 * columns).map((sector) => {
      const column = Math.min(sector, 2 * columns - 1 - sector);
      const angle = ((sector + 0.5) * Math.PI) / columns;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return {
        panel: row * columns + column,
        x: -r * cos,
        y: r * sin,
        z,
        area: (slant * r * Math.PI) / columns,
        nx: (-dz * cos) / slant,
        ny: (dz * sin) / slant,
        nz: -dr / slant,
        theta: ((column + 0.5) * 180) / columns,
        h: z / this.dome.height,
      };
    });
  }

  // Each panel's share in A, B, C, drag and uplift.
  shares(patches) {
    const areas = this.folded((face) => face.area);
    const inPatch = (name) => {
      const shares = new Float64Array(areas.length);
      const total = sum(patches[name].map((panel) => areas[panel]));
      for (const panel of patches[name]) shares[panel] = areas[panel] / total;
      return shares;
    };
    return {
      ...named(Object.keys(patches), inPatch),
      drag: this.folded((face) => (-face.area * face.nx) / this.dome.frontalArea),
      uplift: this.folded((face) => (-face.area * face.nz) / this.dome.footprintArea),
    };
  }

  folded(valueOf) {
    const field = new Float64Array(this.middles.length * this.layout.columns);
    for (const face of this.faces) field[face.panel] += valueOf(face);
    return field;
  }

  // region_masks in cfdpipe/pressure/regions.py.
  regionOf({ x, y, z, theta }) {
    const { drum, width } = this.dome;
    const top = Math.max(0, ...this.middles.map(([, z]) => z - drum));
    if (z < drum) return "drum";
    if (z - drum >= top / 3 && Math.hypot(x, y) < width / 4) return "crown";
    return theta < 45 ? "windward" : theta <= 135 ? "flanks" : "leeward";
  }

  // rows_at_edges in cfdpipe/atlas/plausibility.py.
  rowsAtEdges(sharp) {
    const { edges, drumRows } = this;
    const slope = (row) => Math.atan2(...[1, 0].map((i) => edges[row + 1][i] - edges[row][i]));
    const isSharp = (edge) =>
      edge === drumRows ||
      edge === edges.length - 1 ||
      (edge > 0 && Math.cos(slope(edge) - slope(edge - 1)) < Math.cos((sharp * Math.PI) / 180));
    return this.middles.map((_, row) => isSharp(row) || isSharp(row + 1));
  }

  atApex(field) {
    return sum(field.slice(-this.layout.columns)) / this.layout.columns;
  }

  onMeridian(field) {
    const { alpha, columns, domeEdges } = this.layout;
    const middles = midpoints(domeEdges);
    const [windward, leeward] = [0, columns - 1].map((column) => [
      ...middles.map((_, row) => field[(this.drumRows + row) * columns + column]),
      this.atApex(field),
    ]);
    return alpha.map((angle) =>
      interpolate(1 - Math.abs(angle - 90) / 90, [...middles, 1], angle > 90 ? leeward : windward),
    );
  }
}
