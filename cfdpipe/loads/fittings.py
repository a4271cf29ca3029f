"""The wind on a finial and on an ornament, by their drag coefficients."""

from collections.abc import Iterator, Sequence

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.velocity.pressure import velocity_pressure
from cfdpipe.codes.velocity.site import Site
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.shape import scene_key
from cfdpipe.loads.design import Fitting, Resultant
from cfdpipe.pressure.surface import Surface

POST_DRAG = 1.2
"""A round post's force coefficient: the bound of EN 1991-1-4's Figure 7.28, without end effect."""
SPEED_UP = 1.5
"""The speed on a sphere's crown in potential flow. It fades with height, which is not counted."""


def fittings_of(dome: Dome, site: Site, gust_factor: float) -> Iterator[Fitting]:
    """Yield the dome's finial and its ornament, each in the wind at its own height."""

    def fitting(name: str, area: float, centre: float, drag: float, level: float) -> Fitting:
        q = velocity_pressure(site, dome.top + level, extrapolate=True).q
        shear = drag * area * gust_factor * q * SPEED_UP**2
        return Fitting(name, area, centre, drag, dome.top + level, q, SPEED_UP, shear)

    if post := scene_key(dome.shape, "finial"):
        area = post.diameter * post.height
        yield fitting("finial", area, post.height / 2, POST_DRAG, post.height)
    if own := scene_key(dome.shape, "ornament"):
        yield fitting("ornament", own.area, own.height, own.drag_coefficient, own.height)


def drag_on(fittings: Sequence[Fitting], dome: Dome) -> Resultant:
    """Return the fittings' resultant in a wind along +x."""
    points = np.reshape([[0, 0, dome.height + each.height] for each in fittings], (-1, 3))
    forces = np.reshape([[each.shear, 0, 0] for each in fittings], (-1, 3))
    return Resultant.of_forces(points, forces)


def cp_without_post(surface: Surface, dome: Dome) -> Floats:
    """Return Cp made even over a run's meshed finial, which keeps its uplift and has no drag."""
    if not scene_key(dome.shape, "finial"):
        return surface.cp
    on_post = surface.centres[:, 2] > dome.height * (1 + 1e-6)
    # Only faces that look up, since a coarse mesh leaves the side's slightly askew.
    shadows = (surface.areas * surface.normals[:, 2].clip(0))[on_post]
    mean = np.average(surface.cp[on_post], weights=shadows) if shadows.any() else 0.0
    return np.where(on_post, mean, surface.cp)
