"""gmsh's transfinite block from the wall layers out to the domain's boundary."""

from itertools import pairwise
from typing import TypeVar, cast

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import MeshError
from cfdpipe.geometry.kernel.session import in_session, load_gmsh, set_options

Size = TypeVar("Size", float, Floats)


def progression(first: Size, total: float, count: int) -> Size:
    """The ratio by which `count` cells grow from size `first` to fill `total`."""
    ratios = np.geomspace(0.5, 4, 4000)
    sums = (ratios[:, None] ** np.arange(count)).sum(axis=1)
    return cast(Size, np.interp(total / first, sums, ratios))


def fill_far_field(layers: Floats, boundary: Floats, count: int) -> Floats:
    """Points [line, layer, (r, z)] of `count` cells from the layers' outer edge to `boundary`."""
    front = layers[:, -1]
    last, before = np.linalg.norm(np.diff(layers[:, -3:], axis=1), axis=2).T[::-1]
    first = np.median(last * last / before)
    return in_session(_transfinite_block, front, boundary, first, count)


def _transfinite_block(front: Floats, boundary: Floats, first: float, count: int) -> Floats:
    gmsh = load_gmsh()
    set_options({"Geometry.AutoCoherence": 0, "Mesh.Smoothing": 0})
    geo = gmsh.model.geo
    inner, outer = ([geo.addPoint(r, z, 0) for r, z in edge] for edge in (front, boundary))
    rims = [[geo.addLine(a, b) for a, b in pairwise(edge)] for edge in (inner, outer)]
    for segment in rims[0] + rims[1]:
        geo.mesh.setTransfiniteCurve(segment, 2)
    sides = [geo.addLine(inner[end], outer[end]) for end in (0, -1)]
    for side, end in zip(sides, (0, -1), strict=True):
        ratio = progression(first, float(np.linalg.norm(boundary[end] - front[end])), count)
        geo.mesh.setTransfiniteCurve(side, count + 1, "Progression", ratio)
    loop = [*rims[0], sides[1], *(-segment for segment in rims[1][::-1]), -sides[0]]
    block = geo.addPlaneSurface([geo.addCurveLoop(loop)])
    geo.mesh.setTransfiniteSurface(block, "Left", [inner[0], inner[-1], outer[-1], outer[0]])
    geo.mesh.setRecombine(2, block)
    geo.synchronize()
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    quads = gmsh.model.mesh.getElementsByType(3)[1]
    if len(quads) != 4 * count * (len(front) - 1):
        raise MeshError("gmsh did not fill the far field with quadrangles.")
    points = np.zeros((tags.max() + 1, 2))
    points[tags] = coordinates.reshape(-1, 3)[:, :2]
    # gmsh lists a transfinite block's cells row by row, each from its first corner on.
    corners = points[quads.reshape(len(front) - 1, count, 4)]
    return np.concatenate([corners[:, :, 3], corners[-1:, :, 2]])
