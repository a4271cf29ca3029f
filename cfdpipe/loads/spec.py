"""What a loads file holds."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from cfdpipe.codes.registry import CODES, dome_code
from cfdpipe.codes.velocity.site import Site
from cfdpipe.codes.walls import WALLS
from cfdpipe.errors import InputError
from cfdpipe.files.numerals import is_number
from cfdpipe.files.tables.columns import UNITS
from cfdpipe.files.text import quoted
from cfdpipe.files.yaml.model import Model
from cfdpipe.geometry.scene.spec import Degrees
from cfdpipe.loads.compass import as_bearing, converted
from cfdpipe.mesh.grids import GridName

FORCE_UNITS = UNITS["force"] | {"lb": UNITS["force"]["lbf"], "kgf": 9.80665, "tonf": 9806.65}
"""In N. The tonf is metric."""

if TYPE_CHECKING:
    SourceName = str
    SetName = str
    WallName = str
    ForceUnit = str
else:
    SourceName = Literal["cfd", "atlas", "table", "equation", *CODES]
    SetName = Literal[SourceName, "code", "alone"]
    WallName = Literal["code", *WALLS]
    ForceUnit = Literal[*FORCE_UNITS]
FileName = Annotated[str, Field(min_length=1)]
Enclosure = Literal["enclosed", "partly_enclosed", "large_openings", "open"]
Cpi = Annotated[float, Field(ge=-2, le=2)]
Compass = Annotated[float, Field(ge=0, le=360), BeforeValidator(as_bearing)]
Shift = Annotated[float, Field(ge=-1e8, le=1e8)]


class StructureFiles(Model):
    nodes: FileName | None = Field(None, description="Table with columns id, x, y, z.")
    panels: FileName | None = Field(None, description="Table with columns n1, n2, n3, ...")
    members: FileName | None = Field(None, description="Table of bars, with columns n1, n2.")
    mesh: FileName | None = Field(None, description="Instead of those, the whole model's file.")
    find_panels: bool = Field(False, description="Find them from the bars, even if some are given.")
    unit: Literal["m", "mm", "cm", "ft", "in"] | None = Field(
        None, description="Of the coordinates. By default the file's own, or else m."
    )
    force_unit: ForceUnit | None = Field(None, description="Of loads.inp. By default N.")
    up: Literal["x", "y", "z", "-x", "-y", "-z"] = Field(
        "z", description="The model's axis that points up."
    )
    offset: tuple[Shift, Shift, Shift] = Field(
        (0, 0, 0),
        description="Added to the coordinates to put them on the dome, in m and the model's axes.",
    )
    tolerance: float | None = Field(
        None,
        gt=0,
        description="How far a node may be from the surface, in m. By default span / 100.",
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = (bool(self.nodes), bool(self.panels or self.members), bool(self.mesh))
        if given not in ((True, True, False), (False, False, True)):
            raise InputError(
                "its files are unclear",
                "Give `nodes` and `panels`, `nodes` and `members`, or only `mesh`.",
            )
        if self.find_panels and not (self.members or self.mesh):
            raise InputError("find_panels needs bars", "Give `members`.")
        return self

    @property
    def names(self) -> list[str]:
        return [name for name in (self.nodes, self.panels, self.members, self.mesh) if name]


class LoadsFile(Model):
    dome: FileName = Field(description="The dome's YAML file.")
    site: Site = Field(description="The design code and the wind at the site.")
    cp: SetName | Annotated[tuple[SetName, ...], Field(min_length=1)] = Field(
        "cfd", description="Where the pressure coefficients come from. Each gives a set of cases."
    )
    drum: WallName | None = Field(None, description="Load the drum by a design code.")
    compare: tuple[SourceName, ...] | None = Field(
        None, description="Sources to show beside it. By default the table and every code."
    )
    model: str | None = Field(
        None, pattern=r"^\w+$", description="Turbulence model of the run or the table."
    )
    grid: GridName | None = Field(None, description="Grid of the run. By default the study's.")
    equation: Literal["series", "sinusoidal"] = Field(
        "series", description="Which of the run's fitted equations."
    )
    table: FileName | None = Field(None, description="A table to use instead of the published one.")
    gust_factor: float | None = Field(
        None, gt=0, le=10, description="On the external pressure. By default the code's."
    )
    internal_pressure: Enclosure | Cpi | Annotated[tuple[Cpi, ...], Field(min_length=1)] = Field(
        "enclosed", description="An enclosure, one Cpi for both signs, or a list. GCpi for asce7."
    )
    directions: tuple[Degrees, ...] | None = Field(
        None,
        min_length=1,
        max_length=72,
        description="Where the wind blows to, in degrees from +x to +y. By default the dome's.",
    )
    wind_from: tuple[Compass, ...] | None = Field(
        None,
        min_length=1,
        max_length=72,
        description="Instead, where it comes from: like NW, or in degrees clockwise from north.",
    )
    north: Degrees = Field(90, description="Where north is, in degrees from +x to +y.")
    structure: StructureFiles | None = Field(None, description="For nodal forces.")

    @property
    def cp_names(self) -> tuple[str, ...]:
        return (self.cp,) if isinstance(self.cp, str) else self.cp

    @property
    def towards(self) -> tuple[float, ...] | None:
        """The directions that the file asks for, in either form."""
        if self.wind_from:
            return tuple(converted(bearing, self.north) for bearing in self.wind_from)
        return self.directions

    @field_validator("directions", mode="before")
    @classmethod
    def _no_compass(cls, directions: Any) -> Any:
        for each in directions if isinstance(directions, list) else ():
            if isinstance(each, str) and not is_number(each):
                raise InputError(
                    f"{quoted(each)} is not an angle from +x",
                    "Give compass bearings, from which the wind comes, like `wind_from: [N, SW]`.",
                )
        return directions

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.directions and self.wind_from:
            raise InputError("directions and wind_from both set the wind", "Give one of them.")
        if "alone" in self.cp_names and "cfd" not in self.cp_names:
            raise InputError(
                "`alone` goes beside a scene's own run", "Write `cp: [cfd, alone]`.", place="cp"
            )
        if "code" in self.cp_names and dome_code(self.site.code) is None:
            raise InputError(f"{self.site.code} has no Cp for domes", "Name a code.", place="cp")
        return self
