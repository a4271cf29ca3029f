"""What a loads file holds."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from cfdpipe.codes.registry import CODES, dome_code
from cfdpipe.codes.velocity.site import Site
from cfdpipe.codes.walls import WALLS
from cfdpipe.errors import InputError
from cfdpipe.files.numerals import is_number
from cfdpipe.files.tables.choices import DESCRIPTION, TablesKey
from cfdpipe.files.tables.columns import UNITS
from cfdpipe.files.text import quoted
from cfdpipe.files.units import Metres, SquareMetres
from cfdpipe.files.yaml.model import Model
from cfdpipe.geometry.scene.spec import Degrees
from cfdpipe.loads.cladding.spec import CladdingKeys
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
Shift = Annotated[Metres, Field(ge=-1e8, le=1e8)]
Height = Annotated[Metres, Field(ge=0)]
Cp = Annotated[float, Field(ge=-5, le=3)]
Text = Annotated[str, Field(min_length=1, max_length=300)]
GIVEN = "given"
"""The name of the set of cases whose A, B and C are the user's own."""


class ThreePoints(Model):
    A: Cp = Field(description="At the windward eave.")
    B: Cp = Field(description="At the apex.")
    C: Cp = Field(description="At the leeward eave.")
    source: Text | None = Field(None, description="Where they were read, for the sheet.")


class Opening(Model):
    theta: Degrees = Field(description="Where it is, in degrees from +x towards +y.")
    z: Height = Field(description="Of its middle, over the dome's foot.")
    area: SquareMetres = Field(gt=0)
    name: str | None = Field(None, min_length=1, max_length=40)


class StructureFiles(Model):
    nodes: FileName | None = Field(None, description="Table with columns id, x, y, z.")
    panels: FileName | None = Field(None, description="Table with columns n1, n2, n3, ...")
    members: FileName | None = Field(None, description="Table of bars, with columns n1, n2.")
    columns: TablesKey | None = Field(None, description=DESCRIPTION.format("{id: 1, n1: Start}"))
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
    turn: Degrees = Field(
        0, description="After the offset, turns the model about the dome's axis, from +x to +y."
    )
    tolerance: Metres | None = Field(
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
        if self.columns and self.mesh:
            remedy = "Remove it, or give tables as `nodes` with `panels` or `members`."
            raise InputError("a whole model has no columns to choose", remedy, place="columns")
        return self

    @property
    def names(self) -> list[str]:
        return [name for name in (self.nodes, self.panels, self.members, self.mesh) if name]


class LoadsFile(Model):
    dome: FileName = Field(description="The dome's YAML file, or a swept dome's name.")
    body: Text | None = Field(None, description="Another dome of its scene to load, by `name`.")
    site: Site = Field(description="The design code and the wind at the site.")
    cp: (
        SetName | ThreePoints | Annotated[tuple[SetName | ThreePoints, ...], Field(min_length=1)]
    ) = Field(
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
    openings: tuple[Opening, ...] = Field(
        (), max_length=20, description="Doors and vents, which set the internal pressure."
    )
    leakage: float = Field(0, ge=0, le=0.1, description="The open share of the rest of the skin.")
    cladding: CladdingKeys | None = Field(None, description="For an estimate of its peaks.")
    cuts: tuple[Height, ...] = Field(
        (), max_length=50, description="Heights over the foot at which to give the resultants."
    )
    units: Literal["si", "us"] | None = Field(
        None, description="Of the terminal and the sheet. By default those of the model's forces."
    )
    project: Annotated[dict[Text, Text], Field(max_length=12)] | None = Field(
        None, description="The sheet's title block: a name, or any labels with their text."
    )

    @property
    def _cp_list(self) -> tuple[str | ThreePoints, ...]:
        return self.cp if isinstance(self.cp, tuple) else (self.cp,)

    @property
    def cp_names(self) -> tuple[str, ...]:
        return tuple(each if isinstance(each, str) else GIVEN for each in self._cp_list)

    @property
    def three_points(self) -> ThreePoints | None:
        return next((each for each in self._cp_list if isinstance(each, ThreePoints)), None)

    def cp_with(self, name: str) -> str:
        """Return the line of YAML that adds a source to the file's own."""
        listed = ("{A: ...}" if each == GIVEN else each for each in (*self.cp_names, name))
        return f"`cp: [{', '.join(listed)}]`"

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

    @field_validator("cladding", mode="before")
    @classmethod
    def _with_defaults(cls, cladding: Any) -> Any:
        """Take `cladding: true` as asking for it with every key at its default."""
        return {True: {}, False: None}[cladding] if isinstance(cladding, bool) else cladding

    @field_validator("project", mode="before")
    @classmethod
    def _as_text(cls, project: Any) -> Any:
        """Take a lone name as the project's, and a revision such as 1.2 or a date as text."""
        if project is None or isinstance(project, list):
            return project
        entries = project if isinstance(project, dict) else {"project": project}
        return {
            str(label): text if isinstance(text, dict | list) else str(text)
            for label, text in entries.items()
            if text is not None
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.cp_names.count(GIVEN) > 1:
            raise InputError("A, B and C are given twice", "Use a file for each.", place="cp")
        if self.leakage and not self.openings:
            raise InputError(
                "it has no effect without openings", "Add `openings`.", place="leakage"
            )
        names = [opening.name for opening in self.openings if opening.name]
        if len(set(names)) < len(names):
            raise InputError("two have the same name", "Rename one.", place="openings")
        if self.directions and self.wind_from:
            raise InputError("directions and wind_from both set the wind", "Give one of them.")
        if "alone" in self.cp_names and "cfd" not in self.cp_names:
            raise InputError(
                "`alone` goes beside a scene's own run", "Write `cp: [cfd, alone]`.", place="cp"
            )
        if "code" in self.cp_names and dome_code(self.site.code) is None:
            raise InputError(f"{self.site.code} has no Cp for domes", "Name a code.", place="cp")
        return self
