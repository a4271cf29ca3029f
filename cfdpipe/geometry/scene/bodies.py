"""The kinds of body in a scene: round, box-shaped, roofed and of triangles."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.kernel.revolved import bends
from cfdpipe.geometry.kernel.tessellation import FACETS_PER_TURN
from cfdpipe.geometry.outline import Outline


def turn(points: Floats, degrees: float) -> Floats:
    """Points [..., xyz] turned about the z axis, from +x towards +y."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return points @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def _between(rings: Floats) -> Floats:
    """Return the triangles between closed rings [ring, point, xyz], without those of no area.

    They face outward if the rings rise, and run from +x towards +y.
    """
    onward = np.roll(rings, -1, axis=1)
    halves = (rings[:-1], onward[:-1], onward[1:]), (rings[:-1], onward[1:], rings[1:])
    triangles = np.stack([np.stack(half, axis=2) for half in halves]).reshape(-1, 3, 3)
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    """Of its patch in the mesh."""
    label: str
    """What it is, for the user."""
    is_dome: bool
    """Its boundary layer decides where the flow separates, so it gets thin wall cells."""
    doubts: tuple[str, ...] = field(default=(), kw_only=True)
    """What was assumed about its file, or is odd about its place, in plain sentences."""

    @property
    def corners(self) -> Floats:
        """Points whose convex hull is the body's."""
        raise NotImplementedError

    @property
    def marks(self) -> Floats:
        """Points that tell its shape and place, whichever way it is mirrored or turned."""
        return self.corners

    @property
    def area(self) -> float:
        raise NotImplementedError

    @property
    def facets(self) -> Floats:
        """Its triangles, whether or not other bodies cover them. They take no gmsh."""
        raise NotImplementedError

    def shifted(self, step: Floats) -> Self:
        raise NotImplementedError

    def section(self, z: float) -> shapely.Geometry:
        """The level cut at a height."""
        raise NotImplementedError

    @cached_property
    def levels(self) -> tuple[float, float]:
        """Of its foot and its top."""
        return float(self.corners[:, 2].min()), float(self.corners[:, 2].max())

    @cached_property
    def floor(self) -> shapely.Geometry:
        """The level cut just over its foot."""
        return self.section(self.levels[0] + 1e-7 * self.sizes[2])

    @cached_property
    def plan(self) -> shapely.Polygon:
        return shapely.linestrings(self.corners[:, :2]).convex_hull

    @cached_property
    def sizes(self) -> tuple[float, float, float]:
        """Its least and greatest width, however it is turned, and its height."""
        rectangle = shapely.get_coordinates(shapely.oriented_envelope(self.plan))
        narrow, wide = sorted(np.linalg.norm(np.diff(rectangle[:3], axis=0), axis=1).tolist())
        return narrow, wide, self.levels[1] - self.levels[0]


@dataclass(frozen=True, eq=False)
class Round(Body):
    outline: Outline
    origin: Floats
    """The centre of its floor."""

    @cached_property
    def corners(self) -> Floats:
        stations = np.union1d(np.linspace(0, self.outline.length, 25), self._widest)
        return (
            self.outline.revolve(stations[:, None], np.arange(0, 360, 7.5)).reshape(-1, 3)
            + self.origin
        )

    @property
    def marks(self) -> Floats:
        """On its axis, so they hold the outline's radii as heights too."""
        heights = self.outline.at(np.linspace(0, self.outline.length, 25)).ravel()
        return self.origin + np.outer(heights, [0, 0, 1])

    @property
    def area(self) -> float:
        return self.outline.surface_area

    @property
    def facets(self) -> Floats:
        line = self.outline
        ends = sorted({0, line.eave, *line.corners, len(line.points) - 1})
        inner = [first + bends(line.points[first : last + 1]) for first, last in pairwise(ends)]
        meridian = np.vstack([[0, 0], line.points[np.union1d(ends, np.concatenate(inner))]])
        angles = np.linspace(0, 2 * np.pi, FACETS_PER_TURN, endpoint=False)
        r, z = meridian.T[:, :, None]
        rings = np.stack(np.broadcast_arrays(r * np.cos(angles), r * np.sin(angles), z), axis=-1)
        return _between(rings + self.origin)

    def shifted(self, step: Floats) -> Self:
        return replace(self, origin=self.origin + step)

    @cached_property
    def sizes(self) -> tuple[float, float, float]:
        return self.outline.width, self.outline.width, self.outline.height

    def section(self, z: float) -> shapely.Geometry:
        r, heights = self.outline.points.T
        above = heights - (z - self.origin[2])
        cut = np.flatnonzero((above[:-1] <= 0) != (above[1:] <= 0))
        radii = r[cut] + (r[cut + 1] - r[cut]) * above[cut] / (above[cut] - above[cut + 1])
        return shapely.Point(self.origin[:2]).buffer(radii.max(initial=0), quad_segs=64)

    @property
    def _widest(self) -> Floats:
        return self.outline.stations[self.outline.points.argmax(axis=0)]


@dataclass(frozen=True, eq=False)
class Box(Body):
    size: tuple[float, float, float]
    origin: Floats
    """The centre of its floor."""
    angle: float

    @cached_property
    def corners(self) -> Floats:
        unit = np.array([[x, y, z] for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (0, 1)])
        return turn(unit * self.size, self.angle) + self.origin

    @property
    def area(self) -> float:
        x, y, z = self.size
        return x * y + 2 * (x + y) * z

    @property
    def facets(self) -> Floats:
        rings = self._rings
        return _between(np.vstack([rings[:1, [0] * 4], rings, rings[-1:, [0] * 4]]))

    def shifted(self, step: Floats) -> Self:
        return replace(self, origin=self.origin + step)

    @property
    def _rings(self) -> Floats:
        return self.corners[np.array([[0, 4, 6, 2], [1, 5, 7, 3]])]

    def section(self, z: float) -> shapely.Geometry:
        return self.plan if self.levels[0] <= z <= self.levels[1] else shapely.Polygon()


