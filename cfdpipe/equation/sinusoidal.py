"""The equation of Gholizadeh and Sadeghi (2023), as they give it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cfdpipe.arrays import Floats
from cfdpipe.equation.quality import quality
from cfdpipe.errors import OutOfRangeError
from cfdpipe.pressure.surface import Surface
from cfdpipe.reference.tables import reference_table

NAMES = ("A", "B", "C", "D", "E", "F")
FORMULA = "Cp = (a h² + b h + c) cos(2.6 θ) + (d h² + e h + f) sin θ"
LETTERS = "The paper and the stored files write a to f as capitals. They are not the patch means."


@dataclass(frozen=True)
class SinusoidalFit:
    coefficients: dict[str, float]
    rmse: float
    r2: float
    max_error: float

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def sinusoidal_cp(coefficients: Mapping[str, float], theta: ArrayLike, h: ArrayLike) -> Floats:
    """Cp at azimuths in degrees, on either side, and heights z / H, which broadcast together."""
    return _terms(theta, h) @ np.array([coefficients[name] for name in NAMES])


def fit_sinusoidal(surface: Surface) -> SinusoidalFit:
    """A to F by least squares, each face counting by its area."""
    terms, weights = _terms(surface.theta, surface.h), np.sqrt(surface.areas)
    values = np.linalg.lstsq(terms * weights[:, None], surface.cp * weights)[0]
    coefficients = dict(zip(NAMES, values.tolist(), strict=True))
    return SinusoidalFit(coefficients, *quality(terms @ values, surface.cp, surface.areas))


def coefficient_shares(surface: Surface) -> Floats:
    """[coefficient, face]: the fit's A to F are these sums of the faces' Cp."""
    terms = _terms(surface.theta, surface.h)
    weighted = terms.T * surface.areas
    return np.linalg.pinv(weighted @ terms) @ weighted


def paper_coefficients() -> dict[float, dict[str, float]]:
    """The paper's A to F, fitted to its own simulations, by H / span."""
    table = reference_table("onion_equation_2023")
    return {
        float(ratio): {name: float(table[name][row]) for name in NAMES}
        for row, ratio in enumerate(table["K"])
    }


def interpolate_coefficients(
    by_ratio: Mapping[float, Mapping[str, float]], ratio: float
) -> dict[str, float]:
    """Coefficients of any one equation at H / span = `ratio`, linear between the known ratios."""
    ratios = sorted(by_ratio)
    margin = 1 + 1e-9  # a ratio worked out from a dome's sizes may just miss the end of the range
    if not ratios[0] / margin <= ratio <= ratios[-1] * margin:
        raise OutOfRangeError(
            f"H / span = {ratio:g} is outside the known range, {ratios[0]:g} to {ratios[-1]:g}",
            "Run this dome, since the coefficients are not extrapolated.",
        )
    return {
        name: float(np.interp(ratio, ratios, [by_ratio[known][name] for known in ratios]))
        for name in by_ratio[ratios[0]]
    }


def _terms(theta: ArrayLike, h: ArrayLike) -> Floats:
    # The equation holds from 0 to 180 degrees and is mirrored: cos(2.6 θ) is not periodic.
    angle = np.radians(np.abs((np.asarray(theta, dtype=float) + 180) % 360 - 180))
    height = np.asarray(h, dtype=float)
    waves = (np.cos(2.6 * angle), np.sin(angle))
    return np.stack([wave * height**power for wave in waves for power in (2, 1, 0)], axis=-1)
