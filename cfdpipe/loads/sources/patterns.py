"""Cp over a dome from a CFD run, its fitted equation, the atlas, the published table or a code."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.atlas.cover import atlases_for
from cfdpipe.atlas.estimate import Estimation
from cfdpipe.atlas.store import shipped_atlases
from cfdpipe.codes.cap import Cap, Pattern, spherical_cap
from cfdpipe.codes.compare import without_drum
from cfdpipe.codes.published import POINTS, dome_coefficients
from cfdpipe.codes.registry import CODES, DOME_RULES, code_patterns, dome_code, dome_edition_notes
from cfdpipe.codes.three_point import CASE_B_ANGLE, along_arc, cases_a_and_b
from cfdpipe.codes.walls import Wall
from cfdpipe.equation.series import SeriesFit
from cfdpipe.equation.sinusoidal import sinusoidal_cp
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.outline import Outline
from cfdpipe.loads.spec import GIVEN, ThreePoints
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.status import STATUSES
from cfdpipe.pressure.surface import Surface, azimuth
from cfdpipe.simulation.directions import Bearing
from cfdpipe.uncertainty.bars import rounded_up
from cfdpipe.uncertainty.steady_limits import lee_cautions
from cfdpipe.wind.inflow import ROUGHNESS_PER_SPAN, Inflow
from cfdpipe.wind.spec import Wind

FULL_SCALE = 5e7
"""A Reynolds number that the atlas covers."""
SECTORS = 240
ENOUGH = 0.95
"""A force that is less than this share of another falls short of it."""
CpFunction = Callable[[Floats], Floats]
TITLES = {
    "cfd": "CFD",
    "equation": "Fitted equation",
    "alone": "CFD of the dome alone",
    "atlas": "CFD atlas",
    "table": "CFD table",
    GIVEN: "The user's A, B and C",
    **CODES,
}


@dataclass(frozen=True, eq=False)
class CpField:
    """One pattern of Cp, in a wind along +x."""

    case: str
    surface: Surface
    """The faces that the source covers, to integrate over."""
    at: CpFunction
    direction: float | None = None
    """The only wind direction that it holds for, if the dome does not look the same from all."""
    wind: str = ""
    """The wind direction's part in the names of cases, if there are several directions."""
    second_state: CpFunction | None = None
    """`at` for the run's other steady state, if it has one."""

    @property
    def name(self) -> str:
        return "_".join(filter(None, (self.wind, self.case)))

    def towards(self, direction: float, named: bool) -> "CpField":
        return replace(self, direction=direction, wind=f"wind{direction:g}" if named else "")


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    title: str
    fields: tuple[CpField, ...] = ()
    covers_drum: bool = False
    status: str | None = None
    """The status of the CFD runs behind this source."""
    notes: tuple[str, ...] = ()
    reason: str = ""
    """Why it does not apply; it then has no fields."""
    warnings: tuple[str, ...] = ()
    basis: str = ""
    """Where its Cp comes from, for the calculation sheet."""
    label: str = ""
    """The source's part in the names of cases. The first source has none."""
    wall: Wall | None = None
    """The code's fit that gives the drum its Cp, if one does."""
    least_shear: str | None = None
    """The clause, if one applies, by which the roof may not lessen the drum's shear."""
    for_drum: bool = False
    """Whether it gives the dome itself nothing that another source does not."""

    def in_each(self, directions: Sequence[float]) -> "Source":
        """Return this source with a field for each direction, as a scene's runs have."""
        fields = (
            field.towards(direction, len(directions) > 1)
            for direction in directions
            for field in self.fields
            if field.direction in (None, direction)
        )
        return replace(self, fields=tuple(fields))


def code_source(code: str, dome: Dome, as_if_alone: bool = False) -> Source:
    """Return a code's Cp. No code covers a scene, but its dome may be taken `as_if_alone`."""
    _require_round(dome, "the codes")
    cap = spherical_cap(dome.outline) if as_if_alone else _lone_cap(dome)
    return Source(
        code,
        TITLES[code] + (" (as if alone)" if len(dome.scene) > 1 else ""),
        _fields(code_patterns(code, cap), dome),
        notes=dome_edition_notes(code),
        basis=f"design code, at rise / span {cap.rise_ratio:.3g} and drum / span "
        f"{cap.drum_ratio:.3g}: {DOME_RULES[code].source}",
    )


