"""Draw the grid of a round dome out to a plan.

On the wall every node lies on the true surface. Away from it the ribs fade, the finest first, as
their disturbance of the wind does. Close to it the lines are bent to leave it at right angles, and
the cells get the round dome's height.
"""

from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats, Mask, unit
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.outline import Outline, along, arc_lengths
from cfdpipe.mesh.sectors import Sectors
from cfdpipe.mesh.spacing import LINES_PER_CELL
from cfdpipe.meshers.structured.build import without_low_drum
from cfdpipe.meshers.structured.plane import Plane

SQUEEZE = 0.4
"""The fading makes the cells over a ridge thinner by at most this share."""
OVERHEAD = 0.15
"""Over a flat crown the ribs fade this much as fast as beside a wall."""
BENT_DEPTH = 1.0
"""How far out a line stays bent, in the distances at which it would meet its neighbour."""
CROWDING = 0.5
"""Bending may close this share of the gap between two lines. Where it would close more, its depth
is halved, up to HALVINGS times."""
HALVINGS = 6
LEAST_RISE = 0.35
"""Where faces meet at a sharp angle, a line's length is at most the cell's height over this."""


def round_outline(form: Form) -> Outline:
    """That whose grid is drawn out. Its chamfer slopes as the form's does, between the extremes."""
    line = form.line
    if not form.chamfer:
        return without_low_drum(line)
    foot, eave = form.shares_on_rings(form.angles)[:2]
    points, ratios = line.points.copy(), foot / eave
    points[:2, 0] *= (ratios.min() + ratios.max()) / 2
    return replace(line, points=points, eave=0)  # the grid takes the span for the foot's