@dataclass(frozen=True, eq=False)
class Roofed(Box):
    """A box under a pitched roof, whose ridge runs along its longer side. `size` is the walls'."""

    pitch: float
    is_hipped: bool

    @cached_property
    def corners(self) -> Floats:
        """Those of the floor, of the eaves and of the ridge, each from the +x, +y corner round."""
        return np.vstack([self._ring(z) for z in (0, self.size[2], self.size[2] + self._rise)])

    @property
    def area(self) -> float:
        x, y, z = self.size
        gables = 0 if self.is_hipped else min(x, y) * self._rise
        return float(x * y / np.cos(np.radians(self.pitch)) + 2 * (x + y) * z + gables)

    def section(self, z: float) -> shapely.Geometry:
        if not self.levels[0] <= z < self.levels[1]:
            return shapely.Polygon()
        return shapely.Polygon(self._ring(z - self.origin[2])[:, :2])

    def lowest_under(self, floor: shapely.Geometry) -> float:
        """Return the least height of the roof within an outline in plan."""
        places = np.pad(shapely.get_coordinates(floor), [(0, 0), (0, 1)]) - self.origin
        from_eaves = np.array(self.size[:2]) / 2 - np.abs(turn(places, -self.angle)[:, :2])
        climb = max(from_eaves[:, self._slopes].min(), 0) * np.tan(np.radians(self.pitch))
        return float(self.origin[2] + self.size[2] + climb)

    @property
    def _rings(self) -> Floats:
        return self.corners.reshape(3, 4, 3)

    @property
    def _slopes(self) -> list[bool]:
        """Whether the roof slopes along its own x, and along its own y."""
        along_x = self.size[0] >= self.size[1]
        return [self.is_hipped or not along_x, self.is_hipped or along_x]

    @property
    def _rise(self) -> float:
        return float(min(self.size[:2]) / 2 * np.tan(np.radians(self.pitch)))

    def _ring(self, height: float) -> Floats:
        inset = max(height - self.size[2], 0) / np.tan(np.radians(self.pitch))
        x, y = (np.array(self.size[:2]) / 2 - inset * np.array(self._slopes)).round(9)
        ring = np.array([[x, y, height], [-x, y, height], [-x, -y, height], [x, -y, height]])
        return turn(ring, self.angle) + self.origin


@dataclass(frozen=True, eq=False)
class Faceted(Body):
    triangles: Floats
    """(triangle, corner, xyz), closed but for any floor."""

    @cached_property
    def corners(self) -> Floats:
        points = self.triangles.reshape(-1, 3)
        points = points[np.lexsort(points.T[::-1])]  # as np.unique sorts, but several times faster
        return points[np.append(True, np.diff(points, axis=0).any(axis=1))]

    @cached_property
    def marks(self) -> Floats:
        """With the surface's centroid, since different bodies can share their corners."""
        centroid = np.average(self.triangles.mean(axis=1), axis=0, weights=self._areas)
        return np.vstack([self.corners, centroid])

    @property
    def area(self) -> float:
        return float(self._areas.sum())

    @property
    def facets(self) -> Floats:
        return self.triangles

    def shifted(self, step: Floats) -> Self:
        return replace(self, triangles=self.triangles + step)

    def section(self, z: float) -> shapely.Geometry:
        lowest, highest = self._heights
        crossed = self.triangles[(lowest <= z) & (highest > z)]
        ends = np.stack([crossed, np.roll(crossed, 1, axis=1)], axis=2)
        cut = ends[(ends[..., 0, 2] <= z) != (ends[..., 1, 2] <= z)]
        # From the lower end, so that both faces of an edge give the very same point.
        low, high = np.where(cut[:, :1, 2:] <= z, cut, cut[:, ::-1]).transpose(1, 0, 2)
        points = low + (high - low) * (z - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
        if not len(points):
            return shapely.Polygon()
        lines = shapely.multilinestrings(points[:, :2].reshape(-1, 2, 2))
        return shapely.build_area(shapely.union_all(lines, grid_size=1e-7 * self.sizes[1]))

    @cached_property
    def _heights(self) -> tuple[Floats, Floats]:
        return self.triangles[..., 2].min(axis=1), self.triangles[..., 2].max(axis=1)

    @cached_property
    def _areas(self) -> Floats:
        a, b, c = self.triangles.transpose(1, 0, 2)
        return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


@dataclass(frozen=True, eq=False)
class Formed(Faceted):
    """The facets of a dome with a plan."""

    form: Form
    origin: Floats
    angle: float

    def shifted(self, step: Floats) -> Self:
        return replace(self, triangles=self.triangles + step, origin=self.origin + step)

    @cached_property
    def corners(self) -> Floats:
        return turn(self.form.facets[0], self.angle) + self.origin

    @cached_property
    def marks(self) -> Floats:
        """A few rings tell as much as all of them."""
        line = self.form.outline
        stations = np.append(0, np.linspace(line.eave_station, line.length, 6))
        rings = self.form.rings(stations, self.form.angles).reshape(-1, 3)
        return turn(rings, self.angle) + self.origin
