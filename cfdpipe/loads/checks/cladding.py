"""What the cladding estimate leaves out, and how far it may be too low."""

from collections.abc import Iterator, Sequence

import numpy as np

from cfdpipe.files.units import Units
from cfdpipe.geometry.dome import Dome
from cfdpipe.loads.checks.openings import ALL_ROUND
from cfdpipe.loads.cladding.estimate import Cladding
from cfdpipe.loads.cladding.spec import CladdingKeys
from cfdpipe.loads.compass import WIDEST_GAP, widest_gap
from cfdpipe.uncertainty.caution import Caution
from cfdpipe.uncertainty.published import published_rows


def on_the_box() -> str:
    """Return how the estimate fared against the peaks that were measured on a box."""
    suction, pressure = (
        {key: float(row[key]) for key in ("share", "typical", "worst")}
        for peak in ("suction", "pressure")
        for row in published_rows("cladding/box.csv", peak=peak, method="the estimate")
    )
    return (
        "On a box in one wind, measured suction peaks passed it on {share:.0%} of the surface, "
        "typically by {typical:.2f} and at worst by {worst:.2f} times the peak q, "
    ).format(**suction) + (
        "and pressure peaks on {share:.0%}, by {typical:.2f} and {worst:.2f}."
    ).format(**pressure)


def cladding_warnings(
    cladding: Cladding, keys: CladdingKeys, dome: Dome, directions: Sequence[float], units: Units
) -> Iterator[Caution]:
    remedy = "" if keys.gcp else "Give your code's values as `cladding.gcp`; it is never less."
    yield Caution(
        "The cladding's pressures are an estimate from mean Cp, which has not been checked "
        f"against measurements on a dome. {on_the_box()} Here the peak q is "
        f"{units.text(cladding.q, 'pressure', 3)}.",
        remedy,
        "cladding",
        "low",
    )
    if (withheld := np.isnan(cladding.peaks[0]) & (cladding.zones == "tip")).any():
        area = units.text(cladding.areas[withheld].sum(), "area", 3)
        yield Caution(
            f"The cladding's pressure is withheld on {area} that reach within "
            f"{units.text(cladding.a / 2, 'length', 3)} of a tip or a sharp corner, since no "
            "factor on record covers the peaks there.",
            "Give your own values as `cladding.gcp.tip`.",
            "cladding",
            "low",
        )
    if dome.drum_height and not (cladding.centres[:, 2] < dome.drum_height).any():
        reason = "it has no panels" if cladding.corners else "nothing loads it: write `drum: code`"
        finding = f"The cladding estimate leaves out the drum, since {reason}."
        yield Caution(finding, "", "cladding", "low")
    if dome.has_directions and (gap := widest_gap(directions)) > WIDEST_GAP:
        yield Caution(
            f"The cladding estimate holds only the listed winds, which leave a gap of {gap:g}°, so "
            "places miss their worst wind.",
            ALL_ROUND,
            "directions",
            "low",
        )
