"""A case's summary.json as a typed model. docs/results.md gives the meaning of each key."""

from math import nan
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from cfdpipe.foam.method import MESHER_METHODS

Extremes = dict[str, dict[str, float]]
"""Each region's highest mean Cp as `max`, and its lowest as `min`."""
Status = Literal["converged", "oscillating", "unconverged"]
QUANTITIES = ("A", "B", "C", "drag", "uplift")


class Stored(BaseModel):
    """A part of a stored file. It keeps the keys that a later release may add."""

    model_config = ConfigDict(frozen=True, extra="allow", defer_build=True)

    def as_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)


class Coefficients(Stored):
    """The figures of one flow. An empty domain has none, and they are then NaN."""

    A: float = nan
    B: float = nan
    C: float = nan
    drag: float = nan
    uplift: float = nan
    cp_min: float = nan

    def figure(self, name: str) -> float:
        """Return a figure by its key, for a loop over several."""
        return getattr(self, name)


class SecondState(Coefficients):
    status: Status
    rms: float
    """The difference in Cp from the first state."""


class Mesh(Stored):
    """The figures of mesh.json."""

    mesher: str
    """The mesher's key in MESHER_METHODS."""
    cells: int = 0
    max_non_orthogonality: float = nan
    max_skewness: float = nan
    blockage: float = nan
    layer_coverage: float = 1.0
    """The share of the dome that got its thin wall cells."""
    neighbours_coverage: dict[str, float] = {}
    """The same share for each other dome's patch."""
    details: bool = True
    """False if snappyHexMesh could not refine toward tips and edges."""

    @property
    def is_snapped(self) -> bool:
        return self.mesher in MESHER_METHODS and self.mesher != "structured"


class Provenance(Stored):
    name: str
    file: str
    dome: dict[str, Any]
    geometry: str
    wind: dict[str, Any]
    ground_roughness: float | None
    model: str
    grid: str
    method: int
    solver: dict[str, Any] = {}
    unsteady: dict[str, Any] | None = None
    numerics: str = ""
    versions: dict[str, str] = {}


class Statistics(Stored):
    """The statistics of one coefficient over an unsteady run's record."""

    error: float
    rms: float
    rms_error: float
    peak_min: float | None
    peak_min_error: float | None
    peak_max: float | None
    peak_max_error: float | None


class Gusts(Stored):
    intensities: tuple[float, float, float]
    lengths: tuple[float, ...]
    seed: int


class Peaks(Stored):
    duration: float
    averaging_time: float


class UnsteadyRun(Stored):
    """What an unsteady run adds. Its times are in span / U_ref, which is `time_unit` seconds."""

    time_unit: float
    time_step: float
    start_up: float
    start_up_ended: bool
    duration: float
    peaks: Peaks | None
    gusts: Gusts | None
    core_minutes: float
    not_validated: tuple[str, ...]
    coefficients: dict[str, Statistics] = {}
    strouhal: float | None = None
    strouhal_error: float | None = None


class Body(Stored):
    label: str
    force: tuple[float, float, float] | None
    """The force over the velocity pressure, in m². A body without faces in the mesh has none."""


class Summary(Coefficients):
    status: Status
    iterations: int
    retried: bool
    cells: int
    mesh: Mesh
    provenance: Provenance
    unsteady: UnsteadyRun | None = None

    cp_max: float = nan
    side: float = 0.0
    friction_drag: float | None = None
    extremes: Extremes = {}
    extremes_off_edges: Extremes = {}
    """The extremes without the faces at sharp edges. Only a run that seems unphysical has them."""
    stagnation_cp: float = 1.0
    """The stagnation Cp of the wind and its turbulence at the highest face."""
    unphysical_areas: dict[str, dict[str, float]] = {}
    """The area in m² on which each of `extremes_off_edges` has passed its bound."""
    surface_area: float = nan
    separation: float | None = None
    spread: dict[str, float] | None = None
    remaining_error: dict[str, float] | None = None
    second_state: SecondState | None = None
    y_plus: dict[str, float] | None = None
    openfoam_forces: dict[str, float] | None = None

    u_ref: float = nan
    reynolds: float = nan
    frontal_area: float = nan
    footprint_area: float = nan
    foot: float = 0.0
    eave_height: float = nan
    """The eave's height over the ground, in m."""
    tip_radius: float | None = None
    plan: str = ""
    bodies: dict[str, Body] = {}
    domes: tuple[str, ...] = ()
    """The scene's other domes that have results of their own, in `domes/`."""
    body: str = ""
    """The dome's name, if this is such a result."""
    lacks_search: bool = False
    """Whether such a dome may have a second steady state, for which it was not searched."""

    @property
    def has_dome(self) -> bool:
        """False for an empty domain."""
        return not self.model_fields_set.isdisjoint(QUANTITIES)

    @property
    def unsteady_run(self) -> UnsteadyRun:
        """`unsteady`, for code that is only given unsteady runs."""
        assert self.unsteady is not None
        return self.unsteady

    def swing(self, name: str) -> float:
        """Return the standard deviation of a coefficient, or of `cp`, over the last iterations."""
        return self.spread[name] if self.spread else 0.0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        needed = {*QUANTITIES, "cp_min", "cp_max", "u_ref", "frontal_area", "footprint_area"}
        if self.has_dome and (missing := sorted(needed - self.model_fields_set)):
            raise ValueError(f"it lacks {missing[0]}")
        return self
