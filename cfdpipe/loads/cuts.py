"""The resultants of all that lies above a height: the eave, or one of the file's `cuts`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, Mask
from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import Dome
from cfdpipe.loads.design import Resultant
from cfdpipe.pressure.surface import Surface


@dataclass(frozen=True, eq=False)
class Cut:
    z: float
    """In m over the dome's foot."""
    resultants: Mapping[str, Resultant]
    """Each load case's resultant by its name, with moments about the dome's axis at this height."""


def check_cuts(heights: Sequence[float], dome: Dome) -> None:
    for z in heights:
        if z >= dome.height:
            raise InputError(
                f"nothing lies above {z:g} m, since the apex is at {dome.height:g} m",
                "Give heights from the dome's foot. A bare number is in m.",
                place="cuts",
            )


def resultant_above(surface: Surface, pressure: Floats, z: float, eave: float) -> Resultant:
    """Integrate the faces' pressure above a height, with moments about the axis at that height."""
    return Resultant.of_pressure(surface, pressure * _share_above(surface, z, eave)).about(z)


def _share_above(surface: Surface, z: float, eave: float) -> Floats:
    """Return the share of each face that lies above z.

    A face has only its centre, so it is taken to reach half way to the next level of centres.
    """
    heights, shares = surface.centres[:, 2], np.empty(len(surface.areas))
    for faces, foot, top in _parts(heights, eave):
        levels, level_of = np.unique(heights[faces].round(6), return_inverse=True)
        edges = np.concatenate([[foot], (levels[1:] + levels[:-1]) / 2, [top]])
        above = (edges[1:] - z) / np.maximum(np.diff(edges), 1e-9)
        shares[faces] = 1.0 if z <= foot else above.clip(0, 1)[level_of]
    return shares


def _parts(heights: Floats, eave: float) -> Iterator[tuple[Mask, float, float]]:
    """Yield the faces of the drum and then of the dome, each with its lowest and highest z."""
    if (on_drum := heights < eave).any():
        yield on_drum, 0.0, eave
    yield ~on_drum, eave, float(heights.max())
