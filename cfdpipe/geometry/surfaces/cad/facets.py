"""Cover a user's CAD model with triangles, also where it is thinner than they are.

On a finial's rod or near a sharp tip, one triangle can reach all round a face, which folds it flat.
"""

from collections.abc import Iterator

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.geometry.kernel.session import load_gmsh
from cfdpipe.geometry.kernel.tessellation import FACET_SIZES, FACETS_PER_TURN, tessellate
from cfdpipe.geometry.surfaces import triangles as tri
from cfdpipe.geometry.surfaces.mending import SAME_POINT

LINE = 1
"""gmsh's type of element."""
THIN_FACETS_PER_TURN = 8
FINER = 12
"""The triangles on a thin part may be so many times smaller than the usual least."""


def cover(width: float, largest: float = FACET_SIZES[1]) -> dict[int, Floats]:
    """As `tessellate`, but without folds."""
    faces = tessellate(width, largest)
    if not any(len(patch.folds()) for patch in _patches(faces)):
        return faces

    def size(dimension: int, tag: int, x: float, y: float, z: float, by_curvature: float) -> float:
        all_round = by_curvature * FACETS_PER_TURN / THIN_FACETS_PER_TURN
        return max(by_curvature, min(FACET_SIZES[0] * width, all_round))

    mesh = load_gmsh().model.mesh
    mesh.clear()
    mesh.setSizeCallback(size)
    faces = tessellate(width / FINER, largest * FINER)
    mesh.removeSizeCallback()
    return faces | {patch.face: patch.with_plain_tips() for patch in _patches(faces)}


def _patches(faces: dict[int, Floats]) -> Iterator["_Patch"]:
    return (_Patch(face, triangles) for face, triangles in faces.items() if len(triangles))


class _Patch:
    """The triangles of one face, and the segments of the curves that bound it."""

    def __init__(self, face: int, triangles: Floats) -> None:
        self.face, self.triangles, model = face, triangles, load_gmsh().model
        curves = model.getBoundary([(2, face)], combined=False, oriented=False)
        ends = [model.mesh.getNodesByElementType(LINE, tag, False)[1] for _, tag in curves]
        corners = np.concatenate([triangles.ravel(), *ends]).reshape(-1, 3)
        first, which = tri.distinct_rows(corners)
        faces, segments = np.split(which, [3 * len(triangles)])
        self.points = corners[first]
        # The two sides of a seam may differ in their last digits.
        everything, gap = np.arange(len(first)), SAME_POINT * np.ptp(corners, axis=0).max()
        self.faces = tri.welded(self.points, faces.reshape(-1, 3), everything, gap)
        self.segments = tri.welded(self.points, segments.reshape(-1, 2), everything, gap)

    def folds(self) -> Floats:
        """The ends of edges with over two triangles, and of segments that are left without any."""
        edges = tri.edges_of(self.faces)
        bare = self.segments[~_among(self.segments, edges)]
        return self.points[np.union1d(edges[tri.edge_uses(self.faces) > 2], bare)]

    def with_plain_tips(self) -> Floats:
        """A sharp tip folds however small the triangles are. A fan takes their place there."""
        folds, faces, model = self.folds(), self.faces, load_gmsh().model
        ends = model.getBoundary([(2, self.face)], combined=False, oriented=False, recursive=True)
        if not len(folds) or not ends:
            return self.triangles
        corners = np.array([model.getValue(0, tag, []) for _, tag in ends])
        distances = np.linalg.norm(folds[:, None] - corners, axis=2)
        nearest = distances.argmin(axis=1)
        for corner in np.unique(nearest):
            away = np.linalg.norm(self.points - corners[corner], axis=1)
            reach = distances[nearest == corner, corner].max() * (1 + 1e-9)
            near = (away[faces] <= reach).any(axis=1)
            rim = tri.open_edges(faces[~near])
            rim = rim[_among(rim, tri.edges_of(faces[near]))]
            fan = np.column_stack([rim[:, ::-1], np.full(len(rim), away.argmin())])
            faces = np.vstack([faces[~near], fan])
        return self.points[faces]


def _among(edges: Ints, others: Ints) -> Mask:
    return np.isin(tri.edge_keys(edges), tri.edge_keys(others))
