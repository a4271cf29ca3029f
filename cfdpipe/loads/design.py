"""Design pressure p = q (G Cp - Gi Cpi), positive towards the outer surface."""

from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.registry import WIND_RULES
from cfdpipe.codes.velocity.record import VelocityPressure
from cfdpipe.errors import InputError
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.pressure.surface import Surface


@dataclass(frozen=True)
class Fitting:
    """A finial or an ornament. It takes the drag Cd A G q times the square of the speed-up."""

    name: str
    area: float
    height: float
    """Of its drag over the dome's apex, in m."""
    drag_coefficient: float
    q_height: float
    """The height over the ground at which q is taken, in m."""
    q: float
    speed_up: float
    shear: float
    """Its drag, in N."""


@dataclass(frozen=True)
class Design:
    q: float
    """The code's velocity pressure at the apex, in Pa."""
    gust_factor: float
    internal_gust_factor: float
    internal_pressure: tuple[float, ...]
    fittings: tuple[Fitting, ...] = ()

    @property
    def external(self) -> "Design":
        """The pressure on the outside of the skin alone, by which sources of Cp are compared."""
        return replace(self, internal_pressure=(0.0,), fittings=())

    def of_openings(self, cpi: float) -> float:
        """Return the Cpi of the design formula for one that a balance of flows gives.

        The inside follows the gusts outside an opening, so it takes at least their gust factor.
        """
        return round(cpi * max(1.0, self.gust_factor / self.internal_gust_factor), 3) + 0.0

    def pressure(self, cp: Floats, cpi: float) -> Floats:
        return self.q * (self.gust_factor * cp - self.internal_gust_factor * cpi)


@dataclass(frozen=True, eq=False)
class Resultant:
    """A force in N and its moment in N m, by default about the centre of the dome's foot."""

    force: Floats
    moment: Floats

    @classmethod
    def of_forces(cls, points: Floats, forces: Floats) -> "Resultant":
        return cls(forces.sum(axis=0), np.cross(points, forces).sum(axis=0))

    @classmethod
    def of_pressure(cls, surface: Surface, pressure: Floats) -> "Resultant":
        return cls.of_forces(
            surface.centres, -(pressure * surface.areas)[:, None] * surface.normals
        )

    def __add__(self, part: "Resultant") -> "Resultant":
        return Resultant(self.force + part.force, self.moment + part.moment)

    def about(self, z: float) -> "Resultant":
        """Return this with its moment about the dome's axis at a height."""
        return Resultant(self.force, self.moment - np.cross([0, 0, z], self.force))

    def __sub__(self, part: "Resultant") -> "Resultant":
        return Resultant(self.force - part.force, self.moment - part.moment)

    def turned(self, degrees: float) -> "Resultant":
        return Resultant(turn(self.force, degrees), turn(self.moment, degrees))

    @property
    def shear(self) -> float:
        """The size of the whole horizontal force."""
        return float(np.hypot(*self.force[:2]))

    @property
    def overturning(self) -> float:
        """The size of the whole moment about a horizontal axis."""
        return float(np.hypot(*self.moment[:2]))

    def summary(self) -> dict[str, float]:
        """Return the parts in the wind's frame. Shear and overturning are positive downwind.

        The side force is positive to the wind's left, and so is the tipping by the side moment.
        """
        return {
            "base_shear": float(self.force[0]),
            "side_force": float(self.force[1]),
            "resultant_shear": self.shear,
            "uplift": float(self.force[2]),
            "overturning_moment": float(self.moment[1]),
            "side_moment": float(-self.moment[0]) + 0.0,
            "resultant_moment": self.overturning,
            "torsion": float(self.moment[2]),
        }


def make_design(
    velocity: VelocityPressure, gust: float | None, internal: str | float | tuple[float, ...]
) -> Design:
    """Return the factors of p. `internal` is an enclosure, a Cpi for both signs, or each Cpi."""
    gust = gust or velocity.gust_factor
    if gust is None:
        raise InputError(
            f"{velocity.code} has no fixed gust factor",
            "Give the code's value for this roof.",
            place="gust_factor",
        )
    if isinstance(internal, str):
        internal = _enclosure(velocity, internal)
    values = internal if isinstance(internal, tuple) else (abs(internal), -abs(internal))
    distinct = tuple(dict.fromkeys(round(value, 4) + 0.0 for value in values))
    if WIND_RULES[velocity.code].net_gust or velocity.internal is None:
        return Design(velocity.q, gust, gust, distinct)
    return Design(velocity.q, gust, velocity.internal.gust_factor, distinct)


def _enclosure(velocity: VelocityPressure, name: str) -> tuple[float, float]:
    known = velocity.internal.coefficients if velocity.internal else {}
    if name not in known:
        others = f", or choose {' or '.join(known)}" if known else ""
        raise InputError(
            f"no coefficients of {velocity.code} are on record for {name!r}",
            f"Give Cpi as one number for both signs or as a list{others}.",
            place="internal_pressure",
        )
    lowest, highest = known[name]
    return highest, lowest
