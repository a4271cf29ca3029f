"""Split the cells on an STL dome into layers thin enough for its boundary layer.

snappyHexMesh drops most of a deep stack of layers at creases, edges and tips, but it adds one thick
layer nearly everywhere. That layer is split here, in the same proportions at every point: thin
cells whose taper changed from layer to layer would have their centres far out of line.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask, unit
from cfdpipe.foam.polymesh import Polygons, PolyMesh
from cfdpipe.meshers.snappy.columns import Gap, fill_gap, strip_layers
from cfdpipe.meshers.snappy.polyhedra import (
    cell_count,
    dot,
    edges,
    faulty_cells,
    halve,
    wall_cell_heights,
)

MAX_WARP = 0.3
"""How far a wall face's centroid may lie off the middle of its corners, in heights of its cell."""
MAX_OFF_CENTRE = 0.25
"""How far a wall cell's centroid may lie off half its height, as a share of that."""
MAX_TAPER = 3
"""A column's deepest corner over its shallowest. Thin wedges make the solver diverge."""
SHARP_EDGE = np.radians(60)
EDGE_LAYERS = 3
"""Thin cells that turn round a sharp edge overshoot the pressure, and the flow leaves it anyway."""
RESOLVED = 2
"""A face has got its layers if its cell is at most so many times as high as was asked."""


def layer_count(first_cell: float, depth: float, growth: float) -> int:
    return max(1, round(np.log1p(depth / first_cell * (growth - 1)) / np.log(growth)))


def split_wall_cells(
    mesh: PolyMesh,
    core_cells: int,
    first_cell: float,
    growth: float,
    layered: Sequence[str] = ("dome",),
) -> tuple[PolyMesh, dict[str, Any]]:
    """The mesh with its layers, and its `wall_figures`.

    The first `core_cells` cells were there before snappyHexMesh's layer, and do not change. Where
    thin cells would be faulty, a column keeps a thicker wall cell, and at worst stays whole.
    """
    walls = [name for name in mesh.patches if name in layered]
    rest, gap = strip_layers(_as_one_patch(mesh, walls), core_cells)
    corners, starts = np.linalg.norm(gap.roof.points - gap.feet, axis=1), gap.roof.starts[:-1]
    deepest = np.maximum.reduceat(corners[gap.roof.vertices], starts)
    even = deepest < MAX_TAPER * np.minimum.reduceat(corners[gap.roof.vertices], starts)
    if not even.any():
        return mesh, wall_figures(mesh, first_cell, 1, walls)
    depths = _depths(gap)
    areas = np.linalg.norm(gap.floor.centres_and_areas()[1], axis=1)
    middle, deep, deepest_even = np.quantile(
        depths[even], [0.5, 0.9, 0.99], weights=areas[even], method="inverted_cdf"
    )
    # Where most of a surface has halved cells, the rest must still get its thin wall cell.
    typical = deepest_even if deep > 1.5 * middle else middle
    shares = _shares(first_cell, float(typical), growth)
    most, whole = np.where(even, len(shares), deepest > 0), ~even
    most = np.where(_at_sharp_edge(gap.floor), np.minimum(most, EDGE_LAYERS), most)
    while True:
        cut, origins = _flattened(gap, whole, first_cell)
        least = np.maximum(first_cell / growth, _warps(cut.floor) / MAX_WARP)
        fitting = 1 + (shares * _depths(cut)[:, None] >= least[:, None]).sum(axis=1)
        counts = np.minimum(most[origins], fitting)
        result = fill_gap(rest, cut, shares, counts)
        column = np.repeat(np.arange(len(counts)), counts)
        spoilt, split = faulty_cells(result), counts > 1
        expected = shares[counts[split] - 2] * _depths(cut)[split]
        off_centre = np.abs(wall_cell_heights(result)[split] / expected - 1) > MAX_OFF_CENTRE
        spoilt[result.owner[result.patches["dome"]][split]] |= off_centre
        faulty = np.flatnonzero(spoilt[cell_count(rest) :])
        face, layer = origins[column[faulty]], faulty - (np.cumsum(counts) - counts)[column[faulty]]
        was_cut = np.bincount(origins)[face] > 1
        allowed = np.minimum(layer + 1, counts[column[faulty]] - 2).clip(1)
        if not was_cut.any() and (most[face] <= allowed).all():
            result = _parted_again(result, mesh, walls, origins)
            return result, wall_figures(result, first_cell, len(shares), walls)
        whole[face] = True
        np.minimum.at(most, face[~was_cut], allowed[~was_cut])


