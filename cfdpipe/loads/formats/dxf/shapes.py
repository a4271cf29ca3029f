"""The lines, arcs and faces that a DXF drawing's entities stand for, in the drawing's axes."""

import math
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice, pairwise, product, takewhile
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.loads.formats.dxf.tags import Tags

UNREAD = {"3DSOLID", "BODY", "REGION", "SURFACE", "HELIX", "MLINE", "ACAD_PROXY_ENTITY"}
"""Entities that may be part of the structure, unlike text and dimensions."""
STRAIGHT = 1e-6
"""The bulge below which a piece of a polyline is a line."""

Fields = dict[int, Any]
Point = Sequence[float] | Floats


@dataclass
class Shapes:
    """Coordinates in flat arrays, since a drawing may have a million entities."""

    lines: "array[float]" = field(default_factory=lambda: array("d"))
    """Two points for each."""
    corners: "array[float]" = field(default_factory=lambda: array("d"))
    sizes: list[int] = field(default_factory=list)
    """Each face's number of corners."""
    arcs: "array[float]" = field(default_factory=lambda: array("d"))
    """For each, its centre, its start and the point a quarter turn on. That holds for ellipses."""
    sweeps: list[float] = field(default_factory=list)
    unread: Counter[str] = field(default_factory=Counter)

    def __len__(self) -> int:
        return len(self.lines) // 6 + len(self.sizes) + len(self.sweeps)

    def add_copy(self, other: "Shapes", axes: Floats, origin: Floats) -> None:
        pairs = (self.lines, other.lines), (self.corners, other.corners), (self.arcs, other.arcs)
        for own, added in pairs:
            if added:
                own.frombytes((as_points(added) @ axes + origin).tobytes())
        self.sizes += other.sizes
        self.sweeps += other.sweeps
        if other.unread:
            self.unread += other.unread

    def add_chain(self, points: Iterable[Point]) -> None:
        for start, end in pairwise(points):
            self.lines.extend((*start, *end))

    def add_face(self, corners: Sequence[Point]) -> None:
        self.corners.extend(chain.from_iterable(corners))
        self.sizes.append(len(corners))

    def add_arc(self, centre: Floats, u: Floats, v: Floats, start: float, sweep: float) -> None:
        """The points centre + u cos t + v sin t, for t from `start` on."""
        cos, sin = math.cos(start), math.sin(start)
        self.arcs.extend((*centre, *(centre + u * cos + v * sin), *(centre + v * cos - u * sin)))
        self.sweeps.append(sweep)


def as_points(flat: "array[float]") -> Floats:
    return np.array(flat).reshape(-1, 3)


def point(fields: Fields, code: int = 10) -> tuple[float, float, float]:
    get = fields.get
    return float(get(code, 0)), float(get(code + 10, 0)), float(get(code + 20, 0))


def integer(fields: Fields, code: int) -> int:
    """Some programs write 1.0 for 1."""
    return int(float(fields[code])) if code in fields else 0


def own_axes(fields: Fields) -> Floats:
    """As rows. Flat entities are drawn in the plane across their extrusion direction."""
    return _axes_across(point(fields, 210) if 210 in fields or 230 in fields else (0, 0, 1))


@lru_cache(maxsize=256)
def _axes_across(normal: tuple[float, float, float]) -> Floats:
    from ezdxf.math import OCS  # slow to import

    system = OCS(normal if any(normal) else (0, 0, 1))
    return np.array([system.to_wcs(axis).xyz for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1))])


def add_entity(shapes: Shapes, kind: str, fields: Fields, tags: Tags) -> None:
    if kind == "LINE":
        shapes.lines.extend(point(fields) + point(fields, 11))
    elif kind == "3DFACE":
        shapes.add_face([point(fields, code) for code in (10, 11, 12, 13) if code in fields])
    elif kind in _READERS:
        _READERS[kind](shapes, fields, tags)
    elif kind in UNREAD or kind.endswith("SURFACE"):
        shapes.unread[kind] += 1


def add_polyline(shapes: Shapes, fields: Fields, vertices: list[Fields]) -> None:
    flags = integer(fields, 70)
    # A smoothed polyline lists the frame that steers it beside the points that are drawn.
    drawn = [vertex for vertex in vertices if not integer(vertex, 70) & 16]
    if flags & 64:
        _polyface(shapes, vertices)
    elif flags & 16:
        _polygon_mesh(shapes, fields, list(map(point, drawn)))
    elif flags & 8:
        shapes.add_chain(map(point, drawn + drawn[: flags & 1]))
    else:
        _flat_polyline(shapes, fields, drawn, point(fields)[2])


