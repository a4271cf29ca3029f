"""The zones of an onion, and the resultants of a Cp that is constant in each."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import Family
from cfdpipe.atlas.panels import DRUM_EDGES, DRUM_ROWS, THETA, Panels
from cfdpipe.atlas.store import Atlas
from cfdpipe.geometry.dome import Dome, make_dome
from cfdpipe.geometry.shapes.onion import Onion

BANDS = ("drum", "under the bulge", "above the bulge", "spire")
SPIRE = 2 / 3
"""Where it begins, as a share of the rise."""
SECTORS = {"W": "windward", "S": "sides", "L": "leeward"}
SECTOR_EDGES = (0, 45, 120, 180)
"""Theta in degrees. They lie on the panels' edges."""
ZONES = tuple(f"{sector}{band + 1}" for band in range(len(BANDS)) for sector in SECTORS)
RESULTANTS = ("drag", "uplift", "moment", "dome drag", "dome moment")
"""The last two are of the dome above the eave. An upright drum adds no uplift."""


def has_table(atlas: Atlas) -> bool:
    """Whether its domes are round onions."""
    keys = atlas.about["first_dome"]["keys"]
    return keys["shape"] == Onion.name and not (keys.get("plan") or keys.get("drum_plan"))


class ZonedDome:
    """Fields are flattened panels. Weights [figure, panel] turn a field into figures."""

    def __init__(self, dome: Dome) -> None:
        assert isinstance(dome.shape, Onion)
        self.panels = Panels.of(dome)
        self.outline = outline = self.panels.outline
        self.heights = outline.drum_height + dome.rise * np.array(
            [0, dome.shape.bulge_height, SPIRE]
        )
        """At which each band of the dome begins."""
        starts = np.interp(self.heights, outline.points[:, 1], outline.stations)
        self.band_edges = np.array([0, *starts, outline.length])
        """As arc lengths from the foot."""
        self.dome_area = outline.frontal_area - outline.span * outline.drum_height
        """The frontal area above the eave."""

    @classmethod
    def at(cls, family: Family, values: Mapping[str, float]) -> "ZonedDome":
        """With a span of 1."""
        return cls(make_dome("", family.keys(values, 1.0), Path("dome.yaml")))

    @cached_property
    def cover(self) -> Floats:
        """[zone, panel]: the share of each panel that lies in each zone."""
        edges = self.panels.edges[DRUM_ROWS:]
        rows = np.zeros((len(BANDS), len(self.panels.middles)))
        rows[0, :DRUM_ROWS] = 1
        within = np.clip(edges, self.band_edges[1:-1, None], self.band_edges[2:, None])
        rows[1:, DRUM_ROWS:] = np.diff(within) / np.diff(edges)
        columns = np.eye(len(SECTORS))[np.digitize(THETA, SECTOR_EDGES[1:-1])]
        return np.einsum("br,cs->bsrc", rows, columns).reshape(len(ZONES), -1)

    @cached_property
    def areas(self) -> Floats:
        """[zone, panel], as shares of the whole surface."""
        return self.cover * self.panels.areas.ravel()

    @cached_property
    def mean_weights(self) -> Floats:
        """Without a drum, its zones get the values that those of a very low one tend to."""
        areas = self.panels.areas.copy()
        areas[:DRUM_ROWS] = np.diff(DRUM_EDGES)[:, None]
        weights = self.cover * areas.ravel()
        return weights / weights.sum(axis=1, keepdims=True)

    @cached_property
    def resultant_weights(self) -> Floats:
        """Moments are about the middle of the foot and of the eave, positive downwind."""
        surface, outline = self.panels.surface, self.outline
        (x, _, z), (along, _, up) = surface.centres.T, -surface.areas * surface.normals.T
        eave, rise = outline.drum_height, outline.height - outline.drum_height
        weights = [
            along / outline.frontal_area,
            up / (np.pi * outline.span**2 / 4),
            (z * along - x * up) / (outline.frontal_area * outline.height),
            (z > eave) * along / self.dome_area,
            (z > eave) * ((z - eave) * along - x * up) / (self.dome_area * rise),
        ]
        return self.panels.folded(np.array(weights)).reshape(len(RESULTANTS), -1)

    @cached_property
    def levers(self) -> Floats:
        """[resultant, zone]: what Cp = 1 in each zone gives."""
        return self.resultant_weights @ self.cover.T