def wall_figures(
    mesh: PolyMesh, first_cell: float, layers: int, walls: Sequence[str] = ("dome",)
) -> dict[str, Any]:
    """Return the layers' number, each dome's share that has them, and the dome's first cell.

    Faces at a sharp edge are not meant to have them, and do not count.
    """
    start, coverage = mesh.patches["dome"].start, {}
    heights = wall_cell_heights(_as_one_patch(mesh, walls))
    for name in (name for name in walls if mesh.patches[name].stop > mesh.patches[name].start):
        wall, faces = mesh.patch(name), mesh.patches[name]
        own = heights[faces.start - start : faces.stop - start]
        areas = np.linalg.norm(wall.centres_and_areas()[1], axis=1) * ~_at_sharp_edge(wall)
        resolved = areas * (own <= RESOLVED * first_cell)
        coverage[name] = float(resolved.sum() / (areas.sum() or 1))
        if name == "dome":
            mean = float(np.average(own, weights=resolved if resolved.any() else areas))
    figures = {"wall_layers": layers, "layer_coverage": coverage.pop("dome"), "first_cell": mean}
    return figures | ({"neighbours_coverage": coverage} if coverage else {})


def _as_one_patch(mesh: PolyMesh, walls: Sequence[str]) -> PolyMesh:
    """Patches that follow on from the dome's, joined to it."""
    patches = {name: faces for name, faces in mesh.patches.items() if name not in walls[1:]}
    joined = slice(mesh.patches["dome"].start, mesh.patches[walls[-1]].stop)
    return replace(mesh, patches=patches | {"dome": joined})


def _parted_again(
    joined: PolyMesh, before: PolyMesh, walls: Sequence[str], origins: Ints
) -> PolyMesh:
    """`origins` gives the face that each of the joined patch's faces was cut from."""
    old, new = before.patches["dome"].start, joined.patches["dome"].start
    patches = {name: joined.patches.get(name, faces) for name, faces in before.patches.items()}
    for name in walls:
        ends = np.searchsorted(
            origins, [before.patches[name].start - old, before.patches[name].stop - old]
        )
        patches[name] = slice(*(new + ends).tolist())
    return replace(joined, patches=patches)


def _at_sharp_edge(wall: Polygons) -> Mask:
    face, a, b = edges(wall)
    keys = np.minimum(a, b) * len(wall.points) + np.maximum(a, b)
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    pairs = face[order[[shared, shared + 1]]]
    normals = unit(wall.centres_and_areas()[1])
    sharp = dot(*normals[pairs]) < np.cos(SHARP_EDGE)
    return np.isin(np.arange(len(normals)), pairs[:, sharp])


def _shares(first_cell: float, depth: float, growth: float) -> Floats:
    """The heights of the layers' floors as shares of `depth`, from the outermost to the wall's."""
    count = layer_count(first_cell, depth, growth)
    if count > 1:  # the growth with which so many layers just fill the depth
        growth = np.roots([*np.ones(count - 1), 1 - depth / first_cell]).real.max()
    heights = growth ** np.arange(count)
    return (np.cumsum(heights) - heights)[::-1] / heights.sum()


def _depths(gap: Gap) -> Floats:
    return dot(gap.floor.middles - gap.roof.middles, unit(gap.floor.centres_and_areas()[1]))


def _flattened(gap: Gap, whole: Mask, first_cell: float) -> tuple[Gap, Ints]:
    """The gap with its warped faces cut into flat pieces, and the face that each comes from."""
    pieces, origins = gap.floor, np.arange(len(whole))
    while True:
        pieces, source = halve(pieces, ~whole[origins] & (_warps(pieces) > MAX_WARP * first_cell))
        if len(source) == len(origins):
            break
        origins = origins[source]
    # Two faces that share several edges may both have been cut along the same chord.
    piece, a, b = edges(pieces)
    _, edge, uses = np.unique(a * len(gap.feet) + b, return_inverse=True, return_counts=True)
    clashing = np.isin(np.arange(len(whole)), origins[piece[uses[edge] > 1]])
    if (clashing & ~whole).any():
        return _flattened(gap, whole | clashing, first_cell)
    return Gap(replace(pieces, points=gap.roof.points), gap.behind[origins], gap.feet), origins


def _warps(wall: Polygons) -> Floats:
    """On a warped face, a thin cell's centre may fall outside it. A triangle is never warped."""
    centroids, areas = wall.centres_and_areas()
    return np.abs(dot(centroids - wall.middles, unit(areas)))
