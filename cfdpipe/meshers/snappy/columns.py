"""Take the layers of cells off a dome, and put a column of cells on each face in their place."""

from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.foam.polymesh import Polygons, PolyMesh
from cfdpipe.meshers.snappy.polyhedra import cell_count, edges, join, of_sizes, pick


@dataclass(frozen=True, eq=False)
class Gap:
    """The room between a mesh and the dome."""

    roof: Polygons
    """The faces that bound the mesh toward the dome, with all of the mesh's points."""
    behind: Ints
    """Those faces' cells."""
    feet: Floats
    """For each point, its place on the dome; the point itself where there is no room."""

    @property
    def opened(self) -> Mask:
        """The points with room under them."""
        return np.any(self.roof.points != self.feet, axis=1)

    @property
    def floor(self) -> Polygons:
        return Polygons(self.feet, self.roof.vertices, self.roof.starts)


def strip_layers(mesh: PolyMesh, cells: int) -> tuple[PolyMesh, Gap]:
    """The first `cells` cells, without the dome's faces, and the gap that the others leave.

    The others are snappyHexMesh's layers, which it numbers column by column. If an edited
    dictionary has put some on other patches too, every cell stays and the gap is shut.
    """
    points, dome, inner = mesh.faces.points, mesh.patches["dome"], len(mesh.neighbour)
    wall, behind = pick(mesh.faces, np.arange(dome.start, dome.stop)), mesh.owner[dome].copy()
    layered = np.flatnonzero(behind >= cells)
    lids = np.flatnonzero((mesh.owner[:inner] < cells) & (mesh.neighbour >= cells))
    lids = lids[np.argsort(mesh.neighbour[lids])]
    layered = layered[np.argsort(behind[layered])]
    if not np.array_equal(np.diff(mesh.faces.starts)[lids], np.diff(wall.starts)[layered]):
        return strip_layers(mesh, cell_count(mesh))
    tops = _points_above(pick(wall, layered), pick(mesh.faces, lids), mesh.faces)
    matched = np.add.reduceat(tops[wall.vertices], wall.starts[:-1])[layered]
    if np.any(matched != np.add.reduceat(mesh.faces.vertices, mesh.faces.starts[:-1])[lids]):
        return strip_layers(mesh, cell_count(mesh))  # two columns disagree about a corner
    behind[layered] = mesh.owner[lids]

    kept = mesh.owner < cells
    kept[:inner] &= mesh.neighbour < cells
    kept[dome] = False
    faces, staying = pick(mesh.faces, np.flatnonzero(kept)), np.zeros(len(points), dtype=bool)
    staying[faces.vertices] = staying[tops[wall.vertices]] = True
    point, face = np.cumsum(staying) - 1, np.append(0, np.cumsum(kept)).tolist()
    feet = points.copy()
    feet[tops[wall.vertices]] = points[wall.vertices]
    rest = PolyMesh(
        Polygons(points[staying], point[faces.vertices], faces.starts),
        mesh.owner[kept],
        mesh.neighbour[kept[:inner]],
        {name: slice(face[span.start], face[span.stop]) for name, span in mesh.patches.items()},
    )
    roof = Polygons(rest.faces.points, point[tops[wall.vertices]], wall.starts)
    return rest, Gap(roof, behind, feet[staying])


