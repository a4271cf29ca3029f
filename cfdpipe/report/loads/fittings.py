"""The sheet's drag of a finial and an ornament."""

from collections.abc import Iterator

from cfdpipe.loads.cases import Loads
from cfdpipe.loads.fittings import POST_DRAG, SPEED_UP
from cfdpipe.report.page import Block, Paragraph, Table

HEADER = ("", "A", "Cd", "q at", "q", "Drag", "Over the apex", "Moment at the apex")
BASIS = {
    "finial": f"The finial's A is its diameter times its height, and its q that at its top. "
    f"{POST_DRAG:g} bounds a round post's Cd in EN 1991-1-4, Figure 7.28. This drag replaces any "
    "that a CFD run has on the post.",
    "ornament": "The ornament's A and Cd are the user's. It is taken to face every wind.",
}


def blocks(loads: Loads) -> Iterator[Block]:
    if not (fittings := loads.design.fittings):
        return
    yield Paragraph(
        f"The drag is Cd A G q k², with G = {loads.design.gust_factor:g}. k = {SPEED_UP:g} is the "
        "speed-up on a sphere's crown in potential flow. It fades above the dome, and so taking "
        "all of it is on the safe side. Every case holds this drag, along its wind: at the foot, "
        "above the eave and each cut, and on the nodes. Vortex shedding is not covered."
    )
    text = loads.units.text
    rows = [
        [
            each.name.capitalize(),
            text(each.area, "area"),
            f"{each.drag_coefficient:g}",
            text(each.q_height, "length"),
            text(each.q, "pressure", 5),
            text(each.shear, "force"),
            text(each.height, "length"),
            text(each.shear * each.height, "moment"),
        ]
        for each in fittings
    ]
    yield Table(list(HEADER), rows, " ".join(BASIS[each.name] for each in fittings))
