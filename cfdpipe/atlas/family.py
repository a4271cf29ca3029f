"""A family of domes: the keys that vary, and the scale on which each is sampled."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.yaml.model import Model, Positive
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.families import find_family
from cfdpipe.geometry.shape import DomeFile, key_at, scene_key, with_keys

TERRAIN = "terrain"
TIP = "tip_radius"
IN_SPANS: tuple[str, ...] = ("rise", "drum_height")
PLANS = ("plan", "drum_plan")
OVAL_LENGTHS = tuple(f"{plan}.length" for plan in PLANS)
"""They are in spans too."""
COUNTS = tuple(f"{plan}.{count}" for plan in PLANS for count in ("sides", "lobes"))
LABELS = {"rise": "rise / span", "drum_height": "drum / span", TERRAIN: "z0 / H"}
ZERO_OFFSET = 0.07
"""Of its range. It lets a key that reaches 0, such as the drum's height, have a log scale too."""
MAX_TERRAIN = 0.1
"""As z0 / H."""

Values = dict[str, float]
"""A place in a family, by the names of its axes."""


@dataclass(frozen=True)
class Axis:
    """A key's range, mapped to 0 to 1 so that Cp changes about evenly along it."""

    name: str
    low: float
    high: float

    @property
    def label(self) -> str:
        return LABELS.get(self.name, self.name)

    def share(self, value: float) -> float:
        low, high = self._scaled(self.low), self._scaled(self.high)
        return (self._scaled(value) - low) / (high - low)

    def value(self, share: float) -> float:
        """To three digits, since it becomes part of a dome's name."""
        scaled = self._scaled(self.low) + share * (self._scaled(self.high) - self._scaled(self.low))
        value = 1 / np.expm1(1 / scaled) if self.name == TERRAIN else np.exp(scaled) - self.offset
        return min(max(float(f"{round(value, 9):.3g}") + 0.0, self.low), self.high)

    def _scaled(self, value: float) -> float:
        if self.name == TERRAIN:
            return float(1 / np.log1p(1 / value))  # the turbulence intensity at the dome's top
        return float(np.log(value + self.offset))

    @property
    def offset(self) -> float:
        """What is added to a value before its logarithm is taken."""
        return 0.0 if self.low > 0 else ZERO_OFFSET * (self.high - self.low) - self.low


def takes_tip(kind: type[DomeFile]) -> bool:
    """Whether its `tip_radius` is cfdpipe's."""
    keys: dict[str, Any] = {TIP: 0.0}
    return scene_key(kind.model_construct(**keys), TIP) is not None


class Family(Model):
    dome: dict[str, Any] = Field(
        description="The keys that its domes share, without `span`; `rise`, `drum_height`, "
        "`tip_radius` and a plan's `length` are in spans."
    )
    vary: dict[str, tuple[float, float]] = Field(
        min_length=1, max_length=4, description="The least and greatest value of each other key."
    )
    terrain: tuple[Positive, Positive] = Field(
        (2e-4, 0.04), description="The least and greatest z0 / H. Equal values fix it."
    )
    samples: int = Field(24, ge=4, le=500, description="Domes spread evenly over the ranges.")
    added: int = Field(8, ge=0, le=500, description="Domes then added where the error is largest.")
    tests: int = Field(8, ge=0, le=100, description="Random domes that are kept out, to test it.")

    @field_validator("dome", "vary")
    @classmethod
    def _shape_keys_only(cls, keys: dict[str, Any]) -> dict[str, Any]:
        keys = {key.strip().lower(): value for key, value in keys.items()}
        for key in keys:
            if key.partition(".")[0] in ("span", "wind", "roughness", TERRAIN):
                raise InputError(
                    f"{key} cannot be given here",
                    "An atlas is of smooth domes, with its own `span`, `speed` and `terrain`.",
                )
        return keys

    @model_validator(mode="after")
    def _can_be_sampled(self) -> Self:
        if "rise" not in self.dome | self.vary:
            raise InputError("it has no rise", "Give rise / span under `dome` or `vary`.")
        for key in self.dome.keys() & self.vary.keys():
            raise InputError(f"{key} is both fixed and varied", "Keep it under `dome` or `vary`.")
        for key in self.vary.keys() & set(COUNTS):
            raise InputError(
                f"{key} is a whole number, and nothing lies between two of them",
                "Make a family for each, or sweep it.",
            )
        self._check_numbers((*IN_SPANS, *OVAL_LENGTHS))
        for axis in self.axes:
            if axis.low >= axis.high:
                raise InputError(f"the range of {axis.name} is empty", "Give [least, greatest].")
        if self.terrain[1] > MAX_TERRAIN:
            raise InputError(f"terrain is over {MAX_TERRAIN}", "Give z0 over the dome's height.")
        if self.samples < len(self.axes) + 3:
            raise InputError("it has too few samples", f"Give at least {len(self.axes) + 3}.")
        return self

    def _check_numbers(self, lengths: tuple[str, ...]) -> None:
        for key in lengths:
            value = key_at(self._fixed, key) or 0 if "." in key else self.dome.get(key, 0)
            if not isinstance(value, int | float):
                raise InputError(f"{key} is not a number", "Give it in spans, without a unit.")

    @property
    def _fixed(self) -> dict[str, Any]:
        return with_keys({}, self.dome)

    @property
    def axes(self) -> list[Axis]:
        varied = self.terrain[0] != self.terrain[1]
        ranges = self.vary | ({TERRAIN: self.terrain} if varied else {})
        return [Axis(name, *ends) for name, ends in ranges.items()]

    def shares(self, values: Mapping[str, float]) -> Floats:
        return np.array([axis.share(values[axis.name]) for axis in self.axes])

    def values(self, shares: Floats) -> Values:
        return {axis.name: axis.value(u) for axis, u in zip(self.axes, shares, strict=True)}

    def in_spans(self, kind: type[DomeFile]) -> tuple[str, ...]:
        """Its lengths. A `tip_radius` that a user's shape defines for itself is not one of them."""
        given = (self.dome | self.vary).get(TIP) is not None
        return (*IN_SPANS, TIP) if given and takes_tip(kind) else IN_SPANS

    def keys(
        self, values: Mapping[str, float], span: float, file: Path = Path("dome.yaml")
    ) -> dict[str, Any]:
        """A dome's keys, without its wind. A user's shape is looked for from `file`."""
        keys, lengths = with_keys(self._fixed, {key: values[key] for key in self.vary}), IN_SPANS
        if TIP in keys and "shape" in keys:
            lengths = self.in_spans(find_family(str(keys["shape"]).strip().lower(), file))
            self._check_numbers(lengths)
        given = [key for key in (*lengths, *OVAL_LENGTHS) if key_at(keys, key) is not None]
        return with_keys(keys, {key: key_at(keys, key) * span for key in given} | {"span": span})

    def place_of(self, dome: Dome, z0: float) -> dict[str, float | None]:
        """The dome's values of what varies here; None for a key that it leaves unset."""
        lengths = {"rise": dome.rise, "drum_height": dome.drum_height}
        if dome.meridian and TIP in self.in_spans(type(dome.shape)):
            lengths[TIP] = dome.meridian.tip_radius
        keys = dome.shape.model_dump()
        lengths |= {key: length for key in OVAL_LENGTHS if (length := key_at(keys, key))}
        known = {key: length / dome.span for key, length in lengths.items()}
        own = {key: known.get(key, key_at(keys, key)) for key in self.vary}
        return own | {TERRAIN: z0 / dome.height}
