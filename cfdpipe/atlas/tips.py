"""Whether an atlas has a dome's tip."""

from cfdpipe.atlas.family import TIP
from cfdpipe.atlas.store import Atlas
from cfdpipe.errors import OutOfRangeError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.shape import Revolved, scene_key
from cfdpipe.geometry.tip import with_tip

SAME_TIP = 0.01
"""As a share of its radius."""


def check_tip(atlas: Atlas, dome: Dome) -> None:
    """A tip that varies in the family is checked with its other ranges."""
    family, outline = atlas.family, dome.meridian
    if outline is None:
        return
    if TIP not in family.in_spans(type(dome.shape)):
        tips = [default_tip(dome), *([0.0] if atlas.has_ideal_points else [])]
    elif TIP in family.dome:
        tips = [family.dome[TIP] * dome.span]
    else:
        return
    if all(abs(outline.tip_radius - tip) > SAME_TIP * tip for tip in tips):
        known = " or ".join(dict.fromkeys(f"{tip:.3g}" for tip in tips))
        raise OutOfRangeError(
            f"at this span the atlas has a tip_radius of {known} m, "
            f"and here it is {outline.tip_radius:.3g} m"
        )


def solved_with_a_point(atlas: Atlas, dome: Dome) -> bool:
    """Whether the runs had an ideal point where such a dome now gets a tip."""
    chosen = TIP in atlas.family.in_spans(type(dome.shape))
    return atlas.has_ideal_points and not chosen and default_tip(dome) > 0


def default_tip(dome: Dome) -> float:
    """The radius that it has without `tip_radius`; 0 for a rounded or flat apex."""
    if dome.meridian and scene_key(dome.shape, TIP) is None:
        return dome.meridian.tip_radius
    return with_tip(without_tip(dome), None).tip_radius


def without_tip(dome: Dome) -> Outline:
    assert isinstance(dome.shape, Revolved)
    return dome.shape.outline(dome.folder)
