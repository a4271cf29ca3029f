"""What every dome's file holds, and the base of the parametric families."""

from collections.abc import Mapping
from inspect import get_annotations
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.units import Metres, SquareMetres
from cfdpipe.files.yaml.model import Model
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.plan import ROUND, Plan, WrittenPlan, plan_of_function
from cfdpipe.geometry.scene.spec import Base, Degrees, Neighbour
from cfdpipe.geometry.tip import Finial
from cfdpipe.wind.spec import Wind

CURVE_POINTS = 361


class Ornament(Model):
    area: SquareMetres = Field(gt=0, description="Its solid area, seen face on, in m².")
    height: Metres = Field(ge=0, description="Of that area's centre over the dome's apex, in m.")
    drag_coefficient: float = Field(gt=0, le=5, description="On that area.")


class DomeFile(Model):
    name: ClassVar[str]
    """What users write after `shape:`."""

    shape: str = Field(description="The family of the dome.")
    description: str = Field("", max_length=500, description="Free text for the report.")
    wind: Wind = Field(default_factory=Wind, description="Wind keys that override the config's.")
    roughness: Metres = Field(0.0, ge=0, description="Sand-grain height of the dome's skin, in m.")
    domain_scale: float = Field(
        1.0, ge=1, le=4, description="Enlarges the domain, to test that it is large enough."
    )
    wall_cell_scale: float = Field(
        1.0, ge=0.1, le=1, description="Thins the wall cells, to test that they are thin enough."
    )
    resolve_wall: bool | None = Field(
        None, description="Keeps the ω models' wall cells in the viscous sublayer up to Re 6e8."
    )
    ornament: Ornament | None = Field(
        None, description="A cross, crescent or vane on the apex. It is loaded, but not meshed."
    )
    base: Base | None = Field(None, description="A building under the dome.")
    surroundings: tuple[Neighbour, ...] | None = Field(
        None, max_length=200, description="Other domes, boxes and files of bodies round it."
    )
    directions: tuple[Degrees, ...] | None = Field(
        None, min_length=1, max_length=72, description="Wind directions to run, in degrees."
    )


def scene_key(shape: DomeFile, key: str) -> Any:
    """Return a key such as `base`, or None if a user's shape has its own by that name."""
    return getattr(shape, key) if is_shared_key(shape, key) else None


def is_shared_key(shape: DomeFile, key: str) -> bool:
    """Whether a key is one that all families have, and not a user's own by the same name."""
    owner = next((kind for kind in type(shape).__mro__ if key in get_annotations(kind)), None)
    return owner in (DomeFile, Revolved)


