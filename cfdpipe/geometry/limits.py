"""The sizes beyond which a dome is refused, since a unit is more likely wrong."""

from cfdpipe.errors import InputError
from cfdpipe.geometry.shape import DomeFile, scene_key

SPANS = (0.01, 1000.0)
COARSEST_GRAIN = (0.02, 0.25)
"""In spans and in heights. Coarser grains would stand out of the thickest wall cell."""
SLENDERNESS = (0.02, 15.0)
LARGEST_ORNAMENT = 4
"""In spans. A larger figure is more likely in the wrong unit."""


def check_size(span: float, height: float, width: float) -> None:
    if not SPANS[0] <= span <= SPANS[1]:
        raise InputError(
            f"{span:g} m is outside {SPANS[0]:g} to {SPANS[1]:g} m",
            "Give lengths in metres.",
            place="span",
        )
    if not SLENDERNESS[0] <= height / width <= SLENDERNESS[1]:
        raise InputError(
            f"the dome is {height / width:.3g} times as high as wide, "
            f"outside {SLENDERNESS[0]:g} to {SLENDERNESS[1]:g}",
            "Give span, rise and drum_height in the same unit, metres.",
            place="rise",
        )


def check_ornament(shape: DomeFile, span: float) -> None:
    ornament = scene_key(shape, "ornament")
    if ornament and max(ornament.height, ornament.area**0.5) > LARGEST_ORNAMENT * span:
        raise InputError(
            f"it is over {LARGEST_ORNAMENT} spans high or across",
            "Give its area in m², and its height in m from the dome's apex.",
            place="ornament",
        )


def check_roughness(shape: DomeFile, span: float, height: float) -> None:
    most = min(COARSEST_GRAIN[0] * span, COARSEST_GRAIN[1] * height)
    if shape.roughness > most:
        raise InputError(
            f"{shape.roughness:g} m is more than the {most:.3g} m that a skin can have here",
            "Give it in metres. Ribs that large belong in a `plan` or an STL surface.",
            place="roughness",
        )
