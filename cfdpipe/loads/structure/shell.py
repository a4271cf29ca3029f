"""The true surface of a dome, and how flat panels are draped over it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.outline import Outline
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.patches import patch_grids


@dataclass(frozen=True, eq=False)
class Draped:
    grids: Floats
    """The patches' grid points on the true surface."""
    on_drum: bool
    whole_area: float
    """What a complete skin would cover: the dome, and the drum if the structure reaches it."""


class Shell(Protocol):
    @property
    def bounds(self) -> Floats:
        """The lowest and the highest (x, y, z)."""

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """The closest points of the surface, and its outward normals there."""

    def drape(self, structure: Structure, points: Floats, tolerance: float) -> Draped:
        """`points` are the structure's nodes in the dome's unit and axes."""


@dataclass(frozen=True)
class RevolvedShell:
    outline: Outline

    @property
    def bounds(self) -> Floats:
        radius = self.outline.width / 2
        return np.array([[-radius, -radius, 0], [radius, radius, self.outline.height]])

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        stations, outward = self.outline.locate(points), _directions(points)
        step = 1e-4 * self.outline.length
        dr, dz = (self.outline.at(stations + step) - self.outline.at(stations - step)).T
        normals = np.column_stack([dz[:, None] * outward, -dr]) / np.hypot(dr, dz)[:, None]
        return self._revolve(stations, outward), normals

    def drape(self, structure: Structure, points: Floats, tolerance: float) -> Draped:
        """Interpolate the arc length from the apex, so that a ring's chords become its arcs."""
        outline = self.outline
        stations = outline.locate(points)
        on_drum = bool(stations[structure.clad].min() < outline.eave_station - tolerance)
        lowest = 0.0 if on_drum else outline.eave_station
        rim = structure.rim
        stations[rim[stations[rim] < lowest + tolerance]] = lowest
        from_apex = outline.length - np.maximum(stations, lowest)
        chart = from_apex[:, None] * _directions(points)
        # A panel across the apex would shrink to a ring that way: it stays straight in the chart.
        straight = np.zeros(len(points))
        for block in structure.panels:
            products = np.einsum("pid,pjd->pij", chart[block], chart[block])
            straight[block[products.min(axis=(1, 2)) < -1e-6 * products.max(axis=(1, 2))]] = 1
        straight[stations <= lowest] = 0
        grids = patch_grids(structure.panels, np.column_stack([chart, from_apex, straight]))
        u, v, curved, share = np.moveaxis(grids, -1, 0)
        arc = share * np.hypot(u, v) + (1 - share) * curved
        drum_area = 0 if on_drum else np.pi * outline.span * outline.drum_height
        on_surface = self._revolve(outline.length - arc, _directions(grids))
        return Draped(on_surface, on_drum, outline.surface_area - drum_area)

    def _revolve(self, stations: Floats, directions: Floats) -> Floats:
        meridional = self.outline.at(stations)
        return np.concatenate([meridional[..., :1] * directions, meridional[..., 1:]], axis=-1)


def _directions(points: Floats) -> Floats:
    """Unit vectors in plan, away from the axis."""
    angle = np.arctan2(points[..., 1], points[..., 0])
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)
