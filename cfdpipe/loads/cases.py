"""Load cases: each pattern of Cp with each internal pressure, from each direction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.cap import above_eave
from cfdpipe.codes.velocity.pressure import VelocityPressure
from cfdpipe.files.units import Units
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.cladding.estimate import Cladding
from cfdpipe.loads.cuts import Cut, resultant_above
from cfdpipe.loads.design import Design, Resultant
from cfdpipe.loads.fittings import cp_without_post, drag_on
from cfdpipe.loads.job import Job
from cfdpipe.loads.openings import Balance, Openings
from cfdpipe.loads.sources.drum import DRUM_ONLY
from cfdpipe.loads.sources.patterns import CpField, Source
from cfdpipe.loads.structure.model import SapStyle, Structure
from cfdpipe.loads.structure.placement import Placement
from cfdpipe.loads.structure.tributary import Tributary
from cfdpipe.pressure.status import STATUSES
from cfdpipe.uncertainty.caution import Caution

MEASURES: dict[str, Callable[[Resultant], float]] = {
    "shear": lambda resultant: resultant.shear,
    "uplift": lambda resultant: float(resultant.force[2]),
    "downforce": lambda resultant: max(0.0, -float(resultant.force[2])),
    "overturning": lambda resultant: resultant.overturning,
    "torsion": lambda resultant: abs(float(resultant.moment[2])),
}
"""The figures by which a case governs."""
MOMENTS = ("overturning", "torsion")
SAP_FORCES = {"N": "N", "kN": "KN", "MN": "KN", "kgf": "Kgf", "tonf": "Tonf"}
SAP_FORCES |= {"lbf": "lb", "lb": "lb", "kip": "Kip"}
"""SAP2000's name for each `force_unit`, or for the nearest that it has."""


@dataclass(frozen=True, eq=False)
class LoadCase:
    """One pattern of Cp with one internal pressure, in the frame of a wind along +x."""

    source: Source
    field: CpField
    cpi: float
    pressure: Floats
    """In Pa, on the faces of the field's surface."""
    whole: Resultant
    """The resultant on all that the source of Cp covers."""
    dome: Resultant
    """The resultant on the dome above the eave."""
    fittings: Resultant
    """The part of both that is the drag of a finial and an ornament."""
    openings: str = ""
    """The states of the openings that give its Cpi, if they do."""

    @property
    def drum(self) -> Resultant:
        return self.whole - self.dome

    @property
    def roof_shear(self) -> float:
        """The shear along the wind from the pressure above the eave."""
        return float(self.dome.force[0] - self.fittings.force[0])

    @property
    def neglects_roof_shear(self) -> bool:
        return bool(self.source.least_shear and self.roof_shear < 0)

    @property
    def stated(self) -> Resultant:
        """The resultant, less an upwind shear on the roof where the code forbids counting on it."""
        if not self.neglects_roof_shear:
            return self.whole
        return replace(self.whole, force=self.whole.force - [self.roof_shear, 0, 0])

    @property
    def name(self) -> str:
        return self.name_in(self.field.wind)

    def name_in(self, wind: str) -> str:
        parts = wind, self.source.label, self.field.case, f"cpi{self.cpi:+g}"
        return "_".join(filter(None, parts))


@dataclass(frozen=True, eq=False)
class NodalCase:
    """The nodal forces of a load case in one wind, in N and in the structure's axes."""

    case: LoadCase
    direction: float
    forces: Floats
    resultant: Resultant
    integrated: Resultant
    """The resultant of the wind on the dome, found without the structure."""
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
    """The unit of force in the exported model files."""
    top_nodes: tuple[str, ...] = ()
    """The ids of the nodes that carry a finial or an ornament."""
    warnings: tuple[str, ...] = ()
    """All of the job's, to stand at the head of each deck."""

    @property
    def unit(self) -> str:
        """The unit of length in which the model is drawn."""
        return self.structure.header_unit or self.placement.unit

    @property
    def sap_units(self) -> str:
        """The units of loads.s2k: a SAP2000 model's own, or else the nearest to the deck's."""
        if self.structure.sap_style.units != SapStyle.units:
            return self.structure.sap_style.units
        force = SAP_FORCES[self.force_unit]
        if force in ("lb", "Kip"):
            return f"{force}, {'in' if self.unit == 'in' else 'ft'}, F"
        keeps_length = force != "N" and self.unit in ("mm", "cm")
        return f"{force}, {self.unit if keeps_length else 'm'}, C"

    @property
    def is_imperial(self) -> bool:
        """Whether the model takes its loads in pounds or kips."""
        return self.sap_units.lower().startswith(("lb", "kip"))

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
    """The sources that the loads file names, as they are without a code's drum."""
    bodies: tuple[Source, ...]
    """The site's code, or else the first source, on each code's drum."""
    cases: tuple[LoadCase, ...]
    nodal: NodalLoads | None
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    """Whatever may make the loads too low, or mistaken."""
    units: Units
    """The units of the terminal and the sheet."""
    eave: Cut
    cuts: tuple[Cut, ...]
    openings: Openings | None
    balances: tuple[Balance, ...]
    """The internal pressures that the openings give, in the directions of the cases."""
    cladding: Cladding | None

    @property
    def status(self) -> str | None:
        """The worst status of the CFD runs behind the cases, if there are any."""
        statuses = [source.status for source in self.sets if source.status]
        return max(statuses, key=STATUSES.index, default=None)

    @property
    def foot(self) -> Cut:
        return Cut(0.0, {case.name: case.whole for case in self.cases})


