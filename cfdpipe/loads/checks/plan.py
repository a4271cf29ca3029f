"""What nothing checks on a dome that is not round."""

from collections.abc import Iterator

from cfdpipe.codes.walls import walls_for
from cfdpipe.loads.checks.shortfall import Yardstick, largest
from cfdpipe.uncertainty.caution import Caution, share_missing


def plan_warnings(ours: Yardstick) -> Iterator[Caution]:
    dome, design = ours.dome, ours.design
    if dome.form is None:
        return
    yield Caution(
        "No design code here covers this plan, so nothing has checked that these cases are high "
        "enough.",
        "Compare them with those of the round dome, and with a code's.",
        "plan",
    )
    walls = walls_for(dome.drum_height / dome.span)
    if walls and dome.round_drum is None:
        force = design.q * design.gust_factor * dome.span * dome.drum_height
        own, most = largest(ours.exported, "drum", "shear"), force * max(w.drag for w in walls)
        if ours.is_short("shear", own, most):
            yield Caution(
                f"These cases put {ours.force(own)} of shear on the drum. The codes' fits put "
                f"up to {ours.force(most)} on a round one of its span, and have none for its plan.",
                "Design the drum for the greater.",
                "drum",
                "low",
                share_missing(own, most - own),
            )
