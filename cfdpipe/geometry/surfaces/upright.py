"""Tell which of a model's axes points up. Most modelling programs take y, and we take z."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.geometry.surfaces import triangles as tri

# Rows: our x, y and z in the file's axes. All are rotations, so nothing is mirrored.
UPRIGHT = {
    "z": np.eye(3),
    "y": np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]),
    "x": np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]]),
    "-z": np.diag([1, -1, -1]),
    "-y": np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]),
    "-x": np.array([[0, 0, 1], [0, 1, 0], [-1, 0, 0]]),
}
LEVEL = 0.01
"""Of the height: what counts as lying in the base, in the top or on the ground."""
LEAST_BASE = 0.25
"""Of the plan. A model is never said to belong on a smaller side."""
RARE_AXIS = 0.05
"""Taken off the score of each axis but y and z."""
DOME_LEAD, CLEAR_LEAD, SITE_LEAD = 0.05, 0.3, 0.4
"""By how much another axis must score better to be named, or for a dome to be refused."""
MOST_BODIES = 300


@dataclass(frozen=True)
class Stance:
    """How a body stands with one axis up."""

    base: float
    """The share of its plan that its flat base covers."""
    top: float
    """The same of a flat top."""
    low: float
    high: float

    @classmethod
    def of(cls, points: Floats, up: str) -> "Stance":
        turned = points @ UPRIGHT[up].T
        flat, z = turned[:, :2], turned[:, 2]
        plan, level = _hull_area(flat) or np.inf, LEVEL * np.ptp(z)
        base, top = (_hull_area(flat[np.abs(z - end) <= level]) for end in (z.min(), z.max()))
        return cls(base / plan, top / plan, float(z.min()), float(z.max()))

    @property
    def likeness(self) -> float:
        """To a building, whose base covers its plan, and which narrows upward. A box has 0.5."""
        return self.base - self.top / 2

    @property
    def buried(self) -> float:
        """The share of its height that lies under zero."""
        return float(np.clip(-self.low / (self.high - self.low or np.inf), 0, 1))

    @property
    def starts_at_zero(self) -> bool:
        return abs(self.low) <= LEVEL * (self.high - self.low)


def likelier_for_dome(points: Floats, up: str) -> tuple[str | None, bool]:
    """The axis that is likelier than `up`, if any, and whether that is beyond doubt.

    A dome is moved onto the ground, so its shape counts for more than its place.
    """
    stances = {axis: Stance.of(points, axis) for axis in UPRIGHT}
    scores = {
        axis: stance.likeness + 0.04 * (stance.starts_at_zero - (stance.buried > 0.25))
        for axis, stance in stances.items()
        if axis == up or stance.base >= LEAST_BASE
    }
    best = _best(scores, up, DOME_LEAD)
    if best is None:
        return None, False
    by_place = stances[best].starts_at_zero and stances[up].buried > 0.25
    return best, by_place and scores[best] - scores[up] > CLEAR_LEAD


def likelier_for_site(bodies: Sequence[Floats], up: str) -> str | None:
    """The same for surroundings, which stay in their place and so must stand on zero."""
    scores = {}
    standing = buildings(bodies)
    for axis in UPRIGHT:
        stances = [Stance.of(points, axis) for points in standing]
        grounded = np.mean(
            [max(0, 1 - 2 * s.buried) * (s.low <= 0 or s.starts_at_zero) for s in stances]
        )
        if axis == up or grounded >= 0.5:
            scores[axis] = float(grounded + np.mean([stance.likeness for stance in stances]))
    return _best(scores, up, SITE_LEAD)


def buildings(bodies: Sequence[Floats]) -> list[Floats]:
    """The points of the bodies, joined where they touch, as a roof does its walls."""
    points = [body.reshape(-1, 3) for body in bodies]
    points = sorted(points, key=lambda each: -np.ptp(each, axis=0).sum())[:MOST_BODIES]
    low, high = (np.array([end(each, axis=0) for each in points]) for end in (np.min, np.max))
    reaches = (low[:, None] <= high + LEVEL * (high - low)).all(axis=2)
    group = tri.groups(len(points), np.argwhere(reaches & reaches.T))
    return [np.vstack([points[i] for i in np.flatnonzero(group == g)]) for g in np.unique(group)]


def _best(scores: Mapping[str, float], up: str, lead: float) -> str | None:
    weighed = {axis: s - RARE_AXIS * (axis not in ("y", "z", up)) for axis, s in scores.items()}
    best = max(weighed, key=lambda axis: weighed[axis])
    return best if weighed[best] - weighed[up] > lead else None


def _hull_area(flat: Floats) -> float:
    return float(shapely.linestrings(flat).convex_hull.area) if len(flat) > 2 else 0.0
