"""Parameter sweeps: a table each, and a chart against the first parameter."""

from collections.abc import Mapping

from cfdpipe.pressure.result import QUANTITIES, Result
from cfdpipe.report.charts import Panel, Series, chart
from cfdpipe.report.page import Heading, Paragraph
from cfdpipe.simulation.cautions import warning
from cfdpipe.studies.chapter import Chapter, Results, doubts, of_kind
from cfdpipe.studies.sweeps.plan import Sweeps


def analyse(plan: Sweeps, results: Results, chapter: Chapter) -> None:
    chapter.title = "Sweeps"
    if not plan.sweeps:
        chapter.add(Paragraph("config.yaml has no sweeps."))
    for name, sweep in plan.sweeps.items():
        runs = of_kind(results, name)
        figures = (*QUANTITIES, "cp_min", "cp_max", "status")
        rows = [
            [*v, model, *(r.summary[f] for f in figures), warning(r)]
            for (v, model), r in runs.items()
        ]
        chapter.add(Heading(name, 3))
        chapter.table(name, [*sweep.vary, "model", *figures, "warning"], rows)
        first, *others = sweep.vary
        curves: dict[str, dict[float, Result]] = {}
        for (values, model), result in sorted(runs.items()):
            fixed = (f"{key} {value:g}" for key, value in zip(others, values[1:], strict=True))
            curves.setdefault(", ".join([model, *fixed]), {})[values[0]] = result
        panels = [
            Panel(q, first, "", [_curve(label, curve, q) for label, curve in curves.items()])
            for q in QUANTITIES
        ]
        chapter.picture(name, chart(panels, 3))


def _curve(label: str, curve: Mapping[float, Result], quantity: str) -> Series:
    values = [result.summary[quantity] for result in curve.values()]
    return Series(doubts(label, curve.values()), list(curve), values)