def given_source(points: ThreePoints, code: str, dome: Dome, as_if_alone: bool) -> Source:
    """Spread the user's own A, B and C over the dome. Under ASCE 7 they give its two cases."""
    _require_round(dome, "A, B and C")
    cap = spherical_cap(dome.outline) if as_if_alone else _lone_cap(dome)
    values, spread = (points.A, points.B, points.C), "linear along the arc"
    patterns = [along_arc(cap, *values)]
    if dome_code(code) == "asce7":
        patterns = cases_a_and_b(cap, *values)
        spread += f", and in case B constant up to {CASE_B_ANGLE:g}°"
    return Source(
        GIVEN,
        TITLES[GIVEN] + (" (as if alone)" if len(dome.scene) > 1 else ""),
        _fields(patterns, dome),
        basis=f"given by the user, from {points.source or 'a source that is not stated'}: "
        f"A = {points.A:+g}, B = {points.B:+g}, C = {points.C:+g}, for rise / span "
        f"{cap.rise_ratio:.3g} and drum / span {cap.drum_ratio:.3g}; {spread}",
    )


def table_source(table: Path, model: str, dome: Dome) -> Source:
    _require_round(dome, "the published tables")
    cap = _lone_cap(dome)
    found = dome_coefficients(cap.rise_ratio, cap.drum_ratio, model, table)
    values = ", ".join(
        f"{p} = {getattr(found, p):+.2f} ± {getattr(found, f'{p}_uncertainty'):.2f}" for p in POINTS
    )
    fields = _fields([along_arc(cap, found.A, found.B, found.C)], dome)
    lee = lee_cautions(0.0)  # the table gives the drum no Cp
    return Source(
        "table",
        _title("table", found.status, found.model),
        fields,
        status=found.status,
        notes=(f"The table gives {values}.",),
        warnings=(*found.warnings, _error_of_straight_lines(fields[0].surface, dome), *lee),
        basis=f"simulation: {table.name}, at rise / span {cap.rise_ratio:.3g} and drum / span "
        f"{cap.drum_ratio:.3g}; linear along the arc between A, B and C, as in EN 1991-1-4",
    )


def _error_of_straight_lines(lines: Surface, dome: Dome) -> str:
    """Say how far the table's Cp is from the atlas's whole surface, in the same terrain."""
    z0 = ROUGHNESS_PER_SPAN * dome.span
    lead = "The table's Cp runs in straight lines between A, B and C."
    remedy = "`cp: atlas` and `cp: cfd` give the real distribution."
    try:
        wind = Inflow(Wind(z0=z0), dome.height, FULL_SCALE * Wind().viscosity / dome.span, z0)
        estimation = Estimation.of(shipped_atlases(), dome, wind)
    except OutOfRangeError:
        return f"{lead} That misses the suction's real shape, and so the forces. {remedy}"
    whole = without_drum(estimation.surface, estimation.panels.outline)
    error = surface_rms(lines.cp - estimation.cp_at(lines.centres), lines.areas)
    footprint = estimation.summary["footprint_area"]
    (shear, _, uplift), (true_shear, _, true_uplift) = (
        s.force() / footprint for s in (lines, whole)
    )
    excess = uplift / true_uplift - 1
    status = "" if estimation.status == "converged" else f" (partly from {estimation.status} runs)"
    return (
        f"{lead} On this dome that is {error:.2f} RMS from the atlas's whole surface{status}. "
        f"Above the eave it gives {abs(excess):.0%} {'more' if excess > 0 else 'less'} "
        f"uplift, and a shear of {shear:z.3f} where the atlas has {true_shear:z.3f}, both over q "
        f"times the footprint. {remedy}"
    )


def atlas_source(study: Path, dome: Dome, z0: float, speed: float) -> Source:
    """Return the atlas's Cp in the site's terrain, whatever wind the dome's file names."""
    _require_round(dome, "loads from an atlas")  # it holds one wind direction
    inflow = Inflow(Wind(z0=z0), dome.height, speed, z0)
    estimation = Estimation.of(atlases_for(study), dome, inflow)
    summary = estimation.summary
    drag, uplift = (
        f"{summary[name]:.2f} ± {rounded_up(summary['uncertainty'][name]):.2f}"
        for name in ("drag", "uplift")
    )
    note = (
        f"The atlas was read at the site's roughness length, {z0:g} m. It gives the coefficients "
        f"{drag} for drag and {uplift} for uplift, before the turbulence model's error."
    )
    return Source(
        "atlas",
        _title("atlas", estimation.status, summary["provenance"]["model"]),
        (CpField("", estimation.surface, estimation.cp_at),),
        covers_drum=True,
        status=estimation.status,
        notes=(note,),
        warnings=(*summary["cautions"], *lee_cautions(dome.drum_height / dome.span)),
        basis=f"simulation: interpolated between the atlas's steady runs, at z0 = {z0:g} m",
    )


