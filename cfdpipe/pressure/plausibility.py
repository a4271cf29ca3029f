"""Mean pressures that no real flow gives, and the faces that are left out for them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.pressure.skin import CREASE, Skin
from cfdpipe.pressure.surface import Surface
from cfdpipe.records.summary import Extremes, Summary
from cfdpipe.wind.turbulence import LATERAL_RATIO, MOST_INTENSITY, VERTICAL_RATIO

LOWEST_CP = -3.0
"""Round a long cylinder, with no loss and no separation, the wind doubles its speed."""
LOWEST_ON_CROWN = -8.0
"""A spire doubles a wind that a sphere's top has already made 1.5 times as fast."""
HIGHEST_CP = 1.1
"""The bound in stagnation pressures. The 0.1 is a margin for the grid and for p_ref."""
SHARP = 45.0
"""In degrees. Cp is singular at an edge that turns by more, so the faces on it are not judged."""
ROUGHEST = 0.01
"""The largest z0 / H whose profile was seen to cross the empty domain unchanged."""
GUST_ENERGY = 1 + LATERAL_RATIO**2 + VERTICAL_RATIO**2
"""The sum of the variances of u, v and w, over that of u."""


@dataclass(frozen=True)
class Fault:
    """The mean Cp of one region passes one bound."""

    region: str
    """Empty if the result has no regions."""
    value: float
    bound: float
    area: float | None = None
    """The area beyond the bound, in m². It is None if the faces cannot be read."""
    share: float | None = None
    """That area over the whole surface of the dome and its drum."""

    @property
    def is_suction(self) -> bool:
        return self.value < self.bound


def stagnation_cp(terrain: float | None, top: float = 1.0, intensity: float = 0.0) -> float:
    """Return the mean Cp of the wind brought to rest: the mean of its squared speed, over U_ref².

    `terrain` is z0 / H, and `top` the highest face's height over H, which is above 1 on a finial.
    A uniform wind has no terrain, and the same turbulence `intensity` in all three directions.
    """
    if not terrain:
        return 1 + 3 * intensity**2
    at_reference = np.log1p(1 / terrain)
    speed = np.log1p(top / terrain) / at_reference
    return float(speed**2 + GUST_ENERGY * min(1 / at_reference, MOST_INTENSITY) ** 2)


def stagnation_on(surface: Surface, z0: float | None, intensity: float) -> float:
    """Return the `stagnation_cp` at the highest of a run's faces."""
    apex = surface.apex
    return stagnation_cp(z0 and z0 / apex, surface.centres[:, 2].max() / apex, intensity)


def shown_faces(skin: Skin, cp: Floats, stagnation: float) -> Ints:
    """Return, for each face, the face whose values are shown in its place. Mostly that is itself.

    A face overshoots if it touches a sharp edge and its Cp is above the stagnation Cp. The nearest
    face off the edges then stands in for it, by preference one that looks the same way.
    """
    shown = np.arange(len(cp))
    if cp.max() <= stagnation:
        return shown
    at_edges = skin.at_edges(SHARP)
    sound = np.flatnonzero(~at_edges)
    for face in np.flatnonzero(at_edges & (cp > stagnation)) if len(sound) else ():
        distances = np.linalg.norm(skin.centres[sound] - skin.centres[face], axis=1)
        alike = skin.normals[sound] @ skin.normals[face] > CREASE
        shown[face] = sound[np.argmin(distances * np.where(alike, 1, 3))]
    return shown


def bounds(region: str, stagnation: float) -> dict[str, float]:
    """Return the least and the greatest mean Cp that is physical in a region."""
    lowest = stagnation * LOWEST_ON_CROWN if region == "crown" else LOWEST_CP
    return {"min": lowest, "max": stagnation * HIGHEST_CP}


def faults(extremes: Extremes, stagnation: float = 1.0) -> str:
    """What Cp does beyond its bounds, such as "rises to 1.39"; empty if it keeps within them."""
    found = list(_beyond_bounds(extremes, stagnation))
    lows, highs = ([value for _, own, value, _ in found if own == end] for end in ("min", "max"))
    phrases = [f"falls to {min(lows):.2f}"] if lows else []
    return " and ".join(phrases + ([f"rises to {max(highs):.2f}"] if highs else []))


def faults_in(summary: Summary) -> list[Fault]:
    """Return a run's faults, the one furthest beyond its bound first. A sound run has none."""
    found = []
    for region, end, value, bound in _beyond_bounds(_judged(summary), summary.stagnation_cp):
        area = summary.unphysical_areas.get(region, {}).get(end)
        share = None if area is None else area / summary.surface_area
        found.append(Fault(region, value, bound, area, share))
    return sorted(found, key=lambda fault: -abs(fault.value - fault.bound))


def faults_of(summary: Summary) -> str:
    """The `faults` of a run. Empty domains have no Cp."""
    return faults(_judged(summary), summary.stagnation_cp)


def unphysical(summary: Summary) -> str | None:
    """One sentence if a run's mean Cp is not physical, else None."""
    found = faults_of(summary)
    limits = {"falls": "potential flow", "rises": "the stagnation pressure"}
    passed = " and ".join(limit for verb, limit in limits.items() if verb in found)
    return f"Its mean Cp is not physical: it {found}, beyond {passed}." if found else None


def _judged(summary: Summary) -> Extremes:
    """Return the extremes that a run is judged by.

    A summary that tells less is judged more strictly: with the faces at edges, and without
    regions by the bound that holds off the crown.
    """
    whole = {"": {"min": summary.cp_min, "max": summary.cp_max}} if summary.has_dome else {}
    return summary.extremes_off_edges or summary.extremes or whole


def _beyond_bounds(
    extremes: Extremes, stagnation: float
) -> Iterator[tuple[str, str, float, float]]:
    """Yield the region, `min` or `max`, the value and the bound of each extreme that fails."""
    for region, ends in extremes.items():
        for end, bound in bounds(region, stagnation).items():
            if ends[end] < bound if end == "min" else ends[end] > bound:
                yield region, end, ends[end], bound
