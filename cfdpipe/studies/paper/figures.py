"""A paper's figures, each with its file's name and its caption."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.rings import RING_HEIGHTS, THETA, ring_points
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.report.charts import Panel, Series
from cfdpipe.report.colours import CpScale
from cfdpipe.report.dome import meridian_panel, ring_panels
from cfdpipe.report.fluctuations import ALPHA_LABEL
from cfdpipe.report.paper.column import Figure, column_chart
from cfdpipe.report.paper.contours import MOST_TILES, contour_sheet
from cfdpipe.report.paper.shapes import mesh_figure, outlines_figure
from cfdpipe.report.scenes.bodies import centre_sections
from cfdpipe.report.zones.sheet import LETTERS, zones_note
from cfdpipe.report.zones.sketch import zones_sketch
from cfdpipe.simulation.cautions import flagged
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.chapter import doubts
from cfdpipe.studies.paper.checks import INFLOW_NOTE, Checks
from cfdpipe.studies.paper.zones import sketched_place
from cfdpipe.studies.sweeps.analysis import curve_series
from cfdpipe.studies.sweeps.solved import Place, SolvedSweep
from cfdpipe.studies.validation.analysis import measured_panel
from cfdpipe.studies.verification.analysis import PROFILE_HEIGHTS
from cfdpipe.validation.measurements import Measurement

MOST_CURVES = 6
"""More could not be told apart. The others are drawn faint."""
GREY = -1
FROM_THE_LEFT = "The wind comes from the left."
ONE_AT_A_TIME = "Each key changes in turn, with the others at their middle values."


class Plate(NamedTuple):
    name: str
    figure: Figure
    caption: str


def plates(solved: SolvedSweep, checks: Checks) -> Iterator[Plate]:
    """Yield one at a time, since each holds much memory until it is saved."""
    yield from _shapes(solved)
    yield from _contours(solved)
    yield from _overlays(solved)
    for key in _varied(solved):
        yield from _against(solved, key)
    if len(solved.models) > 1:
        yield _models(solved)
    yield _equation(solved)
    yield from _checks(checks)


def measured_plate(name: str, test: Measurement, runs: Mapping[str, Result]) -> Plate:
    panel, taps = measured_panel(name, test, runs)
    misses = {flagged(run, model): run.cp_at(taps.points) - taps.cp for model, run in runs.items()}
    errors = (f"{np.sqrt(np.mean(own**2)):.2f} with {model}" for model, own in misses.items())
    summary = next(iter(runs.values())).summary
    caption = (
        f"Cp from {test.source} ({test.kind}), against runs of that dome in its own wind, at Re = "
        f"{summary.reynolds:.2g} on the {summary.provenance.grid} grid. The RMS difference is "
        f"{', and '.join(errors)}."
    )
    return Plate(f"measured-{_file_name(name)}", column_chart([panel]), caption)


def _file_name(text: str) -> str:
    """LaTeX and every file system can take it."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", text)


def _varied(solved: SolvedSweep) -> list[str]:
    return [key for key, stops in solved.sweep.stops.items() if len(stops) > 1] or solved.keys[:1]


def _along(solved: SolvedSweep, key: str) -> dict[str, Place]:
    """Return some domes that differ from the middle one only in a key, by its value."""
    stops, middle, at = solved.sweep.stops[key], solved.sweep.middle, solved.keys.index(key)
    chosen = np.unique(np.linspace(0, len(stops) - 1, MOST_CURVES).round().astype(int))
    return {f"{stops[n]:g}": (*middle[:at], stops[n], *middle[at + 1 :]) for n in chosen}


def _shapes(solved: SolvedSweep) -> Iterator[Plate]:
    outlines = {p: solved.profile(p) / solved.problems[p].dome.span for p in solved.places}
    panels = {
        key: {value: outlines[place] for value, place in _along(solved, key).items()}
        for key in _varied(solved)
    }
    caption = f"The outlines. {ONE_AT_A_TIME} The other domes are grey."
    yield Plate("outlines", outlines_figure(panels, list(outlines.values())), caption)
    drawn = sketched_place(solved)
    sketch = zones_sketch(solved.profile(drawn), solved.problems[drawn].dome.drum_height)
    yield Plate("zones", sketch, f"{zones_note()} The dome has {solved.label(drawn)}.")
    middle, model = solved.sweep.middle, solved.models[0]
    run, problem = solved.results[middle, model], solved.problems[middle]
    dome, direction = problem.dome, problem.wind.direction
    lines = Exposure.of(dome, direction).centre_line(), centre_sections(dome.scene[1:], direction)
    caption = (
        f"The {run.summary.provenance.grid} grid of the dome with {solved.label(middle)}, for "
        f"{model}: {run.summary.cells:,} cells."
    )
    yield Plate("mesh", mesh_figure(read_polymesh(run.folder / "case"), *lines), caption)


def _contours(solved: SolvedSweep) -> Iterator[Plate]:
    scale = CpScale.covering(*((run.skin[1], run.skin[0].areas) for *_, run in solved.cases))
    starts = range(0, len(solved.places), MOST_TILES)
    for model in solved.models:
        for page, start in enumerate(starts, start=1):
            tiles = solved.tiles(model, solved.places[start:][:MOST_TILES])
            for view, words in (("side", "from the side"), ("plan", "from above")):
                name = f"contours-{view}-{model}" + f"-{page}" * (len(starts) > 1)
                caption = f"Mean Cp with {model}, {words}, at equal spans. {FROM_THE_LEFT}"
                yield Plate(name, contour_sheet(tiles, scale, view), caption)


