"""The openings between bars that lie on a surface and do not cross."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.triangles import groups
from cfdpipe.loads.lattice.plausible import CHECK_IDS
from cfdpipe.loads.structure.model import panel_blocks, shape_faults

Loop = list[int]
FACING_OUT = 0.3
"""The least cosine between a gap in the rim and the surface, for the gap to be a panel."""


def faces(points: Floats, bars: Ints, normals: Floats, feet: NDArray[np.bool_]) -> list[Loop]:
    """Each panel's corners. The gaps between the `feet`, which stand on the eave, are panels too.

    `normals` are the surface's at the nodes.
    """
    part_of = groups(len(points), bars)
    parts = defaultdict(list)
    for loop in _loops(points, bars, normals):
        parts[part_of[loop[0]]].append(loop)
    nodes = np.bincount(part_of)
    edges = np.bincount(part_of[bars[:, 0]])
    found: list[Loop] = []
    for part, loops in parts.items():
        if nodes[part] - edges[part] + len(loops) != 2:  # Euler's formula
            raise InputError(
                "the bars on the surface are tangled, so that no panels lie between them",
                f"{CHECK_IDS}. If they do, give only the outer layer's bars, lower "
                "`structure.tolerance`, or give panels.",
            )
        rim = loops.pop(_rim(loops, points, normals))
        gaps = [_without_spurs(gap) for gap in _between_feet(rim, feet)]
        found += map(_without_spurs, loops)
        found += [gap for gap in gaps if gap and _facing([gap], points, normals)[0] > FACING_OUT]
    return _well_shaped([loop for loop in found if loop], points)


def _loops(points: Floats, bars: Ints, normals: Floats) -> Iterator[Loop]:
    """Walk along each bar both ways, always turning as far left as possible."""
    start, end = np.concatenate([bars, bars[:, ::-1]]).T
    east = np.cross(np.eye(3)[np.abs(normals).argmin(axis=1)], normals)
    north = np.cross(normals, east)
    steps = points[end] - points[start]
    angles = np.arctan2((steps * north[start]).sum(axis=1), (steps * east[start]).sum(axis=1))
    order = np.lexsort((angles, start))
    counts = np.bincount(start)
    first = (np.cumsum(counts) - counts)[start[order]]
    clockwise = np.empty_like(order)
    clockwise[order] = order[first + (np.arange(len(order)) - first - 1) % counts[start[order]]]
    following, nodes = np.roll(clockwise, len(bars)).tolist(), start.tolist()
    walked = [False] * len(nodes)
    for step in range(len(nodes)):
        loop = []
        while not walked[step]:
            walked[step] = True
            loop.append(nodes[step])
            step = following[step]
        if loop:
            yield loop


def _edges(loops: list[Loop]) -> tuple[Ints, Ints, Ints]:
    """All corners, the corner after each, and where each loop starts among them."""
    corners = np.array([node for loop in loops for node in loop])
    ahead = np.array([node for loop in loops for node in (*loop[1:], loop[0])])
    return corners, ahead, np.cumsum([0, *map(len, loops[:-1])])


def _facing(loops: list[Loop], points: Floats, normals: Floats) -> Floats:
    """Near 1 for a loop that runs anticlockwise round a piece of the surface."""
    corners, ahead, starts = _edges(loops)
    areas = np.add.reduceat(np.cross(points[corners], points[ahead]), starts)
    mean = np.add.reduceat(normals[corners], starts) / np.diff([*starts, len(corners)])[:, None]
    return (areas * mean).sum(axis=1) / np.maximum(np.linalg.norm(areas, axis=1), 1e-12)


def _rim(loops: list[Loop], points: Floats, normals: Floats) -> int:
    """The loop round the outside. Under a bulb it faces out, but circles the axis backwards."""
    corners, ahead, starts = _edges(loops)
    plan = points[:, 0] + 1j * points[:, 1]
    turns = np.angle(plan[ahead] * plan[corners].conj())
    clear = np.minimum.reduceat(np.abs(plan[corners]), starts) > 0.02 * np.abs(plan[corners]).max()
    clear &= np.maximum.reduceat(np.abs(turns), starts) < 0.9 * np.pi
    backwards = clear & (np.add.reduceat(turns, starts) < -np.pi)
    return int(np.argmin(_facing(loops, points, normals) - 3 * backwards))


def _between_feet(rim: Loop, feet: NDArray[np.bool_]) -> Iterator[Loop]:
    places = [place for place, node in enumerate(rim) if feet[node]]
    twice = rim + rim
    for here, there in zip(places, [*places[1:], *(p + len(rim) for p in places[:1])], strict=True):
        if twice[here] != twice[there]:
            yield twice[here : there + 1]


def _without_spurs(loop: Loop) -> Loop:
    """Without the bars that end in the open, which a loop passes there and back."""
    path: Loop = []
    for node in loop:
        if len(path) > 1 and path[-2] == node:
            path.pop()
        else:
            path.append(node)
    while len(path) > 2:
        if path[-2] == path[0]:
            path = path[:-2]
        elif path[-1] == path[1]:
            path = path[2:]
        else:
            return path
    return []


def _well_shaped(loops: list[Loop], points: Floats) -> list[Loop]:
    """A panel is shared out from its centre, so one that hides a corner from it is cut up."""
    awkward = [loop for loop in loops if len(set(loop)) < len(loop)]
    good = []
    for block in panel_blocks([loop for loop in loops if len(set(loop)) == len(loop)]):
        empty, folded = shape_faults(points, block)
        good += block[~empty & ~folded].tolist()
        awkward += block[~empty & folded].tolist()
    return good + [triangle for loop in awkward for triangle in _triangles(loop, points)]


def _triangles(loop: Loop, points: Floats) -> Iterator[Loop]:
    corners = points[loop] - points[loop].mean(axis=0)
    flat = corners @ np.linalg.svd(corners, full_matrices=False)[2][:2].T
    outline = shapely.make_valid(shapely.Polygon(flat), method="structure", keep_collapsed=False)
    for piece in shapely.get_parts(shapely.constrained_delaunay_triangles(outline)):
        ends = shapely.get_coordinates(piece)[:3, None]
        triangle = [loop[i] for i in np.linalg.norm(ends - flat, axis=2).argmin(axis=1)]
        if not shape_faults(points, np.array([triangle]))[0][0]:
            yield triangle
