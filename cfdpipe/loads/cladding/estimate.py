"""The greatest pressure and suction on the cladding, by the quasi-steady method.

A peak is the mean Cp times the site's peak velocity pressure and a local factor, less the internal
pressure that makes it worst. All pressures are in Pa, and positive inward.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.codes.velocity.record import VelocityPressure
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.cladding.local import LocalFactors, peak_ratio
from cfdpipe.loads.cladding.places import Panels, patch_means, sample_faces, tiles
from cfdpipe.loads.cladding.spec import ZONES, CladdingKeys
from cfdpipe.loads.design import Design
from cfdpipe.loads.openings import ALL_ROUND, Balance
from cfdpipe.loads.sources.drum import DRUM_ONLY
from cfdpipe.loads.sources.patterns import CpField, Source
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.tributary import Tributary
from cfdpipe.pressure.regions import region_masks
from cfdpipe.pressure.surface import Surface

DEFAULT_AREA = 1.0
"""In m², where there are no panels."""
Names = NDArray[np.str_]
_SIGNS = np.array([[1.0], [-1.0]])


@dataclass(frozen=True, eq=False)
class Cladding:
    """The estimate at each place: a structure's panel, or else a face of the surface."""

    centres: Floats
    """In the dome's axes."""
    areas: Floats
    zones: Names
    peaks: Floats
    """[2, place]: p_max and p_min, which are NaN where they are withheld."""
    from_code: Mask
    """[2, place]: whether the user's code value governs."""
    tiles: list[Floats]
    """Polygons to draw the surface by."""
    place_of_tile: Ints
    corners: list[str] | None
    """Each panel's nodes, if the places are panels."""
    area: float | None
    """The loaded area; None for each panel's own."""
    q: float
    """The peak velocity pressure."""
    inside: tuple[float, float]
    """The lowest and the highest internal pressure."""
    a: float
    """The width of the zone behind a sharp edge."""

    def by_zone(self) -> Iterator[tuple[str, Mask]]:
        return ((zone, self.zones == zone) for zone in ZONES if zone in self.zones)


def peak_pressure(velocity: VelocityPressure, design: Design, z0: float) -> float:
    """Return the code's q if it holds the gusts, or else raise it by the gusts of this terrain."""
    if velocity.kind == "peak":
        return velocity.q
    intensity = 1 / np.log(max(velocity.height, 10 * z0) / z0)
    return velocity.q * max(float(peak_ratio(intensity)), design.gust_factor)


def estimate_cladding(
    keys: CladdingKeys,
    dome: Dome,
    sets: Sequence[Source],
    design: Design,
    q: float,
    balances: Sequence[Balance],
    frame: tuple[Structure, Tributary] | None,
) -> Cladding:
    """Take the envelope of every set, wind and internal pressure, at a peak pressure of q.

    A dome that looks the same from all sides takes the wind all round, and so must `balances`.
    """
    faces = sample_faces(dome, sets[0].fields[0])
    local = LocalFactors.on_dome(dome, faces.centres, faces.normals)
    zones = _zones(faces, local, dome)
    panels = Panels.of(*frame, faces) if frame else None
    area = keys.area or (None if panels else DEFAULT_AREA)
    means = panels.means if panels and not area else patch_means(faces, area or 0, dome.drum_height)

    inner_q = max(q, design.q * design.internal_gust_factor)
    through = {(each.field, each.direction): each.cpi.values() for each in balances}
    # Both rows are sizes, so that the greater governs: the pressure, and minus the suction.
    sizes, all_cpi = np.full((2, means.shape[0]), np.nan), list(design.internal_pressure)
    for field, direction, cp in _winds(sets, faces, dome):
        cpi = [*design.internal_pressure, *through.get((field, direction), ())]
        outside = q * _SIGNS * (means @ local.apply(cp))
        # In a lull the outside has no pressure, while the inside keeps its own.
        sizes = np.fmax(sizes, np.maximum(outside, 0) + inner_q * _against(cpi))
        all_cpi += cpi

    least = design.q * _code_values(keys, zones) + inner_q * _against(all_cpi)
    withheld = local.withheld & (not (keys.gcp and keys.gcp.tip))
    centres, areas = faces.centres, faces.areas
    if panels:
        sizes = np.array([panels.greatest(row) for row in sizes]) if area else sizes
        least = np.array([panels.greatest(row) for row in least])
        withheld = panels.greatest(withheld.astype(float)) > 0
        centres, areas, zones = panels.centres, panels.areas, _zones_of_panels(panels.means, zones)
    from_code = np.isfinite(least) & ~(sizes >= least) & ~withheld
    peaks = np.where(withheld, np.nan, _SIGNS * np.where(from_code, least, sizes))
    kept = withheld | np.isfinite(peaks).any(axis=0)  # a drum that nothing loads is left out
    polygons, places = (panels.outlines, np.arange(len(kept))) if panels else tiles(faces, dome)
    return Cladding(
        centres=centres[kept],
        areas=areas[kept],
        zones=zones[kept],
        peaks=peaks[:, kept],
        from_code=from_code[:, kept],
        tiles=list(compress(polygons, kept[places])),
        place_of_tile=np.cumsum(kept)[places[kept[places]]] - 1,
        corners=list(compress(panels.corners, kept)) if panels else None,
        area=area,
        q=q,
        inside=(inner_q * min(all_cpi), inner_q * max(all_cpi)),
        a=local.a,
    )


