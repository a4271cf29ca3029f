"""Change a mesh of polyhedra: pick and cut faces, judge cells as OpenFOAM does, and store it."""

import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask, unit
from cfdpipe.foam.polymesh import Polygons, PolyMesh
from cfdpipe.foam.programs.install import label_bits

MAX_SKEWNESS = 3.8
"""Just inside checkMesh's 4."""
MAX_NON_ORTHOGONALITY = 75
SLIVER = 0.002
"""Area over perimeter squared; that of a right triangle 60 times as long as it is wide."""


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i", a, b)


def sum_by(labels: Ints, vectors: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(labels, column, count) for column in vectors.T])


def cell_count(mesh: PolyMesh) -> int:
    return int(max(mesh.owner.max(), mesh.neighbour.max())) + 1


def of_sizes(points: Floats, vertices: Ints, sizes: Ints) -> Polygons:
    return Polygons(points, vertices, np.append(0, np.cumsum(sizes)))


def edges(faces: Polygons) -> tuple[Ints, Ints, Ints]:
    """For each side of each face: the face, and the points that the side runs from and to."""
    following = np.arange(1, len(faces.vertices) + 1)
    following[faces.starts[1:] - 1] = faces.starts[:-1]
    sizes = np.diff(faces.starts)
    vertices = faces.vertices.astype(np.int64)  # callers number an edge by the product of its ends
    return np.repeat(np.arange(len(sizes)), sizes), vertices, vertices[following]


def pick(faces: Polygons, chosen: Ints) -> Polygons:
    """The chosen faces in that order, on the same points."""
    sizes = np.diff(faces.starts)[chosen]
    shifts = np.repeat(faces.starts[chosen] - (np.cumsum(sizes) - sizes), sizes)
    return of_sizes(faces.points, faces.vertices[shifts + np.arange(sizes.sum())], sizes)


def join(points: Floats, parts: Sequence[Polygons]) -> Polygons:
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    return of_sizes(points, np.concatenate([part.vertices for part in parts]), sizes)


def halve(faces: Polygons, chosen: Mask) -> tuple[Polygons, Ints]:
    """Cut each chosen face along the chord that leaves the two most compact pieces.

    Also gives the face that each piece comes from. Triangles stay whole, and so do faces that would
    leave a sliver.
    """
    sizes, normals = np.diff(faces.starts), unit(faces.centres_and_areas()[1])
    whole, parts, sources = np.ones(len(sizes), dtype=bool), [], []
    for size in np.unique(sizes[chosen & (sizes > 3)]):
        group = np.flatnonzero(chosen & (sizes == size))
        rings = faces.vertices[faces.starts[group, None] + np.arange(size)]
        cuts = [
            (rings[:, i : j + 1], np.hstack([rings[:, j:], rings[:, : i + 1]]))
            for i, j in combinations(range(size), 2)
            if 1 < j - i < size - 1
        ]
        scores = np.array(
            [np.minimum(*(_compactness(faces.points[p], normals[group]) for p in c)) for c in cuts]
        )
        best = np.where(scores.max(axis=0) > SLIVER, scores.argmax(axis=0), -1)
        whole[group[best >= 0]] = False
        for index, cut in enumerate(cuts):
            for piece in (piece[best == index] for piece in cut):
                parts.append(
                    of_sizes(faces.points, piece.ravel(), np.full(len(piece), piece.shape[1]))
                )
                sources.append(group[best == index])
    parts.append(pick(faces, np.flatnonzero(whole)))
    source = np.concatenate([*sources, np.flatnonzero(whole)])
    order = np.argsort(source, kind="stable")
    return pick(join(faces.points, parts), order), source[order]


