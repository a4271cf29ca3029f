"""Interpolation between face values on a surface of polygons, sharp at its edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.errors import InputError
from cfdpipe.files.output import replacing
from cfdpipe.foam.polymesh import Polygons

CREASE = np.cos(np.radians(25))
"""Faces whose normals differ by more do not share values."""
CANDIDATES = 4
CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class Sampler:
    """A linear map from face values to values at points."""

    faces: Ints
    weights: Floats

    def __call__(self, values: Floats) -> Floats:
        return (values[..., self.faces] * self.weights).sum(axis=-1)

    def mean(self, importance: Floats, count: int) -> Floats:
        """Each of `count` faces' share in a weighted mean over the points."""
        shares = self.weights * importance[:, None] / importance.sum()
        return np.bincount(self.faces.ravel(), shares.ravel(), count).astype(float)


class Skin:
    def __init__(self, polygons: Polygons) -> None:
        self.polygons = polygons
        self.centres, vectors = polygons.centres_and_areas()
        self.areas = np.linalg.norm(vectors, axis=1)
        self.normals = vectors / self.areas[:, None]

    @classmethod
    def from_wall(cls, wall: Polygons, mirror: bool) -> "Skin":
        """From a wall patch, whose faces look out of the air. Mirror images come after them."""
        return cls.joined([(wall, False), (wall, True)][: 1 + mirror], np.zeros(3))

    @classmethod
    def joined(cls, walls: Sequence[tuple[Polygons, bool]], origin: Floats) -> "Skin":
        """Return the skin of wall patches, each as it is or mirrored in y, from a new origin."""
        points, vertices, sizes = np.empty((0, 3)), [], []
        for wall, mirrored in walls:
            sizes.append(own := np.diff(wall.starts))
            flipped = np.repeat(wall.starts[1:] + wall.starts[:-1] - 1, own) - np.arange(own.sum())
            vertices.append(len(points) + (wall.vertices if mirrored else wall.vertices[flipped]))
            points = np.vstack([points, wall.points * [1, -1 if mirrored else 1, 1] - origin])
        starts = np.append(0, np.cumsum(np.concatenate(sizes)))
        return cls(Polygons(points, np.concatenate(vertices), starts))

    def write_vtu(self, path: Path, cp: Floats, **more: Floats) -> None:
        import meshio

        sizes, starts = np.diff(self.polygons.starts), self.polygons.starts
        groups = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
        cells = [
            (
                {3: "triangle", 4: "quad"}.get(sizes[faces[0]], "polygon"),
                self.polygons.vertices[starts[faces, None] + np.arange(sizes[faces[0]])],
            )
            for faces in groups
        ]
        data = {name: [own[faces] for faces in groups] for name, own in ({"cp": cp} | more).items()}
        with replacing(path) as scratch:
            meshio.Mesh(self.polygons.points, cells, cell_data=data).write(scratch)

    @classmethod
    def read_vtu(cls, path: Path, name: str = "cp") -> tuple["Skin", Floats]:
        import meshio

        try:
            mesh = meshio.vtu.read(path)  # meshio.read would end the process on a bad file
        except (meshio.ReadError, OSError, ValueError, SyntaxError):
            raise InputError("this cannot be read", "Solve the case again.", file=path) from None
        sizes = np.concatenate([np.full(len(b.data), b.data.shape[1]) for b in mesh.cells])
        vertices = np.concatenate([block.data.ravel() for block in mesh.cells])
        polygons = Polygons(mesh.points, vertices, np.append(0, np.cumsum(sizes)))
        return cls(polygons), np.concatenate(mesh.cell_data[name])

    def interpolate(self, values: Floats, points: Floats) -> Floats:
        """Face values at the places on the skin nearest to the points."""
        parts = [points[start : start + CHUNK] for start in range(0, len(points), CHUNK)]
        return np.concatenate([np.empty(0), *(self.sampler(part)(values) for part in parts)])

    def sampler(self, points: Floats) -> Sampler:
        """Linear over the nearest triangle of a face's centre and one of its edges."""
        face, ends, shares = self._locate(points)
        around = self._faces_at_points[ends]
        reach = np.linalg.norm(self.centres[around] - self.polygons.points[ends, None], axis=-1)
        alike = (self.normals[around] * self.normals[face, None, None]).sum(axis=-1) > CREASE
        weights = (alike & (around >= 0)) / reach
        weights *= shares[:, 1:, None] / weights.sum(axis=-1, keepdims=True)
        return Sampler(
            np.column_stack([face, np.maximum(around, 0).reshape(len(face), -1)]),
            np.column_stack([shares[:, 0], weights.reshape(len(face), -1)]),
        )

    def at_edges(self, turn: float) -> Mask:
        """The faces with a corner at which the skin turns by over so many degrees."""
        around = self._faces_at_points
        normals = self.normals[np.where(around < 0, around[:, :1], around)]
        least = np.ones(len(around))
        for one in normals.swapaxes(0, 1):
            least = np.minimum(least, np.einsum("pfx,px->pf", normals, one).min(axis=1))
        sharp = least < np.cos(np.radians(turn))
        return np.logical_or.reduceat(sharp[self.polygons.vertices], self.polygons.starts[:-1])

    @cached_property
    def _faces_at_points(self) -> Ints:
        """The faces round each point, padded with -1."""
        vertices = self.polygons.vertices
        order = np.argsort(vertices, kind="stable")
        counts = np.bincount(vertices)
        rank = np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts)
        table = np.full((len(counts), counts.max()), -1)
        faces = np.repeat(np.arange(len(self.areas)), np.diff(self.polygons.starts))
        table[vertices[order], rank] = faces[order]
        return table

    def _locate(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        starts, sizes = self.polygons.starts, np.diff(self.polygons.starts)
        faces = np.repeat(_nearest(self.centres, points), sizes.max(), axis=1)
        edge = np.arange(faces.shape[1])[:, None] + [0, 1]
        ends = self.polygons.vertices[starts[faces, None] + edge % sizes[faces, None]]
        sides = self.polygons.points[ends] - self.centres[faces, None]
        offset = points[:, None] - self.centres[faces]
        gram = sides @ sides.swapaxes(-1, -2)
        gram += 1e-12 * gram.max(axis=(-1, -2), keepdims=True) * np.eye(2)
        shares = np.linalg.solve(gram, sides @ offset[..., None])[..., 0].clip(0)
        shares /= np.maximum(1, shares.sum(axis=-1, keepdims=True))
        misses = np.linalg.norm(offset - (shares[..., None] * sides).sum(axis=-2), axis=-1)
        best = np.arange(len(points)), misses.argmin(axis=1)
        return faces[best], ends[best], np.column_stack([1 - shares[best].sum(1), shares[best]])


def _nearest(centres: Floats, points: Floats) -> Ints:
    if len(centres) * len(points) > 2e5:
        from scipy.spatial import KDTree  # for fewer points, importing it takes longer than this

        return KDTree(centres).query(points, CANDIDATES)[1]
    distances = (centres**2).sum(axis=1) - 2 * points @ centres.T
    return np.argpartition(distances, CANDIDATES, axis=1)[:, :CANDIDATES]
