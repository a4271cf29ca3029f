"""A smooth sphere's drag. A hemisphere on a frictionless ground is half of one."""

from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.reference.tables import reference_origin, reference_table
from cfdpipe.validation.measured_set import AIR

TABLE = "sphere_drag"
SOURCE = reference_origin(TABLE).source
SPAN, INTENSITY = 2.0, 0.01
DOME = {"shape": "spherical", "span": SPAN, "rise": SPAN / 2}
REYNOLDS = (7.36e4, 1.54e5, 2.07e5, 3.31e5, 4.44e5, 6.94e5, 1.26e6, 3.05e6, 6e6)
"""The measured points, but for those within the steep fall."""


def wind(reynolds: float) -> dict[str, Any]:
    speed = round(reynolds * AIR["viscosity"] / SPAN, 6)
    return AIR | {"profile": "uniform", "speed": speed, "turbulence_intensity": INTENSITY}


def measured_drag(reynolds: float) -> float:
    """Friction included."""
    table = reference_table(TABLE)
    return float(np.interp(np.log(reynolds), np.log(table["reynolds"]), table["drag"]))


def steepest_fall(reynolds: Floats, drag: Floats) -> tuple[float, float]:
    """The two neighbouring Re between which the drag falls fastest, against log Re."""
    at = int((np.diff(drag) / np.diff(np.log(reynolds))).argmin())
    return float(reynolds[at]), float(reynolds[at + 1])