def cfd_source(results: Mapping[Bearing, Result], run: str, dome: Dome) -> Source:
    """Return the runs' Cp for each wind direction. A lone round dome has one field for all."""
    if dome.has_directions:
        fields = _seen_from(results, dome.foot)
    else:
        first = next(iter(results.values()))
        other = first.second_state.cp_at if first.second_state else None
        fields = [CpField("", first.surface, first.cp_at, second_state=other)]
    source = _run_source("cfd", fields, results.values(), run)
    on_dome = "The loads are on the dome and not on the other bodies, with z from its foot."
    return replace(source, notes=(on_dome,)) if len(dome.scene) > 1 else source


def alone_source(results: Mapping[Bearing, Result], run: str) -> Source:
    """Return the Cp from the runs of a scene's dome on open ground."""
    return _run_source("alone", _seen_from(results, 0.0), results.values(), run)


def _seen_from(results: Mapping[Bearing, Result], foot: float) -> list[CpField]:
    """Each run's field in its direction's wind, with z from the dome's foot."""
    lift = np.array([0, 0, foot])

    def field(flip: Floats, result: Result) -> CpField:
        faces = result.surface
        surface = replace(faces, centres=faces.centres * flip - lift, normals=faces.normals * flip)
        state = result.second_state
        other = (lambda at: state.cp_at(at * flip + lift)) if state else None
        return CpField("", surface, lambda at: result.cp_at(at * flip + lift), second_state=other)

    return [field(b.flip, run).towards(b.direction, len(results) > 1) for b, run in results.items()]


def equation_source(fit_file: Path, form: str, result: Result, run: str, dome: Dome) -> Source:
    if dome.has_directions:
        raise OutOfRangeError("the equations cover lone domes of revolution only", "Use `cp: cfd`.")
    cp, rmse = _read_equation(fit_file, form, dome.height)
    fitted = result.surface.with_cp(cp(result.surface.centres))
    note = f"The {form} equation is {rmse:.2f} RMS in Cp from the run that it was fitted to."
    ours, runs = fitted.force(), result.surface.force()
    warnings = tuple(
        f"The {form} equation gives only {ours[axis] / runs[axis]:z.0%} of the {name} of the run "
        "that it was fitted to. Use `cp: cfd`."
        for axis, name in ((0, "shear"), (2, "uplift"))
        if runs[axis] > 0.01 * np.linalg.norm(runs) and ours[axis] < ENOUGH * runs[axis]
    )
    source = _run_source("equation", [CpField("", fitted, cp)], [result], f"{form}, {run}")
    return replace(source, notes=(note,), warnings=warnings)


def _run_source(
    name: str, fields: Sequence[CpField], results: Collection[Result], run: str
) -> Source:
    status = max((result.status for result in results), key=STATUSES.index)
    folders = dict.fromkeys("/".join(result.folder.parts[-5:]) for result in results)
    basis = f"simulation: the mean Cp in {', '.join(folders)}"
    return Source(name, _title(name, status, run), tuple(fields), True, status, basis=basis)


def _require_round(dome: Dome, sources: str) -> None:
    if dome.form:
        raise OutOfRangeError(f"{sources} are for round domes only")


def _lone_cap(dome: Dome) -> Cap:
    if len(dome.scene) > 1:
        raise OutOfRangeError("the codes and the table cover lone domes on the ground only")
    return spherical_cap(dome.outline)


def _title(name: str, status: str, detail: str) -> str:
    return f"{TITLES[name]} ({detail}{'' if status == 'converged' else ', ' + status})"


def _fields(patterns: Sequence[Pattern], dome: Dome) -> tuple[CpField, ...]:
    assert isinstance(dome.outline, Outline)  # spherical_cap has seen to that
    faces = without_drum(Surface.of_outline(dome.outline, sectors=SECTORS), dome.outline)
    functions = {pattern.case: partial(pattern.at, span=dome.span) for pattern in patterns}
    return tuple(
        CpField(case, faces.with_cp(at(faces.centres)), at) for case, at in functions.items()
    )


def _read_equation(path: Path, form: str, height: float) -> tuple[CpFunction, float]:
    """The equation as a function of points, and its RMS error."""
    try:
        fit = json.loads(path.read_text(encoding="utf-8"))
        series = SeriesFit.from_dict(fit["series"]) if form == "series" else None

        def cp(points: Floats) -> Floats:
            theta, h = azimuth(points), points[:, 2] / height
            if series is None:
                return sinusoidal_cp(fit["coefficients"], theta, h)
            return series.cp(theta, h, np.hypot(points[:, 0], points[:, 1]) / series.radius)

        if np.isfinite(cp(np.array([[0.0, 0.0, height]]))).all():
            return cp, float(series.rmse if series else fit["rmse"])
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(
        f"there is no usable {form} equation in it", "Delete it and run snakemake again.", file=path
    )