def _overlays(solved: SolvedSweep) -> Iterator[Plate]:
    model = solved.models[0]
    runs = dict(zip(solved.places, solved.of_model(model), strict=True))

    def overlaid(key: str, x: Floats, cp: Mapping[Place, Floats]) -> list[Series]:
        return [Series("", x, each, "faint", colour=GREY) for each in cp.values()] + [
            Series(doubts(f"{key} {value}", [runs[place]]), x, cp[place], colour=number)
            for number, (value, place) in enumerate(_along(solved, key).items())
        ]

    meridians = {place: run.meridian for place, run in runs.items()}
    rings = {h: {p: _ring(solved.problems[p], runs[p], h) for p in runs} for h in RING_HEIGHTS[:3]}
    for key in _varied(solved):
        fixed = solved.label(solved.sweep.middle, without=key)
        which = f"with {model}, as {key} changes" + f" at {fixed}" * bool(fixed)
        which += ". Any other domes are grey."
        panel = Panel("", ALPHA_LABEL, "Cp", overlaid(key, ALPHA, meridians))
        caption = f"Cp on the centre meridian {which}"
        yield Plate(f"meridians-{_file_name(key)}", column_chart([panel]), caption)
        panels = [
            Panel(f"z = {h:g} H", "theta (degrees)", "Cp", overlaid(key, THETA, cp))
            for h, cp in rings.items()
        ]
        yield Plate(f"rings-{_file_name(key)}", column_chart(panels), f"Cp round the dome {which}")


def _ring(problem: FlowProblem, run: Result, h: float) -> Floats:
    dome = problem.dome
    exposure = Exposure.of(dome, problem.wind.direction)
    return run.cp_at(ring_points(exposure, dome.foot + h * dome.height))


def _against(solved: SolvedSweep, key: str) -> Iterator[Plate]:
    model, at = solved.models[0], solved.keys.index(key)
    curves: dict[str, dict[float, Result]] = {}
    for place in solved.places:
        label = solved.label(place, without=key) or model
        curves.setdefault(label, {})[place[at]] = solved.results[place, model]
    numbers = np.unique(np.linspace(0, len(curves) - 1, MOST_CURVES).round().astype(int)).tolist()

    def series(quantity: str) -> Iterator[Series]:
        for number, (label, curve) in enumerate(curves.items()):
            for piece in curve_series(label, curve, quantity):
                if number in numbers:
                    yield replace(piece, colour=numbers.index(number))
                else:
                    yield replace(piece, label="", style="faint", colour=GREY)

    notes = " The other domes are grey." * (len(curves) > MOST_CURVES)
    notes += " Lines end where the wall treatment changes." * solved.mixes_walls(model)
    for name, figures, words in (
        ("coefficients", QUANTITIES, "A, B, C, drag and uplift"),
        ("equation", LETTERS, "The sinusoidal equation's a to f"),
    ):
        chart = column_chart([Panel("", key, q, list(series(q))) for q in figures], 2)
        caption = f"{words} against {key}, with {model}.{notes}"
        yield Plate(f"{name}-{_file_name(key)}", chart, caption)


def _models(solved: SolvedSweep) -> Plate:
    (main, *others), middle = solved.models, solved.sweep.middle
    panels = [meridian_panel("", {model: solved.results[middle, model] for model in solved.models})]
    for other in others:
        runs = solved.of_model(main), solved.of_model(other)
        values = {q: [[run.summary.figure(q) for run in own] for own in runs] for q in QUANTITIES}
        ends = [np.min(list(values.values())), np.max(list(values.values()))]
        series = [Series(q, x, y, "points") for q, (x, y) in values.items()]
        line = Series("", ends, ends, "faint", colour=GREY)
        panels.append(Panel("", doubts(main, runs[0]), other, [*series, line]))
    states = "; ".join(doubts(model, solved.of_model(model)) for model in solved.models)
    caption = (
        f"The turbulence models: {states}. Above, the centre meridian of the dome with "
        f"{solved.label(middle)}. Below, the coefficients of all domes."
    )
    return Plate("models", column_chart(panels, shared_legend=False), caption)


def _equation(solved: SolvedSweep) -> Plate:
    middle, model = solved.sweep.middle, solved.models[0]
    problem = solved.problems[middle]
    exposure = Exposure.of(problem.dome, problem.wind.direction)
    panels = [
        replace(panel, series=[replace(each, colour=n) for n, each in enumerate(panel.series)])
        for panel in ring_panels(problem.dome, exposure, {model: solved.results[middle, model]})
    ]
    caption = f"The two fitted equations against the run of the dome with {solved.label(middle)}."
    return Plate("equation", column_chart(panels, 2), caption)


def _checks(checks: Checks) -> Iterator[Plate]:
    dome = checks.solved.label(checks.solved.sweep.middle)
    grids = {f"{name}, {run.summary.cells:,} cells": run for name, run in checks.grids.items()}
    caption = f"Cp on the centre meridian of the dome with {dome}, on three grids."
    yield Plate("grid-convergence", column_chart([meridian_panel("", grids)]), caption)
    empty = checks.runs["empty"]
    inflow = FlowProblem.from_record(empty.summary.provenance.as_dict()).inflow
    fields = inflow.fields(PROFILE_HEIGHTS * inflow.height)
    asked = {"U": fields["U"][:, 0] / inflow.u_ref, "k": 100 * fields["k"] / inflow.u_ref**2}
    panels = []
    for name, label in (("U", "U / U_ref"), ("k", "k / U_ref² (%)")):
        arrived = asked[name] * (1 + checks.wind[name])
        series = [
            Series("inflow", asked[name], PROFILE_HEIGHTS),
            Series(empty.label("at the dome's place"), arrived, PROFILE_HEIGHTS, "points"),
            Series("", [0], [0]),  # so that the axes start from 0
        ]
        panels.append(Panel("", label, "z / H", series))
    yield Plate("inflow", column_chart(panels, 2), INFLOW_NOTE)
