"""The atlas's study: write each family's file, and test it on domes that it has never seen."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.atlas.build import build_atlas
from cfdpipe.atlas.estimate import Estimation
from cfdpipe.atlas.family import Family
from cfdpipe.atlas.panels import Panels
from cfdpipe.atlas.store import Atlas, read_atlas
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.regions import extremes
from cfdpipe.pressure.result import Result
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.report.charts import Band, Panel, Series, chart
from cfdpipe.report.fluctuations import ALPHA_LABEL
from cfdpipe.report.page import Heading, Notice, Paragraph
from cfdpipe.simulation.cautions import flagged
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.atlas.selection import LEFT_OUT, UNCONVERGED, unconverged_warnings, usable
from cfdpipe.studies.atlas.zone_table import write_table
from cfdpipe.studies.chapter import OWN_CHECK, Chapter, statuses

SHOWN = 4
RMS, UPLIFT = "RMS", "Uplift off by (%)"
TESTED = (
    "Each test dome was drawn at random, solved, and kept out of the atlas. Errors are the "
    "estimate's, against that run. RMS is over the run's own faces, drum included, by area."
)


def add_family(
    name: str, family: Family, solved: Sequence[Result], tests: Sequence[Result], chapter: Chapter
) -> list[str]:
    """Returns its warnings, which are in the chapter too."""
    file, samples = chapter.folder / f"{name}.npz", usable(family, solved)
    built = build_atlas(name, family, samples)
    left_out = [_place(family, result) for result in solved if result not in samples]
    replace(built, about=built.about | {LEFT_OUT: left_out}).write(file)
    atlas = read_atlas(file)  # as users get it, rounded
    warnings = [f"{name}: {text}" for text in unconverged_warnings(atlas)]
    chapter.add(
        Heading(name, 3),
        *map(Notice, warnings),
        Paragraph(
            f"{file} holds {len(samples)} domes ({statuses(samples)}) in "
            f"{file.stat().st_size / 1e3:.0f} kB: {atlas.about['model']} on the "
            f"{atlas.about['grid']} grid, at Re {atlas.about['reynolds']:.2g}."
        ),
    )
    counts = f"{len(samples)} in the atlas, {len(left_out)} left out as unconverged"
    chapter.figure(OWN_CHECK, f"{name}: the domes solved for the atlas", counts, solved)
    _samples(name, atlas, samples, chapter)
    if tests:
        _tests(name, atlas, tests, chapter)
    fields = [(_place(family, r), _on_panels(r)) for r in tests if r.status != UNCONVERGED]
    chapter.add(*write_table(name, atlas, chapter.folder, fields))
    return warnings


def _place(family: Family, result: Result) -> dict[str, Any]:
    problem = _problem(result)
    return family.place_of(problem.dome, problem.inflow.z0 or 0)


def _on_panels(result: Result) -> Floats:
    return result.cp_at(Panels.of(_problem(result).dome).points.reshape(-1, 3))


def _errors(
    subject: str, scores: Sequence[dict[str, Any]], runs: Sequence[Result], chapter: Chapter
) -> None:
    """The findings that the manual quotes."""
    for key, figure, form in ((RMS, "RMS of Cp", "{:.3f}"), (UPLIFT, "uplift", "{:.1f}%")):
        sizes = np.abs([found[key] for found in scores])
        measured = f"median {form}, worst {form}".format(np.median(sizes), sizes.max())
        chapter.figure(OWN_CHECK, f"{subject}: error in {figure}", measured, runs)


def _problem(result: Result) -> FlowProblem:
    return FlowProblem.from_record(result.summary.provenance.as_dict())


def _samples(name: str, atlas: Atlas, samples: Sequence[Result], chapter: Chapter) -> None:
    axes = atlas.family.axes
    misses = atlas.kriging.left_out(atlas.cp.reshape(len(samples), -1))[0]
    rows, scores = [], []
    for run, result, miss in zip(atlas.about["runs"], samples, misses, strict=True):
        panels = Panels.of(_problem(result).dome)
        uplift = -miss @ panels.shares["uplift"].ravel() / result.summary.uplift
        scores.append({RMS: surface_rms(miss, panels.areas.ravel()), UPLIFT: 100 * float(uplift)})
        values = (f"{run['values'][axis.name]:.3g}" for axis in axes)
        figures = (result.summary.figure(q) for q in QUANTITIES)
        rows.append([*values, *figures, scores[-1][RMS], result.status, scores[-1][UPLIFT]])
    header = [*(axis.label for axis in axes), *QUANTITIES, "RMS when left out", "Status"]
    header.append("Uplift off when left out (%)")
    chapter.table(f"{name}.samples", header, rows, "The domes of the atlas.")
    _errors(f"{name}, all {len(samples)} domes, each left out in turn", scores, samples, chapter)


def _tests(name: str, atlas: Atlas, tests: Sequence[Result], chapter: Chapter) -> None:
    problems = [_problem(result) for result in tests]
    estimates = [Estimation.of([atlas], problem.dome, problem.inflow) for problem in problems]
    scores = [score(*pair) for pair in zip(estimates, tests, strict=True)]
    axes = atlas.family.axes
    rows = [
        [
            *(f"{each.values[axis.name]:.3g}" for axis in axes),
            *found.values(),
            result.status,
            each.status,
        ]
        for each, found, result in zip(estimates, scores, tests, strict=True)
    ]
    header = [*(axis.label for axis in axes), *scores[0], "Status of the run", "Of the estimate"]
    chapter.table(f"{name}.tests", header, rows, TESTED)
    if sound := [number for number, result in enumerate(tests) if result.status != UNCONVERGED]:
        subject = f"{name}, {len(sound)} fresh test domes"
        if len(sound) < len(tests):
            subject += f", without {len(tests) - len(sound)} unconverged"
        _errors(subject, [scores[n] for n in sound], [tests[n] for n in sound], chapter)
    ranked = np.argsort([found[RMS] for found in scores])
    shown = ranked[np.unique(np.linspace(0, len(ranked) - 1, SHOWN).round().astype(int))]
    panels = [_meridian(estimates[number], tests[number]) for number in shown]
    chapter.picture(f"{name}.tests", chart(panels, 2), "Test domes, from the best to the worst.")


def score(estimation: Estimation, result: Result) -> dict[str, Any]:
    surface, panels, estimated = result.shown, estimation.panels, estimation.summary
    errors = {q: estimated[q] - result.summary.figure(q) for q in QUANTITIES}
    bars = estimated["interpolation_uncertainty"]
    missed = estimation.cp_at(surface.centres) - surface.cp
    allowed = panels.at_points(estimation.cp_uncertainty, surface.centres)
    own = extremes(surface, panels.outline.drum_height, panels.width)
    worst = max(
        abs(ends[end] - own[region][end])
        for region, ends in estimated["extremes"].items()
        for end in ends
        if region in own
    )
    misses, allowances = _patch_misses(estimated["patch_extremes"], result).T
    return {
        RMS: surface_rms(missed, surface.areas),
        **{f"Error of {q}": error for q, error in errors.items()},
        UPLIFT: 100 * errors["uplift"] / result.summary.uplift,
        "Largest error of an extreme": worst,
        "Largest error over a patch": float(misses.max()),
        "Extremes over patches within their uncertainty (%)": 100
        * float(np.mean(misses <= allowances)),
        "Of these five, within the interpolation's bar": sum(
            abs(errors[q]) <= bars[q] for q in bars
        ),
        "Area within its uncertainty (%)": 100
        * float(np.average(abs(missed) <= allowed, weights=surface.areas)),
    }


def _patch_misses(by_area: Sequence[dict[str, Any]], result: Result) -> Floats:
    """Each extreme's distance from the run's, and its uncertainty."""
    return np.array(
        [
            (abs(found["extremes"][region][end] - value), found["uncertainty"][region][end])
            for found in by_area
            for region, ends in result.extremes_over(found["area"]).items()
            for end, value in ends.items()
            if region in found["extremes"]
        ]
    )


def _meridian(estimation: Estimation, result: Result) -> Panel:
    cp, error = (
        estimation.panels.on_meridian(field, ALPHA)
        for field in (estimation.cp, estimation.cp_uncertainty)
    )
    axes = estimation.atlas.family.axes
    title = ", ".join(
        f"{axis.label.split()[0]} {estimation.values[axis.name]:.3g}" for axis in axes
    )
    series = [
        Series("estimate", ALPHA, cp),
        Series(flagged(result, "run"), ALPHA, result.meridian, "dashed"),
    ]
    band = Band("its uncertainty", ALPHA, cp - error, cp + error, 0)
    return Panel(title, ALPHA_LABEL, "Cp", series, shades=[band])
