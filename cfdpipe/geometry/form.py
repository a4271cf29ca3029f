"""The surface of a dome that is not round: its outline, drawn out to its plan at every height.

A place on it has a station along the outline, and an angle in radians from +x towards +y.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import gcd
from typing import TYPE_CHECKING

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.kernel.revolved import bends, closed_rings
from cfdpipe.geometry.kernel.tessellation import FACETS_PER_TURN
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.plan import NARROWEST_GROOVE, Plan

if TYPE_CHECKING:
    from trimesh import Trimesh

LOWEST_CHAMFER = 0.005
"""In spans."""
HIGHEST_CHAMFER = 0.8
"""Of the drum."""
SAME_ANGLE = 1e-4
"""In radians. Wind directions are rounded to a tenth of it."""
_ALL_ROUND = np.linspace(0, 2 * np.pi, 5761)


@dataclass(frozen=True, eq=False)
class Form:
    outline: Outline
    plan: Plan
    drum_plan: Plan | None = None
    """If it differs. The drum's top is then chamfered in or out to the dome's plan."""

    def around(self, outline: Outline) -> "Form":
        """The same plans on another outline, such as one with a finial."""
        return replace(self, outline=outline)

    @cached_property
    def chamfer(self) -> float:
        """Its height in m, which is the widest gap between the two plans; 0 if there is none."""
        if self.drum_plan is None:
            return 0.0
        angles, eave = np.append(_ALL_ROUND, self.marks), np.zeros(1)
        gap = np.abs(self.drum_plan.share(angles, eave) - self.plan.share(angles, eave)).max()
        return float(max(gap / 2, LOWEST_CHAMFER) * self.outline.span)

    @cached_property
    def line(self) -> Outline:
        """The outline, with corners at the chamfer's two edges."""
        old = self.outline
        if not self.chamfer:
            return old
        points = np.insert(old.points, 1, old.points[1] - [0, self.chamfer], axis=0)
        corners, joints = (
            tuple(sorted({1, 2, *(index + 1 for index in indices)}))
            for indices in (old.corners, old.joints)
        )
        return replace(old, points=points, eave=2, corners=corners, joints=joints)

    @property
    def order(self) -> int:
        """How many times it repeats in a turn."""
        return gcd(*(plan.order for plan in self.plans))

    @property
    def plans(self) -> tuple[Plan, ...]:
        return (self.plan, self.drum_plan) if self.drum_plan else (self.plan,)

    @cached_property
    def marks(self) -> Floats:
        """The angles of all ridges, crests and grooves, in order."""
        return distinct_angles(np.concatenate([plan.marks for plan in self.plans]))

    def share(self, stations: Floats, angles: Floats) -> Floats:
        """The distance from the axis, over the outline's."""
        shares = self.plan.share(angles, self._over_eave(stations))
        if self.drum_plan is None:
            return shares
        drum = np.clip((self.outline.eave_station - stations) / self.chamfer, 0, 1)
        return shares + drum * (self.drum_plan.share(angles, np.zeros(1)) - shares)

    def twist(self, stations: Floats) -> Floats:
        return self.plan.twist(self._over_eave(stations))

    def points(self, stations: Floats, angles: Floats) -> Floats:
        """(x, y, z) at stations and angles, which broadcast together."""
        r, z = np.moveaxis(self.outline.at(stations), -1, 0)
        plan = r * self.share(stations, angles) * np.exp(1j * angles)
        return np.stack([plan.real, plan.imag, z + 0 * plan.real], axis=-1)

    def rounded(self, points: Floats) -> Floats:
        """Where points (x, y, z) on or near it would be on the round dome."""
        angles, z = np.arctan2(points[:, 1], points[:, 0]), points[:, 2]
        drum = self.outline.drum_height
        shares = np.where(z < drum, self.share(z, angles), self.plan.share(angles, z - drum))
        return np.column_stack([points[:, :2] / shares[:, None], z])

    def rings(self, stations: Floats, angles: Floats) -> Floats:
        """Points [station, angle, xyz] on lines that follow any twist from the eave up."""
        return self.points(stations[:, None], angles + self.twist(stations)[:, None])

    def shares_on_rings(self, angles: Floats) -> Floats:
        """[ring, angle] along such lines, at the foot and from the eave to the apex."""
        stations = np.append(0, np.linspace(self.outline.eave_station, self.outline.length, 9))
        return self.share(stations[:, None], angles + self.twist(stations)[:, None])

    @cached_property
    def samples(self) -> Floats:
        """Shares all over it, to notice an edit to a researcher's function by."""
        return self.share(np.linspace(0, self.outline.length, 40)[:, None], np.arange(100.0))

    def mirrors(self, angle: float) -> bool:
        """Whether it is its own image in the upright plane at this angle."""
        stations, aside = np.linspace(0, self.outline.length, 24)[:, None], _ALL_ROUND[::7]
        left, right = (self.share(stations, angle + side * aside) for side in (1, -1))
        return bool(np.abs(left - right).max() <= SAME_ANGLE * np.ptp(left))

    @cached_property
    def footprint(self) -> float:
        """The area that it stands on."""
        angles, weights = _gauss_points(np.append(self.angles, self.angles[0] + 2 * np.pi))
        return float(self.outline.span**2 / 8 * self.share(np.zeros(1), angles) ** 2 @ weights)

    def measures(self) -> tuple[float, float]:
        """The area without the floor, and the volume, of the true surface and not of its facets."""
        angles, widths = _gauss_points(np.append(self.angles, self.angles[0] + 2 * np.pi))
        stations, lengths = _gauss_points(np.union1d(self.line.stations, self.stations), 2)
        area = volume = 0.0
        for some in np.array_split(np.arange(len(stations)), 20):  # to spare memory
            at, step = stations[some], 1e-3 * lengths[some]
            points = self.rings(at, angles)
            up = (self.rings(at + step, angles) - self.rings(at - step, angles)) / 2e-3
            around = (self.rings(at, angles + 1e-7) - self.rings(at, angles - 1e-7)) / 2e-7
            vectors = np.cross(around, up) * widths[:, None]
            area += np.linalg.norm(vectors, axis=-1).sum()
            volume += (vectors * points).sum() / 3
        return float(area), float(volume)

    @cached_property
    def width(self) -> float:
        """Twice the greatest distance from the axis."""
        stations = np.union1d(self.stations, self.outline.stations[self.outline.points.argmax(0)])
        points = self.rings(stations, np.append(self.marks, _ALL_ROUND[::16]))
        return 2 * float(np.hypot(points[..., 0], points[..., 1]).max())

    @cached_property
    def steepness(self) -> float:
        """The greatest angle in plan between the wall's normal and that of its circle or oval."""
        angles = (_ALL_ROUND[1:] + _ALL_ROUND[:-1]) / 2
        logs = np.log(self.shares_on_rings(_ALL_ROUND))
        slopes = np.arctan(np.diff(logs) / np.diff(_ALL_ROUND))
        for rings, plan in ((slice(1), self.plans[-1]), (slice(1, None), self.plan)):
            normals = np.arctan2(plan.stretch**2 * np.sin(angles), np.cos(angles)) % (2 * np.pi)
            slopes[rings] -= angles - normals
        return float(np.abs(slopes).max())

    def pace(self, angles: Floats) -> Floats:
        """Angles in whose even steps both an oval's length and its tight ends are resolved."""
        stretches = np.array([plan.stretch for plan in self.plans if plan.stretch != 1] or [1.0])
        steep = np.concatenate([stretches, stretches**2])[:, None] - 1
        cos, sin = np.cos(angles), np.sin(angles)
        return angles + np.arctan2(steep * sin * cos, 1 + steep * sin**2).mean(axis=0)

    def at_pace(self, paces: Floats) -> Floats:
        """The inverse of `pace`."""
        turns, rest = np.divmod(paces, 2 * np.pi)
        return 2 * np.pi * turns + np.interp(rest, self.pace(_ALL_ROUND), _ALL_ROUND)

    def turning(self, start: float, end: float) -> float:
        """How far the wall turns in plan between two angles, on the ring where that is most."""
        angles = np.linspace(start, end, 66)
        steps = np.diff(self.shares_on_rings(angles) * np.exp(1j * angles))[:, 1:-1]
        return float(np.abs(np.angle(steps[:, 1:] / steps[:, :-1])).sum(axis=1).max() * 65 / 62)

    def divided(self, step: float, turn: float, least: int = 1) -> list[Floats]:
        """From each mark to the next, angles at most `step` apart in pace and `turn` in heading."""
        found = []
        for start, end in pairwise([*self.marks, self.marks[0] + 2 * np.pi]):
            paces = self.pace(np.array([start, end]))
            count = max(np.ptp(paces) / step, self.turning(start, end) / turn, least)
            inner = self.at_pace(
                np.linspace(paces[0], paces[1], int(np.ceil(count - 1e-3)) + 1)[1:-1]
            )
            found.append(np.array([start, *inner, end]))
        return found

    @cached_property
    def stations(self) -> Floats:
        """Of rings that follow the outline's corners and bends, and any change of the plan."""
        line = self.line
        ends = sorted({0, line.eave, *line.corners, *line.joints, len(line.points) - 1})
        inner = [first + bends(line.points[first : last + 1]) for first, last in pairwise(ends)]
        found = line.stations[np.unique(np.concatenate([ends, *inner]))]
        more = np.empty(0)
        if np.ptp(self.shares_on_rings(_ALL_ROUND[::7])[1:], axis=0).max() > 1e-9 or (
            self.twist(found).any()
        ):
            more = np.linspace(line.eave_station, line.length, 60)
        if self.chamfer:
            more = np.append(more, line.eave_station - self.chamfer * np.arange(4) / 4)
        apart = np.abs(more[:, None] - found).min(axis=1) > 1e-4 * line.length
        return np.union1d(found, more[apart])

    @cached_property
    def angles(self) -> Floats:
        """Of the facets' edges."""
        step = 2 * np.pi / FACETS_PER_TURN
        return np.concatenate([part[:-1] for part in self.divided(step, 2 * step)])

    @cached_property
    def facets(self) -> tuple[Floats, Ints]:
        """The closed surface as points and triangles, with edges along its ridges and grooves."""
        rings = self.rings(self.stations, self.angles)
        return closed_rings(np.concatenate([0 * rings[:1], rings]) + 0.0)

    @cached_property
    def solid(self) -> "Trimesh":
        from trimesh import Trimesh  # slow to import

        return Trimesh(*self.facets, process=False)

    def check(self) -> None:
        """Refuse what no mesher can do."""
        if self.chamfer > HIGHEST_CHAMFER * self.outline.drum_height:
            raise InputError(
                f"the chamfer from this plan to the dome's is {self.chamfer:.3g} m high, "
                f"over {HIGHEST_CHAMFER:.0%} of the drum's {self.outline.drum_height:.3g} m",
                "Raise the drum, or make the two plans more alike. A wide podium is a `base`.",
                place="drum_plan",
            )
        if self.steepness > (np.pi - NARROWEST_GROOVE) / 2 + 0.01:
            raise InputError(
                f"the wall turns up to {np.degrees(self.steepness):.0f}° away from a round one, "
                f"and over {90 - np.degrees(NARROWEST_GROOVE) / 2:.0f}° cannot be meshed",
                "Make the ribs lower or wider, and without steps.",
                place="plan",
            )

    def _over_eave(self, stations: Floats) -> Floats:
        return np.maximum(self.outline.at(stations)[..., 1] - self.outline.drum_height, 0)


def _gauss_points(edges: Floats, count: int = 3) -> tuple[Floats, Floats]:
    """Places and weights that integrate what is smooth between the edges."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()


def distinct_angles(angles: Floats) -> Floats:
    """In order from 0 to 2π, each only once."""
    found = np.sort((angles + SAME_ANGLE) % (2 * np.pi)) - SAME_ANGLE
    return found[np.append(True, np.diff(found) > SAME_ANGLE)]