def load_cases(sources: Iterable[Source], design: Design, dome: Dome) -> tuple[LoadCase, ...]:
    """Return a case for each pattern of Cp with each of the design's internal pressures."""
    return tuple(
        _case(source, field, cpi, design, dome)
        for source in sources
        for field in source.fields
        for cpi in design.internal_pressure
    )


def opening_cases(balances: Iterable[Balance], design: Design, dome: Dome) -> Iterator[LoadCase]:
    """Yield a case for each distinct Cpi that the openings give.

    A state with one opening alone open gives a case only if its Cpi is the highest or the lowest.
    """
    for each in balances:
        field = each.field
        if field.direction is None:
            field = field.towards(each.direction, named=True)
        states: dict[float, list[str]] = {}
        for state, cpi in each.cpi.items():
            states.setdefault(design.of_openings(cpi), []).append(state)
        for cpi, names in states.items():
            is_between = names[0].startswith("only ") and min(states) < cpi < max(states)
            if not (is_between or cpi in design.internal_pressure):
                yield _case(each.source, field, cpi, design, dome, " or ".join(names))


def _case(
    source: Source, field: CpField, cpi: float, design: Design, dome: Dome, openings: str = ""
) -> LoadCase:
    faces, fittings = field.surface, drag_on(design.fittings, dome)
    pressure = design.pressure(cp_without_post(faces, dome), cpi)
    pressure = on_bare_skin(pressure, turn(faces.centres, field.direction or 0), dome)
    is_upper = above_eave(faces.centres, dome.meridian) if dome.meridian else True
    whole, upper = (Resultant.of_pressure(faces, p) for p in (pressure, pressure * is_upper))
    return LoadCase(
        source, field, cpi, pressure, whole + fittings, upper + fittings, fittings, openings
    )


def on_bare_skin(pressure: Floats, points: Floats, dome: Dome) -> Floats:
    """Return the pressure at points in the dome's axes, with none on a drum's covered part."""
    return np.where(dome.cover.hides(points), 0.0, pressure) if dome.cover else pressure


def without_repeats(cases: Iterable[LoadCase]) -> tuple[tuple[LoadCase, ...], list[str]]:
    """Return the cases whose pressures repeat no earlier one's, and a note on the others."""
    kept: list[LoadCase] = []
    repeats = []
    for case in cases:
        if earlier := next((other for other in kept if _alike(case, other)), None):
            repeats.append(f"{case.name} repeats {earlier.name}")
        else:
            kept.append(case)
    return tuple(kept), [f"Left out: {'; '.join(repeats)}."] * bool(repeats)


def _alike(one: LoadCase, other: LoadCase) -> bool:
    return (
        (one.cpi, one.field.direction) == (other.cpi, other.field.direction)
        and one.pressure.shape == other.pressure.shape
        and np.allclose(one.pressure, other.pressure, rtol=0, atol=1e-3)
    )


def cut_at(z: float, cases: Sequence[LoadCase], dome: Dome) -> Cut:
    """Return the cases' resultants above z. The drumonly cases are no loads for the dome itself."""
    eave = dome.drum_height
    cases = [case for case in cases if z < eave or case.source.name != DRUM_ONLY]
    above = (resultant_above(case.field.surface, case.pressure, z, eave) for case in cases)
    return Cut(z, {c.name: own + c.fittings.about(z) for c, own in zip(cases, above, strict=True)})


def governing(cases: Sequence[LoadCase], measure: str, cut: Cut | None = None) -> LoadCase:
    """Return the first case that gives the most, rounding errors apart, at the foot or a cut."""
    cases = [case for case in cases if cut is None or case.name in cut.resultants]
    sizes = [MEASURES[measure](cut.resultants[c.name] if cut else c.whole) for c in cases]
    most = max(sizes) - 1e-6 * abs(max(sizes))
    return next(case for case, size in zip(cases, sizes, strict=True) if size >= most)
