"""The meridian of a dome of revolution, drum included."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError

CORNER_ANGLE = np.radians(5)


def arc_lengths(points: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def along(points: Floats, stations: Floats, at: Floats) -> Floats:
    """Linear interpolation on a polyline whose points lie at `stations`."""
    return np.stack([np.interp(at, stations, column) for column in points.T], axis=-1)


def turning_angles(points: Floats) -> Floats:
    """The turn at each inner point of a plane polyline, positive to the left."""
    steps = np.diff(points, axis=0) @ np.array([1, 1j])
    return np.angle(steps[1:] / steps[:-1])


@dataclass(frozen=True, eq=False)
class Outline:
    """A dense polyline (r, z) from the foot on the ground up to the apex on the axis."""

    points: Floats
    eave: int
    """Index of the point where the drum ends and the dome begins; 0 without a drum."""
    corners: tuple[int, ...]
    """Indices of the inner points where the slope jumps."""
    mends: tuple[str, ...] = ()
    """What was changed or assumed in reading a user's points, in plain sentences."""
    joints: tuple[int, ...] = ()
    """Indices of the points where a piece ends, at a corner or smoothly."""
    tip_radius: float = 0.0
    """Of the flat end that a point or a finial was given."""

    @classmethod
    def from_pieces(cls, pieces: Sequence[Floats], drum_height: float = 0.0) -> "Outline":
        """Join smooth pieces that run from the eave (z = 0) to the apex, on top of a drum."""
        arrays = [np.asarray(piece, dtype=float) for piece in pieces]
        if not arrays or any(a.ndim != 2 or a.shape[1] != 2 or len(a) < 2 for a in arrays):
            raise InputError("the outline is not a list of (r, z) arrays", "Return such a list.")
        if not all(np.isfinite(piece).all() for piece in arrays):
            raise InputError("the outline holds NaN or infinity", "Check the dome's dimensions.")
        tolerance = 1e-6 * max(np.abs(piece).max() for piece in arrays)
        start, end = arrays[0][0], arrays[-1][-1]
        if abs(start[1]) > tolerance or abs(end[0]) > tolerance or start[0] <= tolerance:
            raise InputError(
                "the outline does not run from the eave to the axis",
                "Start it at r = span / 2, z = 0 and end it at r = 0.",
            )
        drum_height = drum_height if drum_height > tolerance else 0.0
        points = [np.array([start[0], 0.0])]
        joints = []
        if drum_height > 0:
            points.append(np.array([start[0], drum_height]))
            joints.append(1)
        for piece in arrays:
            for point in piece + np.array([0.0, drum_height]):
                if np.hypot(*(point - points[-1])) > tolerance:
                    points.append(point)
            joints.append(len(points) - 1)
        line = np.array(points)
        line[-1, 0] = 0.0
        _refuse_impossible(line)
        turns = np.abs(turning_angles(line))
        corners = {i for i in joints if 0 < i < len(line) - 1 and turns[i - 1] > CORNER_ANGLE}
        return cls(line, int(drum_height > 0), tuple(sorted(corners)), joints=tuple(joints))

    @cached_property
    def stations(self) -> Floats:
        """Arc length of each point from the foot."""
        return arc_lengths(self.points)

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @property
    def eave_station(self) -> float:
        return float(self.stations[self.eave])

    @property
    def span(self) -> float:
        return 2 * float(self.points[self.eave, 0])

    @property
    def width(self) -> float:
        """The greatest diameter, which on a bulb or an onion exceeds the span."""
        return 2 * float(self.points[:, 0].max())

    @property
    def height(self) -> float:
        return float(self.points[:, 1].max())

    @property
    def drum_height(self) -> float:
        return float(self.points[self.eave, 1])

    @property
    def surface_area(self) -> float:
        return float(2 * np.pi * np.trapezoid(self.points[:, 0], self.stations))

    @property
    def volume(self) -> float:
        r, z = self.points.T
        return float(np.pi / 3 * np.sum((r[1:] ** 2 + r[1:] * r[:-1] + r[:-1] ** 2) * np.diff(z)))

    @property
    def frontal_area(self) -> float:
        return float(2 * np.trapezoid(*self.points.T))

    def at(self, stations: Floats) -> Floats:
        """The points (r, z) at arc lengths from the foot."""
        return along(self.points, self.stations, stations)

    def locate(self, points: Floats) -> Floats:
        """Arc length from the foot to the place on the outline nearest to each (x, y, z)."""
        meridional = np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2]
        rings, index = np.unique(meridional, return_inverse=True)  # each is sought once
        places = shapely.points(rings.real, rings.imag)
        return shapely.line_locate_point(shapely.LineString(self.points), places)[index]

    def revolve(self, stations: Floats, theta: Floats) -> Floats:
        """Points (x, y, z) at arc lengths and azimuths in degrees, which broadcast together."""
        stations, angle = np.broadcast_arrays(stations, np.radians(theta))
        r, z = np.moveaxis(self.at(stations), -1, 0)
        return np.stack([-r * np.cos(angle), r * np.sin(angle), z], axis=-1)

    def station_of(self, alpha: Floats) -> Floats:
        """Arc length from the foot at `alpha`: 0 and 180 at the eave, 90 at the apex."""
        return self.length - (self.length - self.eave_station) * np.abs(alpha - 90) / 90


def _refuse_impossible(line: Floats) -> None:
    if (line[:-1, 0] <= 0).any():
        raise InputError(
            "the outline touches or crosses the axis", "Keep r above 0 up to the apex."
        )
    if (line[1:, 1] <= 0).any():
        raise InputError(
            "the outline touches or dips below the ground", "Raise it, or add a drum_height."
        )
    if not shapely.LineString(line).is_simple:
        raise InputError(
            "the outline crosses itself", "List its points in order from eave to apex."
        )
