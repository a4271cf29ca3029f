"""The design codes against a CFD result, on the dome above the eave."""

from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.codes.cap import above_eave, spherical_cap
from cfdpipe.codes.registry import CODES, code_patterns
from cfdpipe.errors import OutOfRangeError
from cfdpipe.geometry.outline import Outline
from cfdpipe.pressure.regions import region_masks
from cfdpipe.pressure.surface import Surface

MARGIN = 0.1
"""In Cp. A smaller shortfall is within the reading of a chart and the uncertainty of a run."""
NAMED_SHARE = 0.01
"""A place is named if its unsafe part is this much of the dome's area."""


@dataclass(frozen=True)
class Shortfall:
    """Where CFD gives more pressure, or more suction, than a code."""

    share: float
    places: tuple[str, ...]
    """The largest first."""
    worst: float


@dataclass(frozen=True)
class CaseComparison:
    case: str
    rms: float
    drag: float
    uplift: float
    unsafe: Shortfall


@dataclass(frozen=True)
class CodeComparison:
    code: str
    cfd_drag: float
    cfd_uplift: float
    cases: tuple[CaseComparison, ...] = ()
    unsafe: Shortfall | None = None
    """What none of the code's cases covers."""
    reason: str = ""
    """Why the code does not apply; it then has no cases."""


def compare_with_codes(surface: Surface, outline: Outline) -> list[CodeComparison]:
    """One entry for each code. The drum is left out: `walls` has the fits for it."""
    dome = without_drum(surface, outline)
    forces = _force_coefficients(dome, outline)
    comparisons = []
    for code in CODES:
        try:
            patterns = code_patterns(code, spherical_cap(outline))
        except OutOfRangeError as error:
            comparisons.append(CodeComparison(code, *forces, reason=error.problem))
            continue
        cp = np.array([pattern.at(dome.centres, outline.span) for pattern in patterns])
        cases = tuple(
            CaseComparison(
                pattern.case,
                surface_rms(values - dome.cp, dome.areas),
                *_force_coefficients(dome.with_cp(values), outline),
                _shortfall(dome, outline, values[None]),
            )
            for pattern, values in zip(patterns, cp, strict=True)
        )
        comparisons.append(CodeComparison(code, *forces, cases, _shortfall(dome, outline, cp)))
    return comparisons


def without_drum(surface: Surface, outline: Outline) -> Surface:
    keep = above_eave(surface.centres, outline)
    parts = (surface.centres, surface.areas, surface.normals, surface.h, surface.cp)
    return Surface(*(part[keep] for part in parts))


def _force_coefficients(dome: Surface, outline: Outline) -> tuple[float, float]:
    fx, _, fz = dome.force()
    return float(fx / outline.frontal_area), float(fz / (np.pi * outline.span**2 / 4))


def _shortfall(dome: Surface, outline: Outline, cases: Floats) -> Shortfall:
    excess = {
        "pressure": dome.cp - cases.max(axis=0, initial=0),
        "suction": cases.min(axis=0, initial=0) - dome.cp,
    }
    weights = dome.areas / dome.areas.sum()
    regions = region_masks(dome.centres, outline.drum_height, outline.width)
    shares = {
        f"{region} ({kind})": float(weights[inside & (values > MARGIN)].sum())
        for region, inside in regions.items()
        for kind, values in excess.items()
    }
    places = sorted((p for p in shares if shares[p] >= NAMED_SHARE), key=lambda p: -shares[p])
    worst = max(float(values.max(initial=0)) for values in excess.values())
    return Shortfall(sum(shares.values()), tuple(places), worst)
