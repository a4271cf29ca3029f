"""A cosine series for Cp that is short enough to print and has one value at the apex."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, product
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from cfdpipe.arrays import Floats, Mask
from cfdpipe.equation.quality import quality
from cfdpipe.equation.selection import select
from cfdpipe.pressure.surface import RibbedSurface, Surface

MAX_TERMS = 20
DECIMALS = 4
BANDS, SECTORS, SECTORS_HELD_OUT = 12, 15, 3
SEED = 0
SIDE_BANDS = range(-3, 4)

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Term(NamedTuple):
    """rho^rho_power · h^h_power · (1 - h)^depth_power · cos(harmonic · theta)"""

    harmonic: int
    rho_power: int
    h_power: int
    depth_power: int

    def factors(self) -> str:
        """The part that does not depend on theta, as text."""
        powers = {"ρ": self.rho_power, "h": self.h_power, "(1 - h)": self.depth_power}
        return " ".join(
            name + (str(power).translate(_RAISED) if power > 1 else "")
            for name, power in powers.items()
            if power
        )


_HEIGHT_POWERS = [(k, 0) for k in (0, 1, 2, 3, 5, 8, 16)] + [(0, k) for k in (1, 2, 4, 8)]
CANDIDATES = tuple(
    Term(harmonic, rho_power, *powers)
    for harmonic, rho_power, powers in product(range(8), (0, 1, 2, 4, 8, 16), _HEIGHT_POWERS)
    if rho_power or not harmonic  # what varies with theta must vanish on the axis
)


@dataclass(frozen=True)
class SeriesFit:
    """Cp as a sum of coefficients times terms, in theta, h = z / H and rho = r / radius."""

    terms: tuple[Term, ...]
    coefficients: tuple[float, ...]
    radius: float
    """The greatest distance of a face from the axis, in m."""
    rmse: float
    r2: float
    max_error: float
    holdout_rmse: float
    """On the faces that neither the choice of terms nor their coefficients saw."""

    def cp(self, theta: ArrayLike, h: ArrayLike, rho: ArrayLike) -> Floats:
        """Cp at azimuths in degrees, heights and radius ratios, which broadcast together."""
        return np.tensordot(self.coefficients, _evaluate(self.terms, theta, h, rho), axes=1)

    def formula(self) -> str:
        """The equation as text, one harmonic a line."""
        lines = []
        pairs = sorted(zip(self.terms, self.coefficients, strict=True))
        for harmonic, group in groupby(pairs, key=lambda pair: pair[0].harmonic):
            parts = (f"{value:.{DECIMALS}f} {term.factors()}".strip() for term, value in group)
            total = " + ".join(parts).replace("+ -", "- ")
            wave = "cos θ" if harmonic == 1 else f"cos {harmonic}θ"
            lines.append(f"({total}) {wave}" if harmonic else total)
        return "Cp = " + ("\n   + ".join(lines) or "0")

    def as_dict(self) -> dict[str, Any]:
        terms = [
            {"coefficient": value, **term._asdict()}
            for term, value in zip(self.terms, self.coefficients, strict=True)
        ]
        return {"formula": self.formula(), "terms": terms} | {n: getattr(self, n) for n in _SCALARS}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        terms = tuple(Term(*(term[name] for name in Term._fields)) for term in data["terms"])
        coefficients = tuple(term["coefficient"] for term in data["terms"])
        return cls(terms, coefficients, **{name: data[name] for name in _SCALARS})


_SCALARS = ("radius", "rmse", "r2", "max_error", "holdout_rmse")


def fit_series(surface: Surface) -> SeriesFit:
    """Choose and fit the terms on four fifths of the surface, and test them on the rest.

    The equation is not refitted afterwards and is rounded as printed, so its errors are its own.
    """
    radii = _radii(surface)
    held = held_out(surface)
    candidates = _candidates(surface.ribs) if isinstance(surface, RibbedSurface) else CANDIDATES
    values = _evaluate(candidates, surface.theta, surface.h, radii / radii.max())
    weights = np.sqrt(surface.areas[~held] / surface.areas[~held].sum())
    training = values[:, ~held] * weights
    chosen, exact = select(
        training @ training.T, training @ (surface.cp[~held] * weights), MAX_TERMS
    )
    coefficients = exact.round(DECIMALS)
    fitted = coefficients @ values[chosen]
    return SeriesFit(
        tuple(candidates[index] for index in chosen),
        tuple(coefficients.tolist()),
        float(radii.max()),
        *quality(fitted, surface.cp, surface.areas),
        holdout_rmse=quality(fitted[held], surface.cp[held], surface.areas[held]).rmse,
    )


def _candidates(ribs: Sequence[int]) -> tuple[Term, ...]:
    """With the harmonics of the ribs, and those beside them by which they vary round the dome."""
    harmonics = {k * count + shift for count in ribs for k in (1, 2) for shift in SIDE_BANDS}
    more = (
        Term(harmonic, rho_power, *powers)
        for harmonic, rho_power, powers in product(sorted(harmonics), (1, 4), _HEIGHT_POWERS)
        if harmonic > 0
    )
    return tuple(dict.fromkeys([*CANDIDATES, *more]))


def held_out(surface: Surface) -> Mask:
    """A seeded fifth of the faces, in whole patches, each with its mirror image across y = 0.

    Single faces would be too easy a test, since their neighbours and twins stay in the fit.
    """
    radii = _radii(surface)
    # h alone would make one band of a flat top. Rounding keeps twins from parting at an edge.
    climb = (surface.h - 0.1 * radii / radii.max()).round(6)
    shares = np.arange(1, BANDS) / BANDS
    edges = np.quantile(climb, shares, weights=surface.areas, method="inverted_cdf")
    band = np.searchsorted(edges, climb)
    sector = np.minimum(surface.theta.round(4) * SECTORS // 180, SECTORS - 1).astype(int)
    draws = np.random.default_rng(SEED).random((BANDS, SECTORS)).argsort(axis=1)
    return draws[band, sector] < SECTORS_HELD_OUT


def _radii(surface: Surface) -> Floats:
    return np.hypot(surface.centres[:, 0], surface.centres[:, 1])


def _evaluate(terms: Sequence[Term], theta: ArrayLike, h: ArrayLike, rho: ArrayLike) -> Floats:
    """The value of each term, along the first axis."""
    angle, height, ratio = np.broadcast_arrays(np.radians(theta), np.asarray(h, float), rho)
    waves = {m: np.cos(m * angle) for m in {term.harmonic for term in terms}}
    profiles = {
        (p, k, j): ratio**p * height**k * (1 - height) ** j
        for p, k, j in {term[1:] for term in terms}
    }
    values = np.empty((len(terms), *angle.shape))
    for row, term in enumerate(terms):
        values[row] = waves[term.harmonic] * profiles[term[1:]]
    return values
