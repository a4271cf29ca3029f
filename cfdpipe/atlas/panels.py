"""The panels on which every dome's Cp is stored, so that domes can be mixed panel by panel.

Rows run up the drum and on from the eave to the apex, each part by shares of its own length.
Columns run from windward to leeward on one side; the other side is their mirror image.
"""

from functools import cached_property

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import OutOfRangeError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.shape import scene_key
from cfdpipe.pressure.places import PATCHES
from cfdpipe.pressure.surface import Surface, azimuth

DRUM_EDGES = 1 - np.linspace(1, 0, 19) ** 1.8
DOME_EDGES = np.concatenate([[0, 0.25, 0.55, 1, 1.5], np.arange(2, 49)]) / 48
"""Both close up at the eave. The patches of A, B and C end on edges."""
DRUM_ROWS = len(DRUM_EDGES) - 1
ROWS, COLUMNS = DRUM_ROWS + len(DOME_EDGES) - 1, 48
THETA = (np.arange(COLUMNS) + 0.5) * 180 / COLUMNS


class Panels:
    """Fields on them are [..., row, column]. Without a drum, its rows repeat the eave's."""

    def __init__(self, outline: Outline, form: Form | None = None) -> None:
        self.outline, self.form = outline, form
        self.width = form.width if form else outline.width
        self.footprint = form.footprint if form else np.pi * outline.span**2 / 4
        eave, arc = outline.eave_station, outline.length - outline.eave_station
        self.edges = np.append(DRUM_EDGES[:-1] * eave, eave + DOME_EDGES * arc)
        """Arc lengths from the foot, as are the `middles`."""
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2
        self.first_row = 0 if outline.eave else DRUM_ROWS

    @classmethod
    def of(cls, dome: Dome) -> "Panels":
        if dome.meridian is None:
            raise OutOfRangeError("an atlas holds domes of revolution only, with or without a plan")
        if dome.form and not dome.form.mirrors(0):
            raise OutOfRangeError("an atlas holds only plans that are alike on both sides of x")
        if scene_key(dome.shape, "finial"):
            raise OutOfRangeError("an atlas holds no domes with a finial")
        return cls(dome.meridian, dome.form)

    @property
    def outline_in_spans(self) -> Floats:
        """(r, z) at the edges."""
        return self.outline.at(self.edges) / self.outline.span

    @property
    def plan_shares(self) -> Floats:
        """Enough of them to tell one plan from another; 1 for a round dome."""
        return self.form.shares_on_rings(np.arange(12.0)) if self.form else np.ones(1)

    @cached_property
    def frontal_area(self) -> float:
        if self.form is None:
            return self.outline.frontal_area
        from cfdpipe.geometry.solid import frontal_area  # slow to import

        return frontal_area(self.form.solid)

    @cached_property
    def half_sides(self) -> Floats:
        """Of the faces of `surface`, as [face, (round the axis, upward), xyz]."""
        corners = self._at(self.edges[self.first_row :], np.linspace(0, 360, 2 * COLUMNS + 1))
        around, up = np.diff(corners, axis=1), np.diff(corners, axis=0)
        sides = [around[1:] + around[:-1], up[:, 1:] + up[:, :-1]]
        return np.stack(sides, axis=2).reshape(-1, 2, 3) / 4

    @cached_property
    def surface(self) -> Surface:
        """Both sides, without the rows of a drum that is not there. Its Cp is 0."""
        if self.form is None:
            return Surface.between(self.outline, self.edges[self.first_row :], 2 * COLUMNS)
        centres = self._at(self.middles[self.first_row :], np.append(THETA, 180 + THETA))
        centres, vectors = centres.reshape(-1, 3), -4 * np.cross(*self.half_sides.swapaxes(0, 1))
        areas, h = np.linalg.norm(vectors, axis=1), centres[:, 2] / self.outline.height
        return Surface(centres, areas, vectors / areas[:, None], h, np.zeros(len(areas)))

    @property
    def points(self) -> Floats:
        """The centres [row, column, xyz]."""
        middles = np.maximum(self.middles, self.middles[self.first_row])
        return self._at(middles, THETA)

    def _at(self, stations: Floats, theta: Floats) -> Floats:
        if self.form is None:
            return self.outline.revolve(stations[:, None], theta)
        return self.form.points(stations[:, None], np.radians(180 - theta))

    def rounded(self, points: Floats) -> Floats:
        """Where points near the dome would be without its plan."""
        return self.form.rounded(points) if self.form else points

    def on_surface(self, field: Floats) -> Floats:
        """A value for each face of `surface`."""
        rows = field[self.first_row :]
        return np.hstack([rows, rows[:, ::-1]]).ravel()

    def folded(self, shares: Floats) -> Floats:
        """Shares [..., face] of the surface's faces in some sum, as those of the panels."""
        rows = shares.reshape(*shares.shape[:-1], -1, 2 * COLUMNS)
        field = np.zeros((*shares.shape[:-1], ROWS, COLUMNS))
        field[..., self.first_row :, :] = rows[..., :COLUMNS] + rows[..., : COLUMNS - 1 : -1]
        return field

    @cached_property
    def areas(self) -> Floats:
        """Shares of the whole surface."""
        return self.folded(self.surface.areas / self.surface.areas.sum())

    @cached_property
    def shares(self) -> dict[str, Floats]:
        """Each panel's share in A, B, C, drag and uplift."""
        height = np.append(np.full(DRUM_ROWS, -1), 45 * (DOME_EDGES[1:] + DOME_EDGES[:-1]))
        shares = {}
        for name, ((low, high), (start, end)) in PATCHES.items():
            inside = np.outer((height > low) & (height < high), (start < THETA) & (end > THETA))
            shares[name] = inside * self.areas / self.areas[inside].sum()
        vectors = -self.surface.areas * self.surface.normals.T
        shares["drag"] = self.folded(vectors[0]) / self.frontal_area
        shares["uplift"] = self.folded(vectors[2]) / self.footprint
        return shares

    def at_points(self, field: Floats, points: Floats) -> Floats:
        return self.interpolate(field, self.outline.locate(self.rounded(points)), azimuth(points))

    def on_meridian(self, field: Floats, alpha: Floats) -> Floats:
        return self.interpolate(
            field, self.outline.station_of(alpha), np.where(alpha > 90, 180.0, 0)
        )

    def interpolate(self, field: Floats, stations: Floats, theta: Floats) -> Floats:
        """Linear between the centres, but never across the eave. The apex has one value."""
        field = np.vstack([field, np.full(COLUMNS, field[-1].mean())])
        numbers, middles = np.arange(ROWS + 1.0), np.append(self.middles, self.outline.length)
        row = np.where(
            stations < self.outline.eave_station - 1e-9 * self.outline.length,
            np.interp(stations, middles[:DRUM_ROWS], numbers[:DRUM_ROWS]),
            np.interp(stations, middles[DRUM_ROWS:], numbers[DRUM_ROWS:]),
        )
        column = np.interp(theta, THETA, np.arange(COLUMNS))
        i, j = np.minimum(row.astype(int), ROWS - 1), np.minimum(column.astype(int), COLUMNS - 2)
        lower, upper = (
            field[k, j] + (column - j) * (field[k, j + 1] - field[k, j]) for k in (i, i + 1)
        )
        return lower + (row - i) * (upper - lower)
