"""Check the unsteady model: its gusts, the cylinders, the box, and one hemisphere."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cfdpipe.files.output import write_csv
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.result import QUANTITIES, Result
from cfdpipe.pressure.rings import THETA
from cfdpipe.report.charts import Series, chart
from cfdpipe.report.fluctuations import BARS, force_picture, meridian_panels, record_in_words
from cfdpipe.report.page import Heading, Notice, Paragraph
from cfdpipe.signals.estimates import BATCHES, standard_error
from cfdpipe.simulation.cautions import flagged
from cfdpipe.studies.chapter import OWN_CHECK, Chapter, Results
from cfdpipe.studies.unsteady.box import analyse_box
from cfdpipe.studies.unsteady.plan import DDES, UnsteadyChecks
from cfdpipe.studies.unsteady.wind import analyse_wind
from cfdpipe.studies.validation.sets import analyse_sets, left_out_if_unavailable
from cfdpipe.uncertainty.bars import STANDARD_ERRORS
from cfdpipe.uncertainty.unsteady_limits import NOT_VALIDATED
from cfdpipe.validation import cylinders
from cfdpipe.validation.box_gusts import BOX_IN_GUSTS

Runs = Mapping[str, Result]
"""By model."""


def analyse(plan: UnsteadyChecks, results: Results, chapter: Chapter) -> None:
    chapter.title = "Unsteady runs"
    with chapter.at_top():
        chapter.add(*map(Notice, NOT_VALIDATED))
    runs = {
        check: {model: run for (own, model), run in results.items() if own == check}
        for check in plan.checks
    }
    if "empty" in runs:
        analyse_wind(runs["empty"][DDES], chapter)
    if "cylinder" in runs:
        analyse_sets({("cylinders", m): run for m, run in runs["cylinder"].items()}, chapter)
        _cylinder(runs["cylinder"][DDES], chapter)
    if "box" in runs:
        with left_out_if_unavailable("box", BOX_IN_GUSTS, chapter):
            analyse_box(runs["box"], chapter)
    if "hemisphere" in runs:
        _hemisphere(runs["hemisphere"], chapter)
    _cost({check: own[DDES] for check, own in runs.items()}, chapter)


def _cylinder(run: Result, chapter: Chapter) -> None:
    """The base pressure's error needs the record, since the faces' errors are not independent."""
    label, faces = flagged(run, DDES), run.surface.centres
    record, radius = run.record(), cylinders.SPAN / 2
    lee = cylinders.ring(THETA[THETA >= cylinders.BASE_FROM])
    rows = []
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        points = np.vstack([lee, lee * [1, -1, 1]]) * [1, 1, 2 * share]
        nearest = [np.linalg.norm(faces - point, axis=1).argmin() for point in points]
        series = record["cp"][:, nearest].mean(axis=1) * record["scale"]
        batches = np.array([batch.mean() for batch in np.array_split(series, BATCHES)])
        bar = STANDARD_ERRORS * float(standard_error(batches))
        rows.append([points[0, 2] / (2 * radius), float(series.mean()), bar, run.status])
    chapter.add(Heading("The tall drum's wake", 3), Paragraph(record_in_words(label, run)))
    header = ["Height (spans)", "Base pressure", "±", "Run"]
    chapter.table("cylinder.base", header, rows, f"On the nearest faces, on both sides. {BARS}")
    forces = force_picture(label, run)
    chapter.picture("cylinder.forces", forces.png, forces.caption)
    unsteady = run.summary["unsteady"]
    found = "no distinct frequency"
    if unsteady["strouhal"]:
        found = f"{unsteady['strouhal']:.3f} ± {STANDARD_ERRORS * unsteady['strouhal_error']:.3f}"
    chapter.figure(OWN_CHECK, "The tall drum's Strouhal number, not validated", found, [run])


def _hemisphere(runs: Runs, chapter: Chapter) -> None:
    run = runs[DDES]
    label, steady = flagged(run, DDES), {m: r for m, r in runs.items() if m != DDES}
    chapter.add(Heading("A hemisphere in gusts", 3), Paragraph(record_in_words(label, run)))
    mean, rms = meridian_panels(label, run)
    others = [
        Series(flagged(r, m), ALPHA, r.meridian, "dashed", colour=6) for m, r in steady.items()
    ]
    panels = [replace(mean, series=[*mean.series, *others]), rms]
    chapter.picture("hemisphere", chart(panels), BARS)
    meridian = {name: values.tolist() for name, values in run.table("meridian").items()}
    status = {"status": [run.status] * len(ALPHA)}
    write_csv(chapter.folder / "hemisphere.meridian.csv", meridian | status, digits=3)
    own = run.summary["unsteady"]["coefficients"]
    rows = [
        [name, run.summary[name], STANDARD_ERRORS * own[name]["error"], own[name]["rms"]]
        + [STANDARD_ERRORS * own[name]["rms_error"]]
        + [r.summary.get(name, 0.0) for r in steady.values()]
        for name in (*QUANTITIES, "side")
    ]
    header = ["Coefficient", f"Mean: {label}", "± mean", "RMS", "± RMS"]
    chapter.table("hemisphere", header + [flagged(r, m) for m, r in steady.items()], rows, BARS)


def _cost(runs: Mapping[str, Result], chapter: Chapter) -> None:
    rows = []
    for check, run in runs.items():
        summary, unsteady = run.summary, run.summary["unsteady"]
        grid, minutes = summary["provenance"]["grid"], unsteady["core_minutes"]
        on_fine = minutes / 60 * (GRIDS["fine"] / GRIDS[grid]) ** 4
        rows.append(
            [check, grid, summary["cells"], summary["iterations"], unsteady["start_up"]]
            + [unsteady["duration"], round(minutes), round(on_fine, 1), run.status]
        )
    header = ["Case", "Grid", "Cells", "Time steps", "Start-up", "Record", "Core-minutes"]
    chapter.add(Heading("Cost", 3))
    chapter.table(
        "cost",
        [*header, "Core-hours on the fine grid (estimate)", "Run"],
        rows,
        "Times are in span / U_ref. The estimate takes the fourth power of the refinement.",
    )
