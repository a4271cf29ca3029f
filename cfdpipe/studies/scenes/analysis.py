"""Verify scenes: the mesher, a far neighbour, mirroring and turning, and the measured box."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.skin import Skin
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.report.charts import chart
from cfdpipe.report.dome import meridian_panel
from cfdpipe.report.page import Paragraph
from cfdpipe.studies.chapter import Chapter, Results, distinct, statuses
from cfdpipe.studies.scenes.plan import MEASURED_BOX_X, PAIRS, Pair, Scenes
from cfdpipe.studies.validation.sets import analyse_sets
from cfdpipe.uncertainty.bars import error_bars

AS_A_BASE = "The measured box is meshed here as a base or a neighbour is, without wall layers."


class _OnBox(Result):
    """A scene's result that gives Cp on its box, at points from the centre of the box's floor."""

    def cp_at(self, points: Floats) -> Floats:
        skin, cp = Skin.read_vtu(self.folder / "bodies.vtu")
        return skin.interpolate(cp, points + [MEASURED_BOX_X, 0, 0])


def analyse(plan: Scenes, results: Results, chapter: Chapter) -> None:
    chapter.title = "Verification of scenes"
    models = distinct(key[1] for key in results)
    if pairs := [PAIRS[check] for check in plan.checks if check in PAIRS]:
        rows = [_row(pair, model, results) for pair, model in product(pairs, models)]
        header = ["Check", "Model", "Re", "Cp (RMS)", *QUANTITIES, "Runs"]
        chapter.table("pairs", header, rows, "The change from each pair's first run to its second.")
    if "cupola" in plan.checks:
        rows = [row for model in models for row in _cupola_rows(model, results)]
        header = ["Model", "Value", "As the main dome", "Its ±", "As a neighbour", "Its own ±"]
        header += ["Within the wider ±", "Runs"]
        chapter.table("cupola", header, rows, "One cupola, in two descriptions.")
    panels = [
        meridian_panel(
            f"{name.capitalize()}, {model}",
            {
                "structured mesh": results[name, model],
                "as a scene": results[f"{name}.scene", model],
            },
        )
        for model, name in product(models, plan.checks)
        if (f"{name}.scene", model) in results
    ]
    if panels:
        chapter.picture("meshers", chart(panels, 3), "Lone domes on the two meshes.")
    if "measured" in plan.checks:
        chapter.add(Paragraph(AS_A_BASE))
        runs = {("box_log", model): results["measured", model] for model in models}
        analyse_sets({key: _OnBox(run.folder, run.summary) for key, run in runs.items()}, chapter)


def _runs(pair: Pair, model: str, results: Results) -> tuple[Result, Result]:
    first, second = results[pair.first, model], results[pair.second, model]
    return first, second.domes[pair.body] if pair.body else second


def _cupola_rows(model: str, results: Results) -> Iterator[list[Any]]:
    runs = _runs(PAIRS["cupola"], model, results)
    bars = [error_bars(run) or {} for run in runs]
    for name in QUANTITIES:
        (own, other), ours = (run.summary.figure(name) for run in runs), [b.get(name) for b in bars]
        widest = max(filter(None, ours), default=None)
        verdict = widest and ("yes" if abs(other - own) <= widest else "no")
        yield [model, name, own, ours[0], other, ours[1], verdict, statuses(runs)]


def _row(pair: Pair, model: str, results: Results) -> list[Any]:
    runs = first, second = _runs(pair, model, results)
    changes: list[float | None]
    changes = [second.summary.figure(q) - first.summary.figure(q) for q in QUANTITIES]
    if pair.one_body:  # its own coefficients are of the base too
        faces, own = first.shown, first.summary
        drag, _, uplift = replace(faces, cp=second.cp_at(faces.centres) - faces.cp).force()
        changes = [None, None, None, drag / own.frontal_area, uplift / own.footprint_area]
    rms, reynolds = difference(first, second, pair.mirrored), f"{first.summary.reynolds:.1e}"
    return [pair.title, model, reynolds, rms, *changes, statuses(runs)]


def difference(first: Result, second: Result, mirrored: bool = False) -> float:
    """The RMS of Cp between two runs, over the first one's faces."""
    faces = first.shown
    theirs = second.cp_at(faces.centres * [1, -1 if mirrored else 1, 1])
    return surface_rms(theirs - faces.cp, faces.areas)
