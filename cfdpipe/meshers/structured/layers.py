"""Wall layers in the meridian plane.

Each layer's edge is an offset of the outline with its hollows rounded, so layers cannot cross. The
grid lines step from one to the next by the shortest way, then even out their spacing.
"""

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.geometry.outline import Outline, along, arc_lengths
from cfdpipe.mesh.spacing import Wall

ROUNDING = 1.0
"""Radius of a layer's edge in a hollow, in distances from the wall."""
EVENING = 0.35
"""How fast the lines give up the spacing that they have on the wall."""
LEAST_GAP = 0.04
"""Between lines, as a share of their far spacing, unless they are closer on the wall."""


def grow_layers(outline: Outline, wall: Wall, distances: Floats) -> Floats:
    """Points [line, layer, (r, z)] from the wall out to the last of `distances`."""
    reach = wall.points[-1, 0] if wall.draped else 1e3 * outline.length
    body = _mirrored_body(outline, 3 * reach if wall.draped else 0)
    fronts = [wall.points]
    for inner, outer in zip(distances[:-1], distances[1:], strict=True):
        edge = _offset(body, outer, reach)
        stations = arc_lengths(edge)
        landed = _land(fronts[-1], edge, outer - inner)
        landed[0], landed[-1] = 0, stations[-1]
        fronts.append(along(edge, stations, _even_out(landed, wall, outer**2 - inner**2)))
    return np.stack(fronts, axis=1)


def _mirrored_body(outline: Outline, ground: float) -> shapely.Polygon:
    """The dome's whole section, on a slab of ground or else on its own mirror image."""
    upper = outline.points
    below = [[0, -ground], [ground, -ground], [ground, 0]] if ground else upper[:0:-1] * [1, -1]
    right = np.vstack([below, upper])
    return shapely.Polygon(np.vstack([right, right[-2:0:-1] * [-1, 1]]))


def _offset(body: shapely.Polygon, distance: float, reach: float) -> Floats:
    """The part with r > 0 and z > 0 of the body's offset, from the axis outwards."""
    swollen = shapely.Polygon(body.buffer((1 + ROUNDING) * distance, quad_segs=48).exterior)
    shrunk = swollen.buffer(-ROUNDING * distance, quad_segs=48)
    ring = max(shapely.get_parts(shrunk), key=lambda part: part.area).exterior
    clipped = shapely.line_merge(shapely.clip_by_rect(ring, 0, 0, reach, ring.bounds[3] * 2))
    edge = shapely.get_coordinates(max(shapely.get_parts(clipped), key=lambda part: part.length))
    return edge if edge[0, 0] < edge[-1, 0] else edge[::-1]


def _land(front: Floats, edge: Floats, step: float) -> Floats:
    """Arc lengths along `edge` where the lines arrive, in the order that they left in."""
    steps = np.diff(front, axis=0)
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    tangents = np.pad(steps[1:] + steps[:-1], ((1, 1), (0, 0))) / 2
    aims = front + step * tangents[:, ::-1] * [-1, 1]
    landed = shapely.line_locate_point(shapely.LineString(edge), shapely.points(aims))
    return (np.maximum.accumulate(landed) + np.minimum.accumulate(landed[::-1])[::-1]) / 2


def _even_out(stations: Floats, wall: Wall, time: float) -> Floats:
    """One implicit step of diffusion toward the far spacing; it keeps the lines in order."""
    gaps = np.maximum(np.diff(stations), 0)
    # Measuring reach in the mean of the present and the wanted gap frees lines that have bunched.
    wanted = wall.far_spacing * gaps.sum() / wall.far_spacing.sum()
    typical = np.convolve(
        np.pad(np.sqrt(wanted * (gaps + 0.1 * wanted)), 2, "edge"), np.ones(5) / 5
    )
    typical = typical[4:-4]
    rate = EVENING * time / (typical[1:] * typical[:-1]) * 2 / (1 / wanted[1:] + 1 / wanted[:-1])
    inner = np.arange(1, len(stations) - 1)
    system = np.eye(len(stations))
    system[inner, inner - 1] = -rate / wanted[:-1]
    system[inner, inner + 1] = -rate / wanted[1:]
    system[inner, inner] += rate / wanted[:-1] + rate / wanted[1:]
    # Lines that leave a slot together would otherwise close to slivers.
    least = np.minimum(LEAST_GAP * wanted, np.diff(arc_lengths(wall.points)))
    gaps = np.maximum(np.diff(np.linalg.solve(system, stations)), least)
    return np.append(0, np.cumsum(gaps)) * stations[-1] / gaps.sum()
