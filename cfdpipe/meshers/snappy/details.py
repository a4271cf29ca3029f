"""Where a surface needs finer cells than its width asks for: at tips, eaves and tight curves."""

from typing import TYPE_CHECKING

import numpy as np

from cfdpipe.arrays import Floats, Ints

if TYPE_CHECKING:
    from trimesh import Trimesh

MOST_TURN = 0.2
"""In radians: how far the surface may turn away from the wind over a cell, in both directions."""
HALVINGS = 3
CREASE = np.radians(30)
"""An edge that turns by more is sharp at any scale, so its cells are halved only once."""
REACH = 1.5
"""In cells: the radius that the turn is averaged over, which hides a surface's facets."""
SPIRE = 0.25
"""In widths of the dome: the details within this distance of its axis are a spire's."""
WAKE = (2.5, 5.0)
"""In cells: the places behind a spire that get its cells. With more, its wake may never settle."""
MOST_CELLS = 800
"""That are halved at each step, the most curved first. It bounds the cost of ribs and ornament."""
EAVE_ANGLES = (30, 60)
"""The range, in degrees, of the turn at a blunt edge such as a shallow dome's eave."""


def details(surface: "Trimesh", cell: float, ground: float = -np.inf) -> list[Floats]:
    """Return, for each halving of the surface's `cell`, points that lie where it is needed.

    The surface's foot is no detail, and nor is anything at or under the height `ground`.
    """
    from scipy.spatial import KDTree  # slow to import

    ends = surface.vertices[surface.face_adjacency_edges]
    turns = surface.face_adjacency_angles * np.where(surface.face_adjacency_convex, 1, -1)
    foot = max(surface.bounds[0, 2], ground)
    raised = ends[..., 2].max(axis=1) > foot + 1e-6 * surface.extents[2]
    smooth, found = raised & (np.abs(turns) < CREASE) & (np.abs(turns) > 1e-4), []
    eaves = _spread(ends[raised & (turns >= CREASE)], turns[raised & (turns >= CREASE)], cell)[0]
    ends, turns = ends[smooth], turns[smooth]
    for size in cell / 2 ** np.arange(HALVINGS):
        points, bends = _spread(ends, turns, size)
        tree = KDTree(points)
        near = tree.sparse_distance_matrix(tree, REACH * size, output_type="ndarray")
        turn = np.bincount(near["i"], bends[near["j"]], len(points)) / (np.pi * REACH**2 * size)
        worst = np.argsort(-turn, kind="stable")[: 4 * MOST_CELLS]
        found.append(points[worst[turn[worst] > MOST_TURN]])
        if not len(found[-1]):
            break
        gaps = KDTree(found[-1]).query(ends.mean(axis=1))[0]
        kept = gaps < 2 * REACH * size + np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2
        ends, turns = ends[kept], turns[kept]
    found = [_with_wake(points, surface, cell / 2**step) for step, points in enumerate(found)]
    found[0] = np.vstack([found[0], eaves])
    return [points for points in found if len(points)]


def _with_wake(points: Floats, surface: "Trimesh", size: float) -> Floats:
    """Return the points, and a trail downwind of those on a spire.

    In coarse cells its wake is smeared, so the flow stays attached and has too much suction.
    """
    from_axis = points[:, :2] - surface.bounds[:, :2].mean(axis=0)
    on_spire = points[np.linalg.norm(from_axis, axis=1) < SPIRE * surface.extents[:2].min()]
    trail = on_spire[::3, None] + np.outer(size * np.array(WAKE), [1, 0, 0])
    return np.vstack([points, trail.reshape(-1, 3)])


def feature_angle(solid: "Trimesh") -> int:
    """Return the least turn of an edge to snap to.

    Snapping distorts cells, which costs wall layers. That pays at a blunt edge if the flow can
    separate there, but not in the creases between lobes.
    """
    blunt, sharp = EAVE_ANGLES
    turns = np.degrees(solid.face_adjacency_angles)
    ends = solid.vertices[solid.face_adjacency_edges]
    eaves = solid.face_adjacency_convex & (turns > blunt) & (turns < sharp + 5)
    eaves &= ends[:, :, 2].max(axis=1) > 1e-6 * solid.extents[2]
    length = np.linalg.norm(ends[eaves, 0] - ends[eaves, 1], axis=1).sum()
    return blunt if length > solid.extents[:2].max() / 4 else sharp


def _spread(ends: Floats, turns: Floats, size: float) -> tuple[Floats, Floats]:
    """Points on the edges about half of `size` apart, and the turn times the length at each."""
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts: Ints = np.ceil(4 * lengths / size).astype(int).clip(1)
    edge = np.repeat(np.arange(len(ends)), counts)
    along = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge] + 0.5) / counts[edge]
    points = ends[edge, 0] + along[:, None] * (ends[edge, 1] - ends[edge, 0])
    _, first, group = np.unique(
        np.floor(2 * points / size), axis=0, return_index=True, return_inverse=True
    )
    bends = np.bincount(group, (turns * lengths / counts)[edge], len(first))
    return points[first], bends.astype(float)
