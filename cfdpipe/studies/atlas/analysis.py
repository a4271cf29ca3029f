"""The atlas's study: write each family's file, and test it on domes that it has never seen."""

from collections.abc import Sequence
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
from cfdpipe.pressure.result import QUANTITIES, Result
from cfdpipe.report.charts import Band, Panel, Series, chart
from cfdpipe.report.fluctuations import ALPHA_LABEL
from cfdpipe.report.page import Heading, Paragraph
from cfdpipe.simulation.cautions import flagged
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.chapter import Chapter, statuses

SHOWN = 4
TESTED = (
    "Each test dome was drawn at random, solved, and kept out of the atlas. Errors are the "
    "estimate's, against that run. RMS is over the run's own faces, drum included, by area."
)


def add_family(
    name: str, family: Family, samples: Sequence[Result], tests: Sequence[Result], chapter: Chapter
) -> None:
    file = chapter.folder / f"{name}.npz"
    build_atlas(name, family, samples).write(file)
    atlas = read_atlas(file)  # as users get it, rounded
    chapter.add(
        Heading(name, 3),
        Paragraph(
            f"{file} holds {len(samples)} domes ({statuses(samples)}) in "
            f"{file.stat().st_size / 1e3:.0f} kB: {atlas.about['model']} on the "
            f"{atlas.about['grid']} grid, at Re {atlas.about['reynolds']:.2g}."
        ),
    )
    _samples(name, atlas, samples, chapter)
    if tests:
        _tests(name, atlas, tests, chapter)


def _problem(result: Result) -> FlowProblem:
    return FlowProblem.from_record(result.summary["provenance"])


def _samples(name: str, atlas: Atlas, samples: Sequence[Result], chapter: Chapter) -> None:
    axes = atlas.family.axes
    misses = atlas.kriging.left_out(atlas.cp.reshape(len(samples), -1))[0]
    rows = [
        [
            *(f"{run['values'][axis.name]:.3g}" for axis in axes),
            *(result.summary[q] for q in QUANTITIES),
            surface_rms(miss, Panels.of(_problem(result).dome).areas.ravel()),
            result.status,
        ]
        for run, result, miss in zip(atlas.about["runs"], samples, misses, strict=True)
    ]
    header = [*(axis.label for axis in axes), *QUANTITIES, "RMS when left out", "Status"]
    chapter.table(f"{name}.samples", header, rows, "The domes of the atlas.")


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
    ranked = np.argsort([found["RMS"] for found in scores])
    shown = ranked[np.unique(np.linspace(0, len(ranked) - 1, SHOWN).round().astype(int))]
    panels = [_meridian(estimates[number], tests[number]) for number in shown]
    chapter.picture(f"{name}.tests", chart(panels, 2), "Test domes, from the best to the worst.")


def score(estimation: Estimation, result: Result) -> dict[str, Any]:
    surface, panels, estimated = result.surface, estimation.panels, estimation.summary
    errors = {q: estimated[q] - result.summary[q] for q in QUANTITIES}
    bars = estimated["interpolation_uncertainty"]
    missed = estimation.cp_at(surface.centres) - surface.cp
    allowed = panels.at_points(estimation.cp_uncertainty, surface.centres)
    own = extremes(surface, panels.outline.drum_height, panels.outline.width)
    worst = max(
        abs(ends[end] - own[region][end])
        for region, ends in estimated["extremes"].items()
        for end in ends
        if region in own
    )
    misses, allowances = _patch_misses(estimated["patch_extremes"], result).T
    return {
        "RMS": surface_rms(missed, surface.areas),
        **{f"Error of {q}": error for q, error in errors.items()},
        "Uplift off by (%)": 100 * errors["uplift"] / result.summary["uplift"],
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
