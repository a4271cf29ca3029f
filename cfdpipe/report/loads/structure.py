"""The sheet's nodal forces: the model as understood, its panels, and the forces' sums."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from cfdpipe.arrays import Floats
from cfdpipe.loads.cases import NodalLoads
from cfdpipe.loads.structure.placement import UNIT_NAMES
from cfdpipe.report.charts import to_png
from cfdpipe.report.loads.wording import in_kilo
from cfdpipe.report.page import Block, Paragraph, Picture, Table

FILLS = {3: "#cfe3f2", 4: "#d3ecdf"}
OTHER_FILL, EDGE, UNLOADED = "#f7e3b5", "#2f4358", "#d55e00"


def blocks(nodal: NodalLoads) -> Iterator[Block]:
    structure, placement = nodal.structure, nodal.placement
    offset = ", ".join(f"{value:g}" for value in placement.offset)
    yield Paragraph(
        f"The model is drawn in {UNIT_NAMES[nodal.unit]} with {placement.up} up, and is "
        f"shifted by ({offset}) m. "
        f"Its {sum(map(len, structure.panels))} panels on {len(structure.clad)} "
        f"nodes cover {nodal.tributary.coverage:.1%} of the "
        f"{'dome and the drum' if nodal.tributary.on_drum else 'dome'}. Each node takes the "
        "pressure on its tributary area of the curved surface. loads.inp is in "
        f"{nodal.force_unit}, loads.s2k in {structure.sap_style.units.partition(',')[0]}, and "
        "nodal_forces.csv in N."
    )
    yield _picture(nodal)
    yield _sums(nodal)


def _sums(nodal: NodalLoads) -> Table:
    def tipping(moment: Floats) -> float:
        return float(np.hypot(*(nodal.placement.upright @ moment)[:2]))

    moments = [(tipping(c.resultant.moment), tipping(c.integrated.moment)) for c in nodal.cases]
    forces = [value for case in nodal.cases for value in case.resultant.force]
    force, moment = in_kilo(forces), in_kilo([*forces, *np.ravel(moments)])
    rows = [
        [case.name, *map(force, case.resultant.force), f"{case.mismatch:.2%}", *map(moment, pair)]
        for case, pair in zip(nodal.cases, moments, strict=True)
    ]
    header = ["Case", "Fx (kN)", "Fy (kN)", "Fz (kN)", "Off the integral"]
    header += ["Moment of the nodal forces (kN m)", "Moment of the pressure (kN m)"]
    caption = "Sums of the nodal forces, in the model's axes. The reactions should balance them."
    return Table(header, rows, caption)


def _picture(nodal: NodalLoads) -> Picture:
    figure = Figure(figsize=(10.5, 5), layout="constrained")
    plan, side = figure.subplots(1, 2)
    points = nodal.tributary.points
    _view(plan, nodal, points[:, [0, 1]], points[:, 2])
    _view(side, nodal, points[:, [0, 2]], -points[:, 1])
    plan.set(title="Plan", xlabel="x (m)", ylabel="y (m)")
    side.set(title="Side, seen from −y", xlabel="x (m)", ylabel="z (m)")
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
