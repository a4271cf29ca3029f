"""Draw the grid of a round dome out to a plan.

On the wall every node lies on the true surface. Away from it the ribs fade, the finest first, as
their disturbance of the wind does. Close to it the lines are bent to leave it at right angles, and
the cells get the round dome's height.
"""

import numpy as np

from cfdpipe.arrays import Floats, unit
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.outline import along, arc_lengths
from cfdpipe.mesh.sectors import Sectors
from cfdpipe.mesh.spacing import LINES_PER_CELL
from cfdpipe.meshers.structured.plane import Plane

SQUEEZE = 0.4
"""The fading makes the cells over a ridge thinner by at most this share."""
OVERHEAD = 0.15
"""Over a flat crown the ribs fade this much as fast as beside a wall."""
BEND = 0.25
"""Bending moves a line by at most this share of the way to its neighbour."""
LEAST_RISE = 0.35
"""Where faces meet at a sharp angle, a line's length is at most the cell's height over this."""


def deformed(plane: Plane, form: Form, sectors: Sectors, direction: float) -> Floats:
    """Points [ring, layer, sector, xyz] in the wind's frame, all round. The first ring is the axis."""
    grid = plane.points[::LINES_PER_CELL]
    distances = np.array([arc_lengths(line) for line in grid])
    plain = _in_space(grid[..., :1] * np.exp(1j * sectors.far), grid)
    points = _in_space(_drawn_out(plane, form, sectors, direction), grid)
    bend = _to_normals(points, distances, plane) - _to_normals(plain, distances, plane)
    bend[0, :, :2] = 0
    bend[0] = bend[0].mean(axis=0)
    if not plane.draped:
        bend[-1, :, 2] = 0
    depth = distances[..., None] / _bent_depth(points[:, 0], bend)[:, None]
    points += (distances[..., None] / (1 + depth) ** 2)[..., None] * bend[:, None]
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
    stations = form.outline.locate(np.insert(wall, 1, 0, axis=1))
    twist = form.twist(stations)
    shares = form.share(stations[:, None], sectors.wall + direction + twist[:, None])
    waves = np.fft.fft(shares * np.exp(1j * (sectors.wall - sectors.far)) - 1)
    orders = np.abs(np.fft.fftfreq(len(sectors.far), 1 / len(sectors.far)))
    rates = orders * min(1, SQUEEZE / max(np.fft.ifft(waves * orders).real.max(), 1e-9))

    # Each point follows the wall near it, by inverse distance.
    squares = ((grid[:, :, None] - wall) ** 2).sum(axis=-1) + (1e-12 * form.outline.width) ** 2
    weights = np.gradient(arc_lengths(wall)) / squares**2.5
    weights /= weights.sum(axis=-1, keepdims=True)
    r, followed = grid[..., 0], weights @ wall[:, 0] + 1e-30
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


def _bent_depth(wall: Floats, bend: Floats) -> Floats:
    """How far each line can keep its new heading. It strays by a quarter of that times `bend`."""
    size, depth = np.linalg.norm(bend, axis=-1) + 1e-9, np.full(bend.shape[:2], wall[..., 2].max())
    neighbours = []
    for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
        gaps = np.linalg.norm(np.roll(wall, shift, axis) - wall, axis=-1)
        gaps[0 if shift == 1 or axis else -1] = np.inf  # across the ends, or round the axis
        change = np.linalg.norm(np.roll(bend, shift, axis) - bend, axis=-1) + 1e-9
        depth = np.minimum(depth, 4 * BEND * gaps / change)
        neighbours.append((axis, shift, 4 * BEND * gaps / size))
    for _ in range(sum(depth.shape)):
        for axis, shift, growth in neighbours:
            depth = np.minimum(depth, np.roll(depth, shift, axis) + growth)
    depth[0] = depth[0].min()
    return depth
