"""ASCE 7: p = qz Gf Cp on the windward wall and qh Gf Cp on the leeward wall."""

import math

from cfdpipe.codes.velocity.site import Site
from cfdpipe.slender.tower.building import Strips, Tower
from cfdpipe.slender.tower.walls import Wall, Walls, admittance, leeward_suction, profile, wind_at
from cfdpipe.slender.vibration import peak_factor

GUST_PEAK = 3.4
RIGID = 1.0  # Hz


def walls(tower: Tower, site: Site, strips: Strips) -> Walls:
    q, roof = profile(site, strips.z), wind_at(site, tower.height)
    factor, terms = (0.85, {}) if tower.frequency >= RIGID else _flexible(tower, site, strips)
    return Walls(q, Wall(q, 0.8), Wall(roof.q, leeward_suction(strips)), factor, terms)


def _flexible(tower: Tower, site: Site, strips: Strips) -> tuple[float, dict[str, float]]:
    alpha, b, c, length, epsilon, zmin = site.rules.turbulence[site.terrain]
    width, depth = strips.mean(strips.width), strips.mean(strips.depth)
    level = max(0.6 * tower.height, zmin) / 10
    intensity, scale = c * level ** (-1 / 6), length * level**epsilon
    speed = b * level**alpha * site.basic_speed
    background = 1 / (1 + 0.63 * ((width + tower.height) / scale) ** 0.63)
    waves = tower.frequency / speed  # per metre
    spectrum = 7.47 * waves * scale / (1 + 10.3 * waves * scale) ** (5 / 3)
    rh, rb = admittance(4.6 * waves * tower.height), admittance(4.6 * waves * width)
    rl = admittance(15.4 * waves * depth)
    resonance = spectrum * rh * rb * (0.53 + 0.47 * rl) / tower.damping
    peak = peak_factor(3600 * tower.frequency, constant=0.577)
    response = math.sqrt(GUST_PEAK**2 * background + peak**2 * resonance)
    factor = 0.925 * (1 + 1.7 * intensity * response) / (1 + 1.7 * GUST_PEAK * intensity)
    terms = {"Iz": intensity, "Lz": scale, "Vz": speed, "Q2": background, "Rn": spectrum}
    return factor, terms | {"Rh": rh, "RB": rb, "RL": rl, "R2": resonance, "gR": peak}