def fill_gap(mesh: PolyMesh, gap: Gap, shares: Floats, counts: Ints) -> PolyMesh:
    """Close a stripped mesh with a column of `counts` cells under each face of the roof.

    The layers' floors lie at `shares` of the gap, falling to 0. In a column with fewer cells, the
    last one reaches down to the wall. New cells are numbered after the old ones, column by column,
    toward the wall.
    """
    roof, layers = gap.roof, len(shares)
    face, corner, _ = edges(roof)
    deepest = np.zeros(len(gap.feet), dtype=int)
    np.maximum.at(deepest, corner, counts[face])
    # levels[point, k] is the point k layers under it, or itself where that one does not exist.
    exists = (np.arange(layers + 1) < deepest[:, None]) | (np.arange(layers + 1) == layers)
    exists[~gap.opened] = exists[:, 0] = False
    above, level = np.nonzero(exists)
    added = gap.feet[above] + shares[level - 1, None] * (roof.points - gap.feet)[above]
    points = np.vstack([roof.points, added])
    levels = np.repeat(np.arange(len(gap.feet))[:, None], layers + 1, axis=1)
    levels[exists] = np.arange(len(gap.feet), len(points))

    # What lies beyond a face is a cell or, counting on from the last cell, a patch.
    top = cell_count(mesh) + np.cumsum(counts) - counts
    first_patch = top[-1] + counts[-1]
    sizes = [faces.stop - faces.start for faces in mesh.patches.values()]
    beyond = np.append(mesh.neighbour, first_patch + np.repeat(np.arange(len(sizes)), sizes))
    parts = [(mesh.faces, mesh.owner, beyond)]
    for k in range(layers):
        deep = np.flatnonzero(counts > k)
        lids = pick(replace(roof, vertices=levels[roof.vertices, k]), deep)
        parts.append((lids, top[deep] + k - 1 if k else gap.behind[deep], top[deep] + k))
    dome = np.full(len(counts), first_patch + list(mesh.patches).index("dome"))
    skin = replace(roof, vertices=levels[roof.vertices, -1])
    parts.append((skin, np.where(counts > 0, top + counts - 1, gap.behind), dome))

    # Across a side lies another column, or a face of the rim, which counts as a column of one.
    rim = np.arange(len(mesh.neighbour), len(mesh.owner))
    a, b, own, other = _open_sides(gap, pick(mesh.faces, rim))
    top, counts = np.append(top, beyond[rim]), np.append(counts, np.ones_like(rim))
    strips = np.maximum(counts[own], counts[other])
    for k in range(layers):
        for chosen, lower in ((strips > k + 1, k + 1), (strips == k + 1, layers)):
            down, i, j = np.arange(k + 1, lower + 1), a[chosen, None], b[chosen, None]
            rings = np.hstack([levels[i, k], levels[j, k], levels[j, down], levels[i, down[::-1]]])
            real = np.hstack([i >= 0, j >= 0, exists[j, down], exists[i, down[::-1]]])
            cells = (top[c] + np.minimum(k, counts[c] - 1) for c in (own[chosen], other[chosen]))
            parts.append(
                (of_sizes(points, rings[real], real.sum(axis=1)), next(cells), next(cells))
            )

    faces, owners, beyonds = zip(*parts, strict=True)
    owner, beyond = np.concatenate(owners), np.concatenate(beyonds)
    group = np.maximum(beyond - first_patch, -1)
    # Inner faces by owner and neighbour, as OpenFOAM needs them; patches keep their order.
    order = np.lexsort((np.where(group < 0, owner * first_patch + beyond, 0), group))
    ends = np.cumsum(np.bincount(group + 1, minlength=len(sizes) + 1)).tolist()
    patches = {name: slice(ends[i], ends[i + 1]) for i, name in enumerate(mesh.patches)}
    return PolyMesh(
        pick(join(points, faces), order), owner[order], beyond[order[: ends[0]]], patches
    )


def _open_sides(gap: Gap, rim: Polygons) -> tuple[Ints, Ints, Ints, Ints]:
    """Each edge of the roof with room under it: its ends, and the faces on either side.

    The faces of the rim, which is the mesh's boundary, are numbered after the roof's.
    """
    face, a, b = edges(join(gap.feet, [gap.roof, rim]))
    keys, opened = a * len(gap.feet) + b, gap.opened
    order = np.argsort(keys)
    own, a, b = (each[opened[a] | opened[b]] for each in (face, a, b))
    other = face[order[np.searchsorted(keys, b * len(opened) + a, sorter=order)]]
    once = (own < other) & (own < len(gap.behind))
    return a[once], b[once], own[once], other[once]


def _points_above(floors: Polygons, lids: Polygons, faces: Polygons) -> Ints:
    """For each corner of a floor, the matching corner of its lid; for any other point, itself."""
    points, sizes = floors.points, np.diff(floors.starts)
    tops = np.arange(len(points))
    _, a, b = edges(faces)
    low = np.isin(a, floors.vertices)
    joined = np.append(tops, a[low]) * len(points) + np.append(tops, b[low])
    for size in np.unique(sizes):
        rings = floors.starts[:-1][sizes == size, None] + np.arange(size)
        below = floors.vertices[rings].astype(np.int64)
        turns = np.stack([np.roll(lids.vertices[rings], turn, axis=1) for turn in range(size)])
        # Under a single layer, matching corners are one point or share an edge. Else the nearest.
        unjoined = ~np.isin(below * len(points) + turns, joined)
        distances = ((points[turns] - points[below]) ** 2).sum(axis=(2, 3))
        best = np.lexsort((distances, (turns != below).sum(axis=2), unjoined.any(axis=2)), axis=0)[
            0
        ]
        tops[below] = turns[best, np.arange(len(below))]
    return tops
