"""How the bodies of a scene meet: which is hidden, which floats, and what covers a dome."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from cfdpipe.arrays import Floats, Mask
from cfdpipe.geometry.scene.bodies import Body, turn

LEVELS = 60
SLIVER = 1e-5
"""Of a body's plan: a smaller overlap is only a touch."""
HAIRLINE = 2e-3
"""Of a body's width: a narrower gap is not in any mesh."""
EMBEDDED = 5e-3
"""Of a foot's width. It reaches this far into a slope, since a mere touch is hard to unite."""


@dataclass(frozen=True, eq=False)
class Cover:
    """The ground and the bodies that hide a part of a dome's drum from the wind."""

    bodies: tuple[Body, ...]
    foot: Floats
    """The centre of the dome's foot in the scene."""
    angle: float
    height: float
    """Nothing is hidden above this height over the foot."""

    def hides(self, points: Floats) -> Mask:
        """Return which points are hidden. They are in the dome's own axes, from its foot."""
        x, y, _ = (turn(points, self.angle) + self.foot).T
        band = np.floor(points[:, 2].clip(0) / self.height * LEVELS)
        hidden = points[:, 2] + self.foot[2] < 0
        for number, section in enumerate(self._sections):
            inside = band == number
            hidden[inside] |= shapely.contains_xy(section, x[inside], y[inside])
        return hidden

    @cached_property
    def _sections(self) -> list[shapely.Geometry]:
        levels = self.foot[2] + (np.arange(LEVELS) + 0.5) * self.height / LEVELS
        return [shapely.union_all([body.section(z) for body in self.bodies]) for z in levels]


def drum_cover(
    dome: Body, eave: float, bodies: Sequence[Body], at: Sequence[float], angle: float
) -> Cover | None:
    """Return what covers a dome up to its `eave`, or None if all its drum stands in the wind."""
    foot, sliver = dome.levels[0], SLIVER * dome.floor.area
    covering = tuple(
        body
        for body in _beside(dome, bodies)
        if (low := max(foot, body.levels[0])) + 1e-6 * dome.sizes[2]
        < (high := min(eave, body.levels[1]))
        and any(body.section(z).intersection(dome.floor).area > sliver for z in _levels(low, high))
    )
    top = min(eave, max([0, *(body.levels[1] for body in covering)]))
    return Cover(covering, np.array([*at, foot]), angle, top - foot) if top > foot else None


def cut_in_cap(dome: Body, eave: float, body: Body) -> float | None:
    """Return the lowest height over `eave` at which a body cuts the dome's skin, if it does."""
    low, high = max(eave, body.levels[0]), min(dome.levels[1], body.levels[1])
    if high - low < 1e-6 * dome.sizes[2] or not _beside(dome, [body]):
        return None
    sliver, is_taller = SLIVER * dome.plan.area, body.levels[1] >= dome.levels[1]
    for z in _levels(low, high):
        own = dome.section(z)
        for part in shapely.get_parts(body.section(z)):
            # A roof's peak may end inside the dome.
            if own.intersection(part).area > sliver and (is_taller or not own.contains(part)):
                return float(z)
    return None


def is_hidden(body: Body, bodies: Sequence[Body]) -> bool:
    """Whether all of a body lies under the ground or inside the other `bodies`."""
    if body.levels[1] <= 0:
        return True
    others, slack = _beside(body, bodies), 1e-4 * body.sizes[1]
    if all(other.levels[1] < body.levels[1] - slack for other in others):
        return False
    return all(
        _covers(others, z, body.section(z), slack)
        for z in _levels(max(body.levels[0], 0), body.levels[1])[::-1]
    )


def has_gap_under(body: Body, bodies: Sequence[Body]) -> bool:
    """Whether the wind can pass under a part of a body's floor."""
    slack = HAIRLINE * body.sizes[1]
    below = body.levels[0] - slack
    return below > 0 and not _covers(_beside(body, bodies), below, body.floor, slack)


def touches_nothing(body: Body, bodies: Sequence[Body]) -> bool:
    """Whether a box meets neither the ground nor any other body."""
    slack = HAIRLINE * body.sizes[1]
    low, high = body.levels[0] - slack, body.levels[1] + slack
    return low > 0 and not any(
        other.section(z).distance(body.plan) <= slack
        for other in _beside(body, bodies)
        if other.levels[0] < high and other.levels[1] > low
        for z in _levels(max(low, other.levels[0]), min(high, other.levels[1]))
    )


def rests_on(points: Floats, bodies: Sequence[Body]) -> bool:
    """Whether the hull of some points meets a body at the level of the lowest."""
    slack = HAIRLINE * np.ptp(points, axis=0).max()
    plan, below = shapely.linestrings(points[:, :2]).convex_hull, points[:, 2].min() - slack
    near = (body for body in bodies if body.levels[0] <= below <= body.levels[1])
    return any(body.section(below).distance(plan) <= slack for body in near)


def seat(body: Body, bodies: Sequence[Body]) -> float:
    """Return the greatest height at which the other bodies, or the ground, carry all its floor."""
    others, slack = _beside(body, bodies), 1e-4 * body.sizes[1]
    high = top = max((other.levels[1] for other in others), default=0.0)
    for low in _levels(0, top)[::-1]:
        if _covers(others, low, body.floor, slack):
            break
        high = low
    else:
        return 0.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if _covers(others, middle, body.floor, slack) else (low, middle)
    roofs = [other.levels[1] for other in others if abs(other.levels[1] - low) < 1e-5 * top]
    return roofs[0] if roofs else embedded(float(low), body.floor)


def embedded(height: float, floor: shapely.Geometry) -> float:
    """Return a round height just under the one at which a floor would touch a slope."""
    depth = EMBEDDED * np.sqrt(floor.area)
    return round(height - depth, -int(np.floor(np.log10(depth))))


def _beside(body: Body, bodies: Sequence[Body]) -> list[Body]:
    reach = 0.02 * body.sizes[1]
    return [o for o in bodies if o is not body and o.plan.distance(body.plan) <= reach]


def _covers(bodies: Sequence[Body], z: float, area: shapely.Geometry, slack: float) -> bool:
    cuts = [body.section(z) for body in bodies if body.levels[0] <= z <= body.levels[1]]
    return bool(area.difference(shapely.union_all(cuts).buffer(slack)).is_empty)


def _levels(low: float, high: float) -> Floats:
    return low + (high - low) * np.linspace(1e-4, 1 - 1e-4, LEVELS)