def with_keys(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A dome's keys with some changed. One like `plan.depth` leaves the rest of `plan` as it is."""
    changed = dict(keys)
    for key, value in changes.items():
        outer, dotted, inner = key.partition(".")
        if dotted:
            old = changed.get(outer)
            own = (
                {str(k).strip().lower(): v for k, v in old.items()} if isinstance(old, dict) else {}
            )
            value = own | {inner: value}
        changed[outer] = value
    return changed


def key_at(keys: Mapping[str, Any], key: str) -> Any:
    """The value of a key like `rise` or `plan.depth`; None if it is not there."""
    outer, dotted, inner = key.partition(".")
    value = keys.get(outer)
    if not dotted:
        return value
    return value.get(inner) if isinstance(value, dict) else None


class Revolved(DomeFile):
    drum_height: Metres = Field(
        0.0, ge=0, description="Height of the upright wall under the eave, in m."
    )
    tip_radius: Metres | None = Field(
        None,
        ge=0,
        description="Of the flat tip in which a pointed dome ends, in m. By default span / 50; "
        "0 is the ideal point.",
    )
    finial: Finial | None = Field(None, description="A post on the apex.")
    plan: WrittenPlan = Field(None, description="A polygon, lobes or an oval in place of a circle.")
    drum_plan: WrittenPlan = Field(
        None, description="The drum's plan, or `round`, if it differs from the dome's."
    )

    def outline(self, folder: Path) -> Outline:
        raise NotImplementedError


class Shape(Revolved):
    """The base of a family of domes that you write in Python.

    Subclass it in a file in the study's `shapes/` folder, set `name` to what users will write after
    `shape:`, add any parameters as pydantic fields, and write `meridian`. cfdpipe adds the drum.
    For ribs that `plan` cannot give, write `plan_radius` too.

    Attributes:
        span: Diameter at the eave, in m.
        rise: Height from the eave to the apex, in m.
    """

    span: Metres = Field(gt=0, description="Diameter at the eave, in m.")
    rise: Metres = Field(gt=0, description="Height from the eave to the apex, in m.")

    def meridian(self, t: Floats) -> list[tuple[Floats, Floats]]:
        """The outline from the eave (span / 2, 0) to the apex (0, rise).

        Args:
            t: Numbers from 0 to 1, to trace each piece with.

        Returns:
            Smooth pieces (r, z) in m, in order. Where two meet at an angle, the mesh keeps the
                corner.

        Raises:
            InputError: Raise it for proportions that the family cannot have.
        """
        raise NotImplementedError(f"{type(self).__name__} has no method meridian(self, t)")

    def plan_radius(self, theta: Floats, z: Floats) -> Floats:
        """The distance from the axis as a share of the meridian's r. By default 1: a round dome.

        Args:
            theta: Angles round the axis, in radians from +x towards +y, 0 to 2π.
            z: Heights over the eave, in m, in an array of the same shape.

        Returns:
            The share at each place, from 0.2 to 5. The drum takes that at z = 0.

        Raises:
            InputError: Raise it for ribs that the family cannot have.
        """
        return np.ones_like(theta)

    def outline(self, folder: Path) -> Outline:
        with np.errstate(all="ignore"):  # NaN is refused below, in one message
            pieces = self.meridian(np.linspace(0, 1, CURVE_POINTS))
        try:
            arrays = _as_arrays(pieces)
            line = Outline.from_pieces(arrays, self.drum_height)
            self._check_ends(arrays)
        except InputError as error:
            module = type(self).__module__
            file = "" if module.startswith("cfdpipe.") else module
            raise InputError(error.problem, error.remedy, file=file) from None
        return line

    def _check_ends(self, pieces: list[Floats]) -> None:
        slack = 1e-3 * max(self.span, self.rise)
        span, top = 2 * pieces[0][0, 0], max(piece[:, 1].max() for piece in pieces)
        if abs(span - self.span) > slack or abs(top - self.rise) > slack:
            raise InputError(
                f"the meridian has span {span:.4g} and rise {top:.4g}, "
                f"where {self.span:g} and {self.rise:g} are asked for",
                "Start it at r = self.span / 2 and let its top be at z = self.rise.",
            )
        for number, (below, above) in enumerate(pairwise(pieces), start=2):
            if np.hypot(*(above[0] - below[-1])) > slack:
                raise InputError(
                    f"piece {number} of the meridian does not start where the one before ends",
                    "Trace every piece from the eave's side towards the apex, without gaps.",
                )


def own_plan(shape: DomeFile) -> Plan:
    """Return the plan that a family's `plan_radius` gives, or else the round one."""
    function = getattr(type(shape), "plan_radius", None)
    if not isinstance(shape, Shape) or not callable(function) or function is Shape.plan_radius:
        return ROUND
    with np.errstate(all="ignore"):  # NaN is refused, in one message
        return plan_of_function(shape.plan_radius, shape.rise)


def _as_arrays(pieces: Any) -> list[Floats]:
    try:
        if len(pieces) == 2 and len(pieces[0]) == CURVE_POINTS:
            pieces = [pieces]  # a bare (r, z)
        return [np.column_stack(np.broadcast_arrays(r, z)).astype(float) for r, z in pieces]
    except (TypeError, ValueError):
        raise InputError(
            "meridian does not return pairs of arrays of equal length",
            "End it with return [(r, z)].",
        ) from None
