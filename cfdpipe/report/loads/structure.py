"""The sheet's nodal forces: the model as understood, its panels, and the forces' sums."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from cfdpipe.arrays import Floats
from cfdpipe.files.units import Units
from cfdpipe.loads.cases import Loads, NodalLoads
from cfdpipe.loads.structure.placement import UNIT_NAMES
from cfdpipe.report.charts import to_png
from cfdpipe.report.loads.wording import column_format, model_units
from cfdpipe.report.page import Block, Paragraph, Picture, Table

MOST_NAMED = 25
FILLS = {3: "#cfe3f2", 4: "#d3ecdf"}
OTHER_FILL, EDGE, UNLOADED = "#f7e3b5", "#2f4358", "#d55e00"


def blocks(loads: Loads) -> Iterator[Block]:
    if (nodal := loads.nodal) is None:
        return
    structure, placement, units = nodal.structure, nodal.placement, loads.units
    offset = ", ".join(units.number(value, "length", 6) for value in placement.offset)
    turned = f", and then turned by {placement.turn:g}°" * bool(placement.turn)
    yield Paragraph(
        f"The model is drawn in {UNIT_NAMES[nodal.unit]} with {placement.up} up, and is "
        f"shifted by ({offset}) {units.names['length']}{turned}. "
        f"Its {sum(map(len, structure.panels))} panels on {len(structure.clad)} "
        f"nodes cover {nodal.tributary.coverage:.1%} of the "
        f"{'dome and the drum' if nodal.tributary.on_drum else 'dome'}. Each node takes the "
        f"pressure on its tributary area of the curved surface. {model_units(loads)}."
    )
    if top := nodal.top_nodes:
        named = ", ".join(top[:MOST_NAMED]) + " and others" * (len(top) > MOST_NAMED)
        yield Paragraph(
            f"The {len(top)} nodes nearest the apex ({named}) also carry the "
            f"{' and the '.join(each.name for each in loads.design.fittings)}, as a rigid cap "
            "would: the drag in equal shares, and its moment as pairs of forces."
        )
    yield _picture(nodal, units)
    yield _sums(nodal, units)


def _sums(nodal: NodalLoads, units: Units) -> Table:
    def tipping(moment: Floats) -> float:
        return float(np.hypot(*(nodal.placement.upright @ moment)[:2]))

    moments = [(tipping(c.resultant.moment), tipping(c.integrated.moment)) for c in nodal.cases]
    forces = [value for case in nodal.cases for value in case.resultant.force]
    force = column_format(forces, units, "force", 5)
    moment = column_format([*forces, *np.ravel(moments)], units, "moment", 5)
    rows = [
        [case.name, *map(force, case.resultant.force), f"{case.mismatch:.2%}", *map(moment, pair)]
        for case, pair in zip(nodal.cases, moments, strict=True)
    ]
    header = ["Case", *(f"F{axis} ({units.names['force']})" for axis in "xyz"), "Off the integral"]
    header += [f"M, {of}" for of in ("nodes", "pressure")]
    caption = (
        "Sums of the nodal forces, in the model's axes. The reactions should balance them. M is "
        f"the overturning moment in {units.names['moment']}, of those forces and of the pressure."
    )
    return Table(header, rows, caption)


def _picture(nodal: NodalLoads, units: Units) -> Picture:
    figure = Figure(figsize=(10.5, 5), layout="constrained")
    plan, side = figure.subplots(1, 2)
    points, unit = nodal.tributary.points / units.size("length"), units.names["length"]
    _view(plan, nodal, points[:, [0, 1]], points[:, 2])
    _view(side, nodal, points[:, [0, 2]], -points[:, 1])
    plan.set(title="Plan", xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    side.set(title="Side, seen from −y", xlabel=f"x ({unit})", ylabel=f"z ({unit})")
    origin = "found between the bars" if nodal.structure.panels_found else "given"
    return Picture(
        to_png(figure),
        f"The panels {origin}, in the dome's axes: triangles blue, quadrilaterals green and "
        "others yellow. Red dots are nodes that get no wind.",
    )


def _view(axes: Axes, nodal: NodalLoads, flat: Floats, nearness: Floats) -> None:
    structure = nodal.structure
    outlines = [corners for block in structure.panels for corners in flat[block]]
    order = np.argsort(np.concatenate([nearness[block].mean(axis=1) for block in structure.panels]))
    scale = min(1.0, 30 / np.sqrt(len(outlines)))
    axes.add_collection(
        PolyCollection(
            [outlines[panel] for panel in order],
            facecolors=[FILLS.get(len(outlines[panel]), OTHER_FILL) for panel in order],
            edgecolors=EDGE,
            linewidths=0.7 * scale,
        )
    )
    unloaded = np.setdiff1d(structure.bars, structure.clad)
    axes.plot(*flat[unloaded].T, ".", color=UNLOADED, markersize=3 * scale, markeredgewidth=0.5)
    axes.set_aspect("equal")
    axes.autoscale_view()
