"""The keys that put a dome on a building and among neighbours."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from cfdpipe.errors import InputError
from cfdpipe.files.units import Metres
from cfdpipe.files.yaml.model import Model
from cfdpipe.geometry.surfaces.file_keys import Units, Up, fill_in_up

Length = Annotated[Metres, Field(gt=0, le=2000)]
Place = Annotated[Metres, Field(ge=-1e4, le=1e4)]
MapPoint = Annotated[
    tuple[Annotated[Metres, Field(ge=-1e8, le=1e8)], ...], Field(min_length=2, max_length=3)
]
Degrees = Annotated[float, Field(ge=-360, le=360)]

NAME = re.compile(r"\w([\w.+ '()-]{0,38}[\w+')-])?")
"""A body's name becomes that of a folder."""


class _Entry(Model):
    only_if_given: ClassVar[tuple[str, ...]]
    """Keys that stay out of a run's record unless they are used, so that stored runs match it."""

    @model_serializer(mode="wrap")
    def _without_unused(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        fields = type(self).model_fields
        unused = [key for key in self.only_if_given if getattr(self, key) == fields[key].default]
        return {key: value for key, value in dump(self).items() if key not in unused}


class Base(_Entry):
    only_if_given = ("roof", "pitch")

    width: Length = Field(description="Along x, in m.")
    depth: Length = Field(description="Along y, in m.")
    height: Length = Field(description="Of its flat roof, or of the eaves of a pitched one, in m.")
    at: tuple[Place, Place] = Field((0, 0), description="Its centre from the dome's axis, in m.")
    turn: Degrees = Field(0, description="About its centre, in degrees from +x towards +y.")
    roof: Literal["flat", "hipped", "gabled"] = Field(
        "flat", description="A ridge runs along the longer side, or along x on a square."
    )
    pitch: float | None = Field(
        None, ge=1, le=75, description="The slope of a hipped or gabled roof, in degrees."
    )

    @model_validator(mode="after")
    def _pitch_suits_roof(self) -> Self:
        if self.roof != "flat" and self.pitch is None:
            raise InputError(f"its {self.roof} roof has no pitch", "Add `pitch`, in degrees.")
        if self.roof == "flat" and self.pitch is not None:
            raise InputError("a flat roof has no pitch", "Add `roof: hipped` or `roof: gabled`.")
        return self


class Neighbour(_Entry):
    only_if_given = ("name", "origin")

    dome: str | None = Field(None, description="Another dome's YAML file.")
    box: tuple[Length, Length, Length] | None = Field(
        None, description="Its size along x, y and z."
    )
    file: str | None = Field(None, description="Any bodies, as STL, OBJ, PLY, glTF, STEP or IGES.")
    name: str | None = Field(
        None, coerce_numbers_to_str=True, description="What results and loads files call it."
    )
    at: MapPoint | None = Field(
        None,
        description="[x, y] of its centre, or of a file's origin, from the dome's axis, in m. "
        "A third number is the height of its foot over the ground.",
    )
    origin: MapPoint | None = Field(
        None, description="The point of a file that lies on the ground under the dome, in m."
    )
    turn: Degrees = Field(0, description="About that point, in degrees from +x towards +y.")
    units: Units = Field("m", description="Of a file. Any but m replaces the one that it states.")
    up: Up = Field("z", description="A file's upward axis: z, or y in glTF.")

    _up = model_validator(mode="after")(fill_in_up)

    @property
    def place(self) -> tuple[float, float, float]:
        """Return `at` with all three coordinates."""
        x, y, z, *_ = (*(self.at or ()), 0.0, 0.0, 0.0)
        return x, y, z

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.dome, self.box, self.file].count(None) != 2:
            raise InputError("its kind is unclear", "Give one of `dome`, `box` and `file`.")
        if self.at is None and self.file is None:
            raise InputError("it has no place", "Add `at: [x, y]`, in m from the dome's axis.")
        if self.file is None and (self.units, self.up) != ("m", "z"):
            raise InputError(
                "only a `file` has `units` and `up`", "Give each length its unit, like 30 ft."
            )
        if self.file is None and self.origin is not None:
            raise InputError("only a `file` has an `origin`", "Place it with `at`.")
        if self.name is not None and not NAME.fullmatch(self.name):
            raise InputError(
                f"{self.name!r} cannot be the name of a body",
                "Use up to 40 letters, digits, spaces and . + ' ( ) - _, with a letter or digit "
                "at each end.",
            )
        return self
