"""The sheet's sources side by side: on the dome above the eave, and on the whole body."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from cfdpipe.codes.registry import label
from cfdpipe.files.units import Kind
from cfdpipe.geometry.outline import Outline
from cfdpipe.loads.cases import LoadCase, Loads, load_cases
from cfdpipe.loads.sources.patterns import Source
from cfdpipe.report.charts import COLOURS, to_png
from cfdpipe.report.codes import ARC_LABEL, THETA_LABEL, round_drum
from cfdpipe.report.loads.coefficients import on_meridian
from cfdpipe.report.loads.wording import column_format, small_load
from cfdpipe.report.page import Block, Paragraph, Picture, Table

Columns = dict[str, Callable[[LoadCase], float]]
"""The last column is a moment, and the others are forces."""
ROOF: Columns = {
    "Shear along": lambda case: case.dome.force[0],
    "Uplift": lambda case: case.dome.force[2],
    "Moment along": lambda case: case.dome.moment[1],
}
BODY: Columns = {
    "Roof's shear": lambda case: case.dome.force[0],
    "Drum's shear": lambda case: case.drum.force[0],
    "Base shear": lambda case: case.stated.shear,
    "Overturning": lambda case: case.whole.overturning,
}
WALL_LINES = ("--", ":", "-.", "-")
MOST_CURVES = 4
"""The most curves drawn for the first source, whose scene may have many directions."""


def blocks(loads: Loads) -> Iterator[Block]:
    yield Paragraph(
        "Only Cp differs between the rows: q and G are the site's throughout, and there is no "
        "internal pressure. A range is over a source's cases and directions."
        + " A finial and an ornament are left out here."
        * bool(loads.design.fittings)
    )
    covering = [source for source in loads.compared if source.fields]
    if loads.dome.outline is not None:
        yield _curves(loads, covering, loads.dome.outline)
    yield _table(loads, covering, ROOF, "On the dome above the eave.")
    if loads.bodies:
        own = [source for source in covering if source.covers_drum]
        walls = (body.wall for body in loads.bodies if body.wall)
        drags = "; ".join(f"{w.drag:.2f} by {w.rules.title}, {w.rules.clause}" for w in walls)
        caption = f"On the dome and the drum together. The drum's drag coefficient is {drags}."
        if clause := loads.bodies[0].least_shear:
            caption += f" The codes' rows do not subtract an upwind shear on the roof ({clause})."
        yield _table(loads, [*own, *loads.bodies], BODY, caption)
    reasons: dict[str, list[str]] = {}
    for source in (source for source in loads.compared if source.reason):
        reasons.setdefault(source.reason, []).append(source.title)
    for reason, titles in reasons.items():
        yield Paragraph(f"Not compared with {', '.join(titles)}: {reason}.")


def _table(loads: Loads, sources: Sequence[Source], columns: Columns, caption: str) -> Table:
    cases = {s: load_cases([s], loads.design.external, loads.dome) for s in sources}
    rows = [[source.title] for source in sources]
    kinds: list[Kind] = ["force" for _ in columns]
    kinds[-1] = "moment"
    for figure, kind in zip(columns.values(), kinds, strict=True):
        values = [[figure(case) for case in own] for own in cases.values()]
        shown = column_format([small_load(loads, kind), *np.concatenate(values)], loads.units, kind)
        for row, own in zip(rows, values, strict=True):
            row.append(" to ".join(dict.fromkeys(shown(end(own)) for end in (min, max))))
    names = (f"{name} ({loads.units.names[k]})" for name, k in zip(columns, kinds, strict=True))
    return Table(["Cp from", *names], rows, caption)


def _curves(loads: Loads, sources: Sequence[Source], outline: Outline) -> Picture:
    """Draw each source's Cp along the dome and round the drum, with the legends below."""
    figure = Figure(figsize=(9.6, 5.0), layout="constrained")
    panels = figure.subplots(1, 1 + bool(loads.bodies), squeeze=False)[0]
    angles, theta = np.linspace(0, 180, 181), np.linspace(0, 180, 61)
    drawn = [
        (source, field)
        for source in sources
        for field in source.fields[: MOST_CURVES if source is sources[0] else 1]
    ]
    for colour, (source, field) in zip(cycle(COLOURS), drawn):
        look = {"label": label(source.title, field.name), "color": colour}
        style = "-" if source.status else "--"
        panels[0].plot(angles, on_meridian(source, field, outline, angles), style, **look)
        if loads.bodies and source.covers_drum:
            panels[1].plot(theta, round_drum(field.at, outline, theta), **look)
    for style, wall in zip(cycle(WALL_LINES), (body.wall for body in loads.bodies)):
        if wall:
            panels[1].plot(angles, wall.cp(angles), style, color="black", label=wall.rules.title)
    titles = (
        ("Dome, on the centre meridian", ARC_LABEL),
        ("Drum, mean over the height", THETA_LABEL),
    )
    for axes, (title, xlabel) in zip(panels, titles, strict=False):
        axes.set(title=title, xlabel=xlabel, ylabel="Cp", xticks=range(0, 181, 30))
        axes.grid(color="#e3e6ea")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), fontsize=8, frameon=False)
    caption = f"The first source shows up to {MOST_CURVES} of its cases, and the others one."
    return Picture(to_png(figure), caption)
