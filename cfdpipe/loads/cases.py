"""Load cases: each pattern of Cp with each internal pressure, from each direction."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from cfdpipe.arrays import Floats
from cfdpipe.codes.compare import without_drum
from cfdpipe.codes.velocity.pressure import VelocityPressure
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.shape import scene_key
from cfdpipe.loads.design import Design, Resultant
from cfdpipe.loads.job import Job
from cfdpipe.loads.sources.patterns import CpField, Source
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.placement import Placement
from cfdpipe.loads.structure.tributary import Tributary

MEASURES: dict[str, Callable[[Resultant], float]] = {
    "shear": lambda resultant: resultant.shear,
    "uplift": lambda resultant: float(resultant.force[2]),
    "overturning": lambda resultant: resultant.overturning,
}
"""The figures by which a case governs."""


@dataclass(frozen=True, eq=False)
class LoadCase:
    """In the frame of a wind along +x."""

    source: Source
    field: CpField
    cpi: float
    pressure: Floats
    """In Pa, on the faces of the field's surface."""
    whole: Resultant
    """On all that the source covers."""
    dome: Resultant
    """On the dome above the eave."""
    finial: Resultant
    """The part of both that a run has on a finial's side, over the apex."""

    @property
    def drum(self) -> Resultant:
        return self.whole - self.dome

    @property
    def neglects_roof_shear(self) -> bool:
        return bool(self.source.least_shear and self.dome.force[0] < 0)

    @property
    def stated(self) -> Resultant:
        """The whole, less an upwind shear on the roof where the code forbids counting on it."""
        if not self.neglects_roof_shear:
            return self.whole
        return replace(self.whole, force=self.whole.force - self.dome.force * [1, 0, 0])

    @property
    def name(self) -> str:
        return self.name_in(self.field.wind)

    def name_in(self, wind: str) -> str:
        parts = wind, self.source.label, self.field.case, f"cpi{self.cpi:+g}"
        return "_".join(filter(None, parts))


@dataclass(frozen=True, eq=False)
class NodalCase:
    """In N, in the structure's axes."""

    case: LoadCase
    direction: float
    forces: Floats
    resultant: Resultant
    integrated: Resultant
    """Of the pressure on the dome itself, less any finial, found without the structure."""
    mismatch: float

    @property
    def name(self) -> str:
        return self.case.name_in(f"wind{self.direction:g}")


@dataclass(frozen=True, eq=False)
class NodalLoads:
    structure: Structure
    placement: Placement
    tributary: Tributary
    cases: tuple[NodalCase, ...]
    force_unit: str
    """Of the deck."""
    warnings: tuple[str, ...] = ()
    """All of the job's, to stand at the head of each deck."""

    @property
    def unit(self) -> str:
        """In which the model is drawn."""
        return self.structure.header_unit or self.placement.unit

    @property
    def points(self) -> Floats:
        """The nodes in m from the centre of the dome's foot, in the structure's axes."""
        return self.tributary.points @ self.placement.upright


@dataclass(frozen=True, eq=False)
class Loads:
    job: Job
    dome: Dome
    velocity: VelocityPressure
    design: Design
    directions: tuple[float, ...]
    sets: tuple[Source, ...]
    """The sources of the cases."""
    compared: tuple[Source, ...]
    """Those that the file names, as they are without a code's drum."""
    bodies: tuple[Source, ...]
    """The site's code, or else the first source, on each code's drum."""
    cases: tuple[LoadCase, ...]
    nodal: NodalLoads | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    """Whatever may make the loads too low, or mistaken."""


def load_cases(sources: Iterable[Source], design: Design, dome: Dome) -> tuple[LoadCase, ...]:
    cases, fields = [], [(source, field) for source in sources for field in source.fields]
    for source, field in fields:
        whole = field.surface
        upper = whole if dome.meridian is None else without_drum(whole, dome.meridian)
        on_finial = (whole.centres[:, 2] > dome.height) & (abs(whole.normals[:, 2]) < 0.5)
        on_finial &= bool(scene_key(dome.shape, "finial"))
        for cpi in design.internal_pressure:
            pressure = design.pressure(whole.cp, cpi)
            resultants = (
                Resultant.of_pressure(whole, pressure),
                Resultant.of_pressure(upper, design.pressure(upper.cp, cpi)),
                Resultant.of_pressure(whole, pressure * on_finial),
            )
            cases.append(LoadCase(source, field, cpi, pressure, *resultants))
    return tuple(cases)


def governing(cases: Sequence[LoadCase], measure: str) -> LoadCase:
    """The first of those whose own pressures give the most, rounding errors apart."""
    sizes = [MEASURES[measure](case.whole) for case in cases]
    most = max(sizes) - 1e-6 * abs(max(sizes))
    return next(case for case, size in zip(cases, sizes, strict=True) if size >= most)