def _flat_polyline(shapes: Shapes, fields: Fields, vertices: list[Fields], level: float) -> None:
    axes = own_axes(fields)
    vertices = vertices + vertices[: integer(fields, 70) & 1]
    flat = [(x, y, level or z) for x, y, z in map(point, vertices)]
    points = np.array(flat).reshape(-1, 3) @ axes
    for vertex, start, end in zip(vertices, points, points[1:], strict=False):
        bulge = float(vertex.get(42, 0))  # the tangent of a quarter of the arc's angle
        if abs(bulge) < STRAIGHT or (start == end).all():
            shapes.add_chain((start, end))
            continue
        left = np.cross(axes[2], end - start)
        centre = (start + end) / 2 + left * (1 / bulge - bulge) / 4
        ahead = math.copysign(1, bulge) * np.cross(axes[2], start - centre)
        _bar_ends(shapes, start, end)
        shapes.add_arc(centre, start - centre, ahead, 0, 4 * math.atan(abs(bulge)))


def _bar_ends(shapes: Shapes, *ends: Floats) -> None:
    """A line of no length makes a node, which is numbered in the drawing's order."""
    for end in ends:
        shapes.add_chain((end, end))


def _vertices(tags: Iterable[tuple[int, Any]]) -> list[Fields]:
    """An entity's own list of points, each of which starts with its x."""
    vertices: list[Fields] = []
    for code, value in tags:
        if code == 10:
            vertices.append({})
        if vertices and code in (10, 20, 30, 42):
            vertices[-1][code] = value
    return vertices


def _light_polyline(shapes: Shapes, fields: Fields, tags: Tags) -> None:
    _flat_polyline(shapes, fields, _vertices(tags), float(fields.get(38, 0)))


def _polyface(shapes: Shapes, vertices: list[Fields]) -> None:
    faces = [vertex for vertex in vertices if integer(vertex, 70) & 192 == 128]
    points = [point(vertex) for vertex in vertices if integer(vertex, 70) & 192 != 128]
    for face in faces:
        numbers = [abs(integer(face, code)) for code in (71, 72, 73, 74)]
        shapes.add_face([points[number - 1] for number in numbers if number])


def _polygon_mesh(shapes: Shapes, fields: Fields, points: list[Point]) -> None:
    flags = integer(fields, 70)
    rows, columns = (integer(fields, code) for code in ((73, 74) if flags & 4 else (71, 72)))
    if rows * columns != len(points):
        raise ValueError("a mesh lacks vertices")
    for i, j in product(range(rows - (not flags & 1)), range(columns - (not flags & 32))):
        places = (i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)
        shapes.add_face([points[m % rows * columns + n % columns] for m, n in places])


def _mesh(shapes: Shapes, fields: Fields, tags: Tags) -> None:
    rest = iter(tags)
    points = list(map(point, _vertices(takewhile(lambda tag: tag[0] != 93, rest))))
    numbers = (int(value) for _, value in takewhile(lambda tag: tag[0] == 90, rest))
    for size in numbers:
        shapes.add_face([points[number] for number in islice(numbers, size)])


def _circle(shapes: Shapes, fields: Fields, tags: Tags) -> None:
    axes, radius = own_axes(fields), float(fields[40])
    start, end = (math.radians(float(fields.get(code, 0))) for code in (50, 51))
    _curve(shapes, point(fields) @ axes, radius * axes[0], radius * axes[1], start, end)


def _ellipse(shapes: Shapes, fields: Fields, tags: Tags) -> None:
    major = np.array(point(fields, 11))
    minor = float(fields[40]) * np.cross(own_axes(fields)[2], major)
    start, end = (float(fields.get(code, 0)) for code in (41, 42))
    _curve(shapes, np.array(point(fields)), major, minor, start, end)


def _curve(shapes: Shapes, centre: Floats, u: Floats, v: Floats, start: float, end: float) -> None:
    sweep = (end - start) % math.tau
    if min(sweep, math.tau - sweep) < 1e-6:
        sweep = math.tau
    else:
        _bar_ends(shapes, *(centre + u * math.cos(t) + v * math.sin(t) for t in (start, end)))
    shapes.add_arc(centre, u, v, start, sweep)


def _spline(shapes: Shapes, fields: Fields, tags: Tags) -> None:
    """Some programs write lines and polylines as splines of the first degree."""
    points = _vertices(tags)
    if integer(fields, 71) == 1 and points:
        shapes.add_chain(map(point, points))
    else:
        shapes.unread["SPLINE"] += 1


_READERS: dict[str, Callable[[Shapes, Fields, Tags], None]] = {
    "LWPOLYLINE": _light_polyline,
    "MESH": _mesh,
    "ARC": _circle,
    "CIRCLE": _circle,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
}
