"""Peak velocity pressure by AS/NZS 1170.2:2021, sections 2 to 4."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cfdpipe.codes.velocity import asnzs
from cfdpipe.codes.velocity.record import SiteKeys, VelocityPressure
from cfdpipe.errors import InputError

# Tables 4.1 and 6.1 change category 1 and add 2.5.
TERRAINS = asnzs.TERRAINS | {
    "1": (0.97, 1.01, 1.08, 1.12, 1.14, 1.18, 1.21, 1.23, 1.27, 1.31, 1.36, 1.39),
    "2.5": (0.87, 0.87, 0.92, 0.97, 1.01, 1.06, 1.10, 1.13, 1.17, 1.20, 1.24, 1.27),
}
INTENSITIES = asnzs.INTENSITIES | {
    "1": (128, 128, 117, 112, 109, 104, 101, 99, 95, 92, 89, 87),
    "2.5": (234, 234, 211, 201, 193, 183, 176, 170, 158, 149, 134, 123),
}
REGIONS = {
    **dict.fromkeys(("A0", "A1", "A2", "A3", "A4", "A5"), asnzs.REGIONS["A"]),
    **dict.fromkeys(("B1", "B2"), asnzs.REGIONS["B"]),
    "C": asnzs.REGIONS["C"],
    "D": asnzs.REGIONS["D"],
    **dict.fromkeys(("NZ1", "NZ2"), (61, 30)),
    "NZ3": (71, 34),
    "NZ4": (63, 25),
}
CYCLONIC = ("B2", "C", "D")
NEW_ZEALAND = ("NZ1", "NZ2", "NZ3", "NZ4")
MOUNTAINOUS = ("A4", *NEW_ZEALAND)
HIGH_GROUND = 500.0  # m above sea level
LOWEST_HILL = 10.0  # m
_A0_NOTE = "Region A0 takes the profile of terrain category 2 in every terrain."


def pressure(site: SiteKeys, height: float) -> VelocityPressure:
    curve = REGIONS[str(site.region)]
    multipliers = {
        "Mc": 1.05 if site.region in CYCLONIC else 1.0,
        "Md": site.direction or 1.0,
        "Mzcat": _terrain_multiplier(site, height),
        "Ms": asnzs.shielding_multiplier(site, height),
        "Mt": _hill_multiplier(site, height) * _elevation_multiplier(site),
    }
    notes = (_A0_NOTE,) if site.region == "A0" and site.terrain != "2" else ()
    warnings = tuple(_warnings(site, curve))
    return asnzs.from_multipliers(site, height, curve, multipliers, warnings, notes)


def _terrain_multiplier(site: SiteKeys, height: float) -> float:
    if site.region == "A0":
        return float(np.interp(min(height, 100), asnzs.HEIGHTS, TERRAINS["2"]))
    return float(np.interp(height, asnzs.HEIGHTS, TERRAINS[site.terrain]))


def _hill_multiplier(site: SiteKeys, height: float) -> float:
    hill = site.hill
    if hill is None or hill.height < LOWEST_HILL:
        return site.topography or 1.0
    mh = asnzs.hill_multiplier(hill, height, hill.shape == "escarpment" and hill.distance > 0)
    return 0.5 + 0.5 * mh if site.region == "A0" else mh


def _elevation_multiplier(site: SiteKeys) -> float:
    elevation = site.elevation or 0.0
    return 1 + 0.00015 * elevation if site.region in MOUNTAINOUS and elevation > HIGH_GROUND else 1


def _warnings(site: SiteKeys, curve: tuple[int, int]) -> Iterator[str]:
    if site.region in MOUNTAINOUS and site.elevation is None:
        yield f"The site is taken as under {HIGH_GROUND:g} m above sea level: give its elevation."
    if site.region in NEW_ZEALAND and site.topography is None:
        yield "The lee multiplier is not applied. In a lee zone, give Mh Mlee as topography."
    tabulated = round(asnzs.regional_speed(curve, 500))
    if site.return_period and round(site.basic_speed) < tabulated:
        yield (
            f"The speed is taken as V500, and is below the {tabulated} m/s "
            f"of table 3.1 for region {site.region}."
        )


def _check(site: SiteKeys) -> None:
    if site.region is None:
        raise InputError(
            f"{site.code} needs a region, on which its multipliers depend",
            f"Give one of {', '.join(REGIONS)}.",
        )


WIND = replace(
    asnzs.WIND,
    edition="AS/NZS 1170.2:2021",
    highest=dict.fromkeys(sorted(TERRAINS), asnzs.HEIGHTS[-1]),
    options=(*asnzs.WIND.options, "elevation"),
    pressure=pressure,
    check=_check,
    regions=tuple(REGIONS),
    with_return_period=None,
    turbulence=INTENSITIES,
)


def roughness_length(terrain: str) -> float:
    """In m, by clause 4.2.1."""
    return 2 * 10 ** (float(terrain) - 4)