def faulty_cells(mesh: PolyMesh) -> Mask:
    """The cells beside a face that is inside out, too skewed or too far from orthogonal."""
    middles, areas = mesh.faces.centres_and_areas()
    normals, inner = unit(areas), len(mesh.neighbour)
    centroids = _centroids(mesh, middles, areas)
    outward = middles - centroids[mesh.owner]
    near = dot(outward, normals)
    # Past a boundary face, the neighbour is the owner's mirror image.
    between = 2 * near[:, None] * normals
    between[:inner] = centroids[mesh.neighbour] - centroids[mesh.owner[:inner]]
    across, distance = dot(between, normals), np.linalg.norm(between, axis=1)
    miss = outward - (near / np.where(across == 0, 1, across))[:, None] * between
    face, vertices, _ = edges(mesh.faces)
    reach = np.abs(dot(mesh.faces.points[vertices] - middles[face], unit(miss)[face]))
    scale = np.maximum(0.2 * distance, np.maximum.reduceat(reach, mesh.faces.starts[:-1]))
    sound = (near > 0) & (across > near) & (np.linalg.norm(miss, axis=1) < MAX_SKEWNESS * scale)
    sound &= across > np.cos(np.radians(MAX_NON_ORTHOGONALITY)) * distance
    faulty = np.zeros(len(centroids), dtype=bool)
    faulty[mesh.owner[~sound]] = faulty[mesh.neighbour[~sound[:inner]]] = True
    return faulty


def wall_cell_heights(mesh: PolyMesh) -> Floats:
    """Twice the distance from each face of the dome to its cell's centroid."""
    middles, areas = mesh.faces.centres_and_areas()
    dome = mesh.patches["dome"]
    centroids = _centroids(mesh, middles, areas)[mesh.owner[dome]]
    return 2 * dot(middles[dome] - centroids, unit(areas[dome]))


def replace_polymesh(mesh: PolyMesh, case: Path) -> None:
    """Overwrite the case's mesh, keeping its patches' types."""
    folder = case / "constant/polyMesh"
    contents: dict[str, list[Floats | Ints]] = {
        "points": [mesh.faces.points],
        "faces": [mesh.faces.starts, mesh.faces.vertices],
        "owner": [mesh.owner],
        "neighbour": [mesh.neighbour],
    }
    for name, arrays in contents.items():
        header = (folder / name).read_bytes().partition(b"}")[0]
        dtype = "<f8" if name == "points" else f"<i{label_bits() // 8}"
        with (folder / name).open("wb") as stream:
            stream.write(re.sub(rb" *note .*\n", b"", header) + b"}\n")  # it counts the old cells
            for array in arrays:
                stream.write(b"%d\n(%b)\n" % (len(array), array.astype(dtype).tobytes()))
    ranges = iter(mesh.patches.values())

    def renumbered(_: re.Match[str]) -> str:
        faces = next(ranges)
        return f"nFaces {faces.stop - faces.start}; startFace {faces.start};"

    boundary = folder / "boundary"
    boundary.write_text(
        re.sub(r"nFaces\s+\d+;\s*startFace\s+\d+;", renumbered, boundary.read_text())
    )


def _compactness(rings: Floats, normals: Floats) -> Floats:
    """Area over perimeter squared; negative for a piece that faces the wrong way."""
    rings = rings - rings[:, :1]
    following = np.roll(rings, -1, axis=1)
    perimeters = np.linalg.norm(following - rings, axis=2).sum(axis=1)
    return dot(np.cross(rings, following).sum(axis=1), normals) / (2 * perimeters**2)


def _centroids(mesh: PolyMesh, middles: Floats, areas: Floats) -> Floats:
    """From the pyramids that join each face to the mean of the cell's faces."""
    inner, cells = len(mesh.neighbour), np.concatenate([mesh.owner, mesh.neighbour])
    middles, areas = np.vstack([middles, middles[:inner]]), np.vstack([areas, -areas[:inner]])
    counts = np.bincount(cells)
    apexes = (sum_by(cells, middles, len(counts)) / counts[:, None])[cells]
    volumes = dot(areas, middles - apexes)
    moments = sum_by(cells, volumes[:, None] * (0.75 * middles + 0.25 * apexes), len(counts))
    return moments / np.bincount(cells, volumes)[:, None]
