"""Where the drag of a finial or an ornament may be too low."""

from collections.abc import Iterator

from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.shape import scene_key
from cfdpipe.loads.design import Design
from cfdpipe.loads.fittings import POST_DRAG
from cfdpipe.loads.spec import LoadsFile


def fitting_warnings(design: Design, dome: Dome, spec: LoadsFile) -> Iterator[str]:
    finial, ornament = (scene_key(dome.shape, key) for key in ("finial", "ornament"))
    if design.fittings and spec.site.q:
        rise = max(fitting.q_height for fitting in design.fittings) / dome.top - 1
        yield (
            f"The {' and the '.join(fitting.name for fitting in design.fittings)} got your q, "
            f"which holds at the apex. The wind is stronger {rise:.0%} higher up, where it acts. "
            "To allow for that, give q at that height."
        )
    if finial and dome.form and dome.form.plan.order:
        yield (
            f"The finial's drag coefficient of {POST_DRAG:g} is that of a round post. This one has "
            "the dome's plan, and a square one takes 2.1 (EN 1991-1-4, 7.6). To allow for that, "
            "add its area to `ornament`."
        )
    if finial and ornament and ornament.height < finial.height:
        yield (
            "The ornament's centre is below the finial's top. If it stands on the finial, its "
            "moment is too low: measure `ornament.height` from the dome's apex."
        )
