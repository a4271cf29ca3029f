"""Bring the drag of a finial or an ornament, and its moment, onto a structure's top nodes."""

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.loads.design import Resultant

LEAST_BREADTH = 0.3
"""Of their length in plan. Nodes more nearly in line would need large forces for the moment."""
RING = 1.2
"""Nodes up to this many times as far from the apex count as one ring."""


def top_nodes(points: Floats, clad: Ints, apex: float) -> Ints:
    """Return the nodes nearest the apex that can take a moment: the top ring, and any within it."""
    distances = np.linalg.norm(points[clad] - [0, 0, apex], axis=1)
    for reach in np.sort(distances)[2:]:
        near = clad[distances <= RING * reach]
        breadth, length = np.linalg.eigvalsh(np.cov(points[near, :2].T))
        if breadth > LEAST_BREADTH**2 * length:
            return near
    return clad


def carried(load: Resultant, points: Floats) -> Floats:
    """Return the smallest forces at the points that have the load's force and moment."""
    centre = points.mean(axis=0)
    arms = points - centre
    inertia = (arms**2).sum() * np.eye(3) - arms.T @ arms
    spin = np.linalg.solve(inertia, load.moment - np.cross(centre, load.force))
    return load.force / len(points) + np.cross(spin, arms)
