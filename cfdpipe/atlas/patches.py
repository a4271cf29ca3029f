"""The extreme patches on an atlas's panels, which are quick to find if the dome is round."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.atlas.panels import COLUMNS, Panels
from cfdpipe.pressure.patches import ENDS, ByEnd, Faces, Patch, Reach, extreme_patches
from cfdpipe.pressure.regions import REGIONS, region_masks

SINGLE: Any = np.float32
"""It halves the search's time."""
SECTORS = 2 * COLUMNS
QUARTER = SECTORS // 4
TURNS = {
    "windward": [-QUARTER // 2],
    "flanks": [QUARTER // 2, -3 * QUARTER // 2],
    "leeward": [3 * QUARTER // 2],
}
"""The sectors at which each region's quarters of the sides begin."""


class Zone:
    """Rows of so many sectors. The patches laid on it serve wherever it is turned to."""

    def __init__(
        self, panels: Panels, rows: Ints, sectors: int, turns: dict[str, list[int]]
    ) -> None:
        faces = ((rows[:, None] - panels.first_row) * SECTORS + np.arange(sectors)).ravel()
        first = Reach.of(_rectangles(panels, faces), np.arange(0, len(faces), sectors))
        # Cp is symmetric, so the patches of a quarter's second half are these on its mirror image.
        middles = np.arange(1 if sectors == SECTORS else sectors // 2)[:, None]
        sector = np.arange(len(faces)) % sectors
        alike = np.arange(len(faces)) - sector + np.abs(sector - middles)
        near, depth = (
            each.astype(SINGLE).take(alike, axis=1).reshape(-1, len(faces))
            for each in (first.near, first.depth)
        )
        self.reach = Reach(near, depth, first.areas.astype(SINGLE))
        self.panels = {name: _panels(rows, sectors, np.array(at)) for name, at in turns.items()}
        """By region, [turn, face]."""

    def extreme_patches(self, cp: Floats, area: float) -> Iterator[tuple[str, dict[str, Patch]]]:
        shares = self.reach.shares(area)
        for region, panels in self.panels.items():
            means = shares @ cp.ravel()[panels].T.astype(SINGLE)
            ends = {}
            for end, sign in ENDS.items():
                middle, turn = divmod(int((sign * means).argmax()), len(panels))
                inside = shares[middle] > 0
                own = shares[middle, inside].astype(float)
                ends[end] = Patch(panels[turn, inside], own / own.sum())
            yield region, ends


class PanelPatches:
    def __init__(self, panels: Panels) -> None:
        self._panels = panels

    def extreme(self, cp: Floats, area: float) -> ByEnd[Patch]:
        """Their faces are the panels of a flattened field."""
        if self._panels.form:
            return self._on_any_plan(cp, area)
        found = dict(pair for zone in self._zones for pair in zone.extreme_patches(cp, area))
        return {region: found[region] for region in REGIONS if region in found}

    def _on_any_plan(self, cp: Floats, area: float) -> ByEnd[Patch]:
        panels, surface = self._panels, self._panels.surface
        regions = region_masks(surface.centres, panels.outline.drum_height, panels.width)
        faces = Faces(surface.centres, surface.areas, panels.half_sides)
        numbers = _panels(np.arange(panels.first_row, len(cp)), SECTORS, np.zeros(1, dtype=int))[0]
        found = extreme_patches(faces, regions, panels.on_surface(cp), area)
        return {
            region: {end: Patch(numbers[patch.faces], patch.shares) for end, patch in ends.items()}
            for region, ends in found.items()
        }

    @cached_property
    def _zones(self) -> list[Zone]:
        panels, outline = self._panels, self._panels.outline
        windward = panels.surface.centres[::SECTORS]
        zones = []
        for region, mask in region_masks(windward, outline.drum_height, outline.width).items():
            rows = panels.first_row + np.flatnonzero(mask)
            if region == "windward":
                zones.append(Zone(panels, rows, QUARTER, TURNS))
            else:
                zones.append(Zone(panels, rows, SECTORS, {region: list(range(COLUMNS))}))
        return zones


def _panels(rows: Ints, sectors: int, turns: Ints) -> Ints:
    turned = (turns[:, None] + np.arange(sectors)) % SECTORS
    columns = np.minimum(turned, SECTORS - 1 - turned)
    return (rows[:, None] * COLUMNS + columns[:, None]).reshape(len(turns), -1)


def _rectangles(panels: Panels, faces: Ints) -> Faces:
    surface = panels.surface
    centres, areas = surface.centres[faces], surface.areas[faces]
    across = np.cross(centres, [0, 0, np.pi / SECTORS])
    up = np.cross(surface.normals[faces], across) * (areas / 4 / (across**2).sum(axis=1))[:, None]
    return Faces(centres, areas, np.stack([across, up], axis=1))