def deformed(plane: Plane, form: Form, sectors: Sectors, direction: float) -> Floats:
    """Points [ring, layer, sector, xyz] in the wind's frame, all round. Ring 0 is the axis."""
    grid = plane.points[::LINES_PER_CELL]
    distances = np.array([arc_lengths(line) for line in grid])
    plain = _in_space(grid[..., :1] * np.exp(1j * sectors.far), grid)
    points = _in_space(_drawn_out(plane, form, sectors, direction), grid)
    bend = _to_normals(points, distances, plane) - _to_normals(plain, distances, plane)
    bend[0, :, :2] = 0
    bend[0] = bend[0].mean(axis=0)
    if not plane.draped:
        bend[-1, :, 2] = 0
    points = _bent(points, bend, distances)
    if (foot := plane.foot // LINES_PER_CELL) < len(grid) - 1:
        kept, places = plane.thick_layers, distances[foot]
        for line in points[foot].swapaxes(0, 1):  # the thin cells end on the sides of thick ones
            line[:] = along(line[kept], places[kept], places)
    return points


def _in_space(plan: Floats, grid: Floats) -> Floats:
    return np.stack([plan.real, plan.imag, np.broadcast_to(grid[..., 1:], plan.shape)], axis=-1)


def _drawn_out(plane: Plane, form: Form, sectors: Sectors, direction: float) -> Floats:
    """x + iy as [ring, layer, sector]."""
    grid, wall = plane.points[::LINES_PER_CELL], plane.points[:, 0]
    wall = wall[: plane.foot + 1] if plane.draped else wall
    stations, scale = form.outline.locate(np.insert(wall, 1, 0, axis=1)), np.ones(len(wall))
    if form.chamfer:  # from the foot up, while the wall is still under the eave
        on_drum = np.maximum.accumulate(wall[::-1, 1])[::-1] < form.outline.drum_height
        stations[on_drum], scale[on_drum] = (
            wall[on_drum, 1],
            form.outline.span / 2 / wall[on_drum, 0],
        )
    twist = form.twist(stations)
    shares = scale[:, None] * form.share(
        stations[:, None], sectors.wall + direction + twist[:, None]
    )
    waves = np.fft.fft(shares * np.exp(1j * (sectors.wall - sectors.far)) - 1)
    orders = np.abs(np.fft.fftfreq(len(sectors.far), 1 / len(sectors.far)))
    rates = orders * min(1, SQUEEZE / max(np.fft.ifft(waves * orders).real.max(), 1e-9))

    # Each point follows the wall near it, by inverse distance.
    squares = ((grid[:, :, None] - wall) ** 2).sum(axis=-1) + (1e-12 * form.outline.width) ** 2
    weights = np.gradient(arc_lengths(wall)) / squares**2.5
    weights /= weights.sum(axis=-1, keepdims=True)
    # A radius that shrank along a line would pull a long oval's ends back through their grid.
    r, followed = grid[..., 0], np.maximum.accumulate(weights @ wall[:, 0] + 1e-30, axis=1)
    if plane.draped:
        followed[plane.foot // LINES_PER_CELL :] = wall[-1, 0]
    gone = np.log(np.maximum(r / followed, 1))
    gone += OVERHEAD * np.log1p(np.sqrt(squares.min(axis=-1)) / (form.outline.width / 2))
    ribs = np.fft.ifft(weights @ waves * np.exp(-gone[..., None] * rates))
    turned = np.exp(1j * (sectors.far + (weights @ twist)[..., None]))
    return turned * (r[..., None] + np.minimum(r, followed)[..., None] * ribs)


def _to_normals(points: Floats, distances: Floats, plane: Plane) -> Floats:
    """What each line's first step lacks to lift all the faces round it by a unit."""
    wall, step = points[:, 0], (points[:, 1] - points[:, 0]) / distances[:, 1, None, None]
    onward = np.roll(wall, -1, axis=1)
    normals = unit(np.cross(onward[1:] - wall[:-1], wall[1:] - onward[:-1]))
    rows = np.concatenate([normals[:1], normals, normals[-1:]])
    if not plane.draped:  # the last line runs along the ground
        rows[-1, :, 2] *= -1
    around = np.stack([rows[:-1], rows[1:]])
    around = np.concatenate([around, np.roll(around, 1, axis=2)])
    mean = unit(around.sum(axis=0))
    rise = np.maximum((around * mean).sum(axis=-1).mean(axis=0), LEAST_RISE)
    return mean / rise[..., None] - step


def _bent(points: Floats, bend: Floats, distances: Floats) -> Floats:
    """Each line keeps its new heading as far out as it can without crowding its neighbours."""
    depth = np.full(bend.shape[:2], points[:, 0, :, 2].max())
    size = np.linalg.norm(bend, axis=-1) + 1e-9
    sides = [_Side.of(points, axis, shift) for axis in (0, 1) for shift in (1, -1)]
    for side in sides:
        change = np.linalg.norm(side.beside(bend) - bend, axis=-1) + 1e-9
        depth = np.minimum(depth, BENT_DEPTH * side.gaps / change)
    for _ in range(HALVINGS):
        for side in sides * sum(depth.shape):
            depth = np.minimum(depth, side.beside(depth) + BENT_DEPTH * side.gaps / size)
        depth[0] = depth[0].min()
        along_lines = distances[..., None]
        moves = (along_lines / (1 + along_lines / depth[:, None]) ** 2)[..., None] * bend[:, None]
        crowded = np.any([side.is_crowded(points, moves) for side in sides], axis=0)
        if not crowded.any():
            break
        depth[crowded] /= 2
    return points + moves


@dataclass(frozen=True, eq=False)
class _Side:
    """The neighbour of every line in the next ring or sector, or in the one before."""

    axis: int
    shift: int
    gaps: Floats
    """To it on the wall; infinite if there is none."""

    @classmethod
    def of(cls, points: Floats, axis: int, shift: int) -> "_Side":
        gaps = np.linalg.norm(np.roll(points[:, 0], shift, axis) - points[:, 0], axis=-1)
        gaps[0 if shift == 1 or axis else -1] = np.inf  # across the ends, or round the axis
        return cls(axis, shift, gaps)

    def beside(self, values: Floats) -> Floats:
        return np.roll(values, self.shift, self.axis)

    def is_crowded(self, points: Floats, moves: Floats) -> Mask:
        """Whether moves [ring, layer, sector, xyz] close too much of the gap, across the line."""
        edges, closing = (np.roll(v, self.shift, 2 * self.axis) - v for v in (points, moves))
        heading = unit(np.gradient(points, axis=1))
        across = edges - heading * (edges * heading).sum(axis=-1, keepdims=True)
        too_close = -(closing * across).sum(axis=-1) > CROWDING * (across**2).sum(axis=-1)
        return too_close.any(axis=1) & np.isfinite(self.gaps)
