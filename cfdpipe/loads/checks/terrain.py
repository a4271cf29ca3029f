"""The site's terrain, beside that of the CFD."""

from collections.abc import Iterator

import numpy as np

from cfdpipe.codes.registry import DESIGN_CODES
from cfdpipe.codes.velocity.pressure import on_flat_ground, velocity_pressure
from cfdpipe.codes.velocity.site import Site
from cfdpipe.geometry.dome import Dome
from cfdpipe.uncertainty.caution import Caution

PROFILE_HEIGHTS = (20.0, 100.0)
"""In m: above every code's least height, and below its greatest."""
ROUGHNESS_RANGE = (0.003, 2.0)
"""In m, from the Eurocode's open sea to a city."""
OTHER_TERRAIN = 3.0
"""The ratio of roughness lengths that counts; the Eurocode's categories are 3 to 6 apart."""


def site_roughness(site: Site) -> float:
    """Return the z0 in m that is stated, or whose log law follows its q over flat ground.

    A peak pressure has the Eurocode's factor 1 + 7 I, so that its own z0 comes back.
    """
    if site.z0:
        return site.z0
    flat = on_flat_ground(site)
    if stated := DESIGN_CODES[site.code].roughness_length:
        return float(f"{stated(flat.terrain):.2g}")
    low, high = (velocity_pressure(flat, height) for height in PROFILE_HEIGHTS)
    z0 = np.geomspace(*ROUGHNESS_RANGE, 400)
    logs = np.log(np.array(PROFILE_HEIGHTS)[:, None] / z0)
    q = logs * (logs + (7 if low.kind == "peak" else 0))
    return float(f"{np.interp(high.q / low.q, q[1] / q[0], z0):.2g}")


def terrain_warnings(
    site: Site, dome: Dome, z0: float | None, from_table: bool
) -> Iterator[Caution]:
    """Warn if the CFD's roughness length `z0` is not the site's. A uniform wind has None."""
    wanted = min(site_roughness(site), dome.top / 5)  # the roughest that a run accepts
    if z0 and max(z0 / wanted, wanted / z0) < OTHER_TERRAIN:
        return
    wind = f"wind over a roughness length of {z0:.2g} m" if z0 else "a uniform wind"
    terrain = f"terrain {site.terrain}".strip()
    yield Caution(
        f"The CFD {'table' if from_table else 'run'} is for {wind}, but the site's {terrain} "
        f"has about {site_roughness(site):g} m, and Cp depends on it.",
        f"Give the dome `wind: {{profile: log, z0: {_rounded_down(wanted):g}}}` and "
        + ("use `cp: cfd`." if from_table else "run it again."),
        "terrain",
    )


def unknown_terrain_warnings(site: Site) -> Iterator[Caution]:
    """Warn that a site with only its own q is taken as open country, where that matters."""
    if not (site.terrain or site.z0):
        yield Caution(
            "The site has no terrain, so it is taken as open country, with a roughness length of "
            f"{site_roughness(site):g} m. Cp from CFD and the gusts depend on it:",
            "add `site.terrain`.",
            "terrain",
        )


def _rounded_down(value: float) -> float:
    step = 10 ** (np.floor(np.log10(value)) - 1)
    return float(np.floor(value / step + 1e-9) * step)