def _against(cpi: Sequence[float]) -> Floats:
    """Return what the worst of these Cpi adds to the size of a pressure, and of a suction."""
    return np.array([[-min(cpi)], [max(cpi)]])


def _winds(
    sets: Sequence[Source], faces: Surface, dome: Dome
) -> Iterator[tuple[CpField, float, Floats]]:
    """Yield each pattern in each wind, with its Cp on the faces; NaN on a drum that it lacks.

    A run with two steady states comes twice, since either may be the worse at a place.
    """
    on_drum = faces.centres[:, 2] < dome.drum_height
    for source in (source for source in sets if source.name != DRUM_ONLY):
        states = [(each, at) for each in source.fields for at in (each.at, each.second_state) if at]
        for field, cp_at in states:
            cp = cp_at(turn(faces.centres, -(field.direction or 0.0)))
            cp = np.where(on_drum & (not source.covers_drum), np.nan, cp)
            if field.direction is not None:
                yield field, field.direction, cp
                continue
            rings = cp.reshape(-1, len(ALL_ROUND))
            for steps, direction in enumerate(ALL_ROUND):
                yield field, direction, np.roll(rings, -steps, axis=1).ravel()


def _zones(faces: Surface, local: LocalFactors, dome: Dome) -> Names:
    width = float(np.ptp(faces.centres[:, :2], axis=0).max())
    regions = region_masks(faces.centres, dome.drum_height, width, dome.height)
    nowhere = np.zeros(len(faces.areas), dtype=bool)
    masks = {"tip": local.withheld, "drum": regions.get("drum", nowhere)}
    masks |= {"edge": local.on_suction > 1, "crown": regions.get("crown", nowhere)}
    return np.select(list(masks.values()), list(masks), "flank")


def _zones_of_panels(means: csr_array, zones: Names) -> Names:
    """Return the zone that holds most of each panel, or `tip` for one that touches that."""
    shares = {zone: means @ (zones == zone).astype(float) for zone in ZONES}
    largest = np.array(list(ZONES))[np.argmax(list(shares.values()), axis=0)]
    return np.where(shares["tip"] > 0, "tip", largest)


def _code_values(keys: CladdingKeys, zones: Names) -> Floats:
    """Return the sizes of the user's pressure and suction on each face; -inf if there is none."""
    sizes = np.full((2, len(zones)), -np.inf)
    for zone in ZONES if keys.gcp else ():
        assert keys.gcp is not None
        signed = _SIGNS * keys.gcp.in_zone(zone)
        found = np.where(signed > 0, signed, -np.inf).max(axis=1, initial=-np.inf)
        sizes[:, zones == zone] = found[:, None]
    return sizes
