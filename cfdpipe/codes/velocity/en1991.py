"""Peak velocity pressure by EN 1991-1-4, section 4, with its recommended values."""

import math

from cfdpipe.codes.velocity import terms
from cfdpipe.codes.velocity.record import Internal, SiteKeys, VelocityPressure, WindRules
from cfdpipe.codes.velocity.speeds import MappedSpeeds

# Roughness length z0 and least height zmin, in metres.
TERRAINS = {
    "0": (0.003, 1.0),
    "I": (0.01, 1.0),
    "II": (0.05, 2.0),
    "III": (0.3, 5.0),
    "IV": (1.0, 10.0),
}
INTERNAL = Internal({"enclosed": (-0.3, 0.2)}, gust_factor=1.0)
LOW_BUILDING = 15.0  # m; below it cs cd may be taken as 1
RIGID_NOTE = "cs cd = 1 is the code's value below 15 m; check it by section 6 at this height."


def pressure(site: SiteKeys, height: float) -> VelocityPressure:
    z0, zmin = TERRAINS[site.terrain]
    density = site.air_density or 1.25
    cdir, cseason, co = site.direction or 1.0, site.season or 1.0, site.topography or 1.0
    years = site.return_period or 50.0
    cprob = math.sqrt(_gumbel(years) / _gumbel(50))
    vb = cdir * cseason * cprob * site.basic_speed
    kr = 0.19 * (z0 / 0.05) ** 0.07
    log_height = math.log(max(height, zmin) / z0)
    vm = kr * log_height * co * vb
    intensity = 1 / (co * log_height)
    q = (1 + 7 * intensity) * density * vm**2 / 2
    qb = density * vb**2 / 2
    factors = {"air_density": density, "return_period": years, "cprob": cprob, "cdir": cdir}
    factors |= {"cseason": cseason, "vb": vb, "qb": qb, "z0": z0, "zmin": zmin, "kr": kr}
    factors |= {"cr": kr * log_height, "co": co, "vm": vm, "Iv": intensity, "ce": q / qb}
    return VelocityPressure.at(
        site,
        height,
        q=q,
        kind="peak",
        factors=factors,
        gust_factor=1.0,
        internal=INTERNAL,
        warnings=(RIGID_NOTE,) if height >= LOW_BUILDING else (),
    )


def _gumbel(years: float) -> float:
    return 1 - 0.2 * math.log(-math.log(1 - 1 / years))


WIND = WindRules(
    edition="EN 1991-1-4:2005",
    averaging_time=600.0,
    highest=dict.fromkeys(TERRAINS, 200.0),
    options=("direction", "season", "return_period"),
    pressure=pressure,
    mapped=MappedSpeeds(22, 42),
    terms=terms.EN1991,
)
