"""AIJ 2004: W = qH CD GD A, with GD = 1 + gD (C'g / Cg) sqrt(1 + RD) for a linear mode.

No source for AIJ's closed forms of C'g / Cg and RD could be checked. They are integrated here
from their meaning: the base moment's deviation over its mean, and its resonant over its
background variance.
"""

import math

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.velocity.site import Site
from cfdpipe.slender.tower.building import Strips, Tower
from cfdpipe.slender.tower.walls import Wall, Walls, admittance, leeward_suction, profile, wind_at
from cfdpipe.slender.vibration import peak_factor

DECAY = 10.0  # coherence is exp(-DECAY f distance / U), as for chimneys
_FREQUENCIES = np.geomspace(1e-5, 100, 121)  # Hz
_NOTE = (
    "Not for design to AIJ: GD is integrated from AIJ's wind model and not from its closed forms, "
    "and the leeward coefficient is that of ASCE 7. Give the code's GD under dynamic_factors."
)


def walls(tower: Tower, site: Site, strips: Strips) -> Walls:
    q, roof = profile(site, strips.z), wind_at(site, tower.height)
    windward, leeward = Wall(q, 0.8), Wall(roof.q, leeward_suction(strips))
    wind, width = roof.factors, strips.mean(strips.width)
    level = min(max(tower.height, wind["Zb"]) / wind["ZG"], 1)
    intensity = 0.1 * level ** (-wind["alpha"] - 0.05)
    scale = 100 * math.sqrt(max(tower.height, 30) / 30)

    # Each strip's share of the mean moment, raised by 2 u / U under gusts of one strength.
    arm = strips.width * strips.height * strips.z
    gusts = 2 * intensity * (windward.pressure * np.sqrt(roof.q / q) + leeward.pressure) * arm
    gusts /= np.sum((windward.pressure + leeward.pressure) * arm)

    def spectrum(frequency: float) -> float:
        """Of the base moment over its mean, per unit of ln f, under von Karman's turbulence."""
        waves = frequency / wind["UH"]
        turbulence = 4 * waves * scale / (1 + 70.8 * (waves * scale) ** 2) ** (5 / 6)
        across = admittance(DECAY * waves * width / 2)
        return turbulence * across * coherent_square(gusts, strips, DECAY * waves)

    background = float(np.trapezoid([spectrum(f) for f in _FREQUENCIES], np.log(_FREQUENCIES)))
    ratio = math.pi / (4 * tower.damping) * spectrum(tower.frequency) / background
    peak = peak_factor(600 * tower.frequency * math.sqrt(ratio / (1 + ratio)), constant=0.577)
    factor = 1 + peak * math.sqrt(background * (1 + ratio))
    terms = {"UH": wind["UH"], "IH": intensity, "LH": scale}
    terms |= {"C'g/Cg": math.sqrt(background), "RD": ratio, "gD": peak}
    return Walls(q, windward, leeward, factor, terms, (_NOTE,))


def coherent_square(loads: Floats, strips: Strips, decay: float) -> float:
    """The square of the sum of loads, each even over its strip, at coherence exp(-decay |dz|)."""
    total = below = 0.0
    for load, span in zip(loads.tolist(), (decay * strips.height).tolist(), strict=True):
        at_edge = -load * math.expm1(-span) / span
        total += load**2 * admittance(span / 2) + 2 * at_edge * below
        below = below * math.exp(-span) + at_edge
    return total
