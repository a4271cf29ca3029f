"""The dynamic procedure of Iran's Chapter 6, after the Canadian code: p = Iw q Ce Cg Cp."""

import math

import numpy as np
from scipy.integrate import quad

from cfdpipe.codes.velocity.site import Site
from cfdpipe.slender.tower.building import Strips, Tower
from cfdpipe.slender.tower.walls import Wall, Walls, wind_at
from cfdpipe.slender.vibration import peak_factor

# Ce = least (z / height) ** exponent, from `least` to 2.5; then the roughness K.
TERRAINS = {"open": (1.0, 10.0, 0.28, 0.08), "rough": (0.5, 12.7, 0.5, 0.10)}
LOW_RISE, LEAST_REFERENCE = 20.0, 6.0  # m


def walls(tower: Tower, site: Site, strips: Strips) -> Walls:
    static = wind_at(site, tower.height)
    basic = static.q / static.factors["Ce"]  # this procedure has its own Ce
    q = basic * np.array([_exposure(site, z) for z in strips.z])
    slenderness = tower.height / strips.depth
    squat, tall = slenderness < 0.25, slenderness >= 1
    windward = np.select([squat, tall], [0.6, 0.8], 0.27 * (slenderness + 2))
    leeward = np.select([squat, tall], [0.3, 0.5], 0.27 * (slenderness + 0.88))

    height, width = tower.height, strips.mean(strips.width, power=1)
    exposure = _exposure(site, height)
    speed = math.sqrt(2 * basic * exposure / static.factors["air_density"])
    waves = tower.frequency / speed  # per metre
    size = math.pi / 3 / ((1 + 8 * waves * height / 3) * (1 + 10 * waves * width))
    energy = (1220 * waves) ** 2 / (1 + (1220 * waves) ** 2) ** (4 / 3)
    background, resonance = background_factor(height, width), size * energy / tower.damping
    roughness = TERRAINS[site.terrain][3]
    cycles = 3600 * tower.frequency * math.sqrt(resonance / (resonance + background))
    peak = peak_factor(cycles, constant=0.577)
    factor = 1 + peak * math.sqrt(roughness / exposure * (background + resonance))
    terms = {"CeH": exposure, "VH": speed, "w": width, "K": roughness, "B": background}
    terms |= {"s": size, "F": energy, "gp": peak}

    # The reference heights of clause 6-10-5.
    if height <= LOW_RISE and height < np.minimum(strips.width, strips.depth).max():
        roof = basic * _exposure(site, max(height, LEAST_REFERENCE))
        return Walls(q, Wall(roof, windward), Wall(roof, leeward), factor, terms)
    halfway = basic * _exposure(site, height / 2)
    return Walls(q, Wall(q, windward), Wall(halfway, leeward), factor, terms)


def background_factor(height: float, width: float) -> float:
    def integrand(x: float) -> float:
        return x / (1 + x**2) ** (4 / 3) / ((1 + x * height / 457) * (1 + x * width / 122))

    return 4 / 3 * quad(integrand, 0, 914 / height)[0]


def _exposure(site: Site, z: float) -> float:
    least, height, exponent, _ = TERRAINS[site.terrain]
    return min(least * max(z / height, 1) ** exponent, 2.5)
