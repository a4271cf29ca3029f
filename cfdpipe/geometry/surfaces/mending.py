"""Turn exported triangles into one closed body on the ground, or name what prevents it."""

from itertools import pairwise

import numpy as np
import shapely

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces import triangles as tri
from cfdpipe.geometry.surfaces.ground import find_ground
from cfdpipe.geometry.surfaces.sight import hidden_sheets, openness

SAME_POINT = 1e-6
"""Points closer than this share of the size differ only by the file's rounding."""
CRACK = 2e-4
"""The widest seam that is closed, as a share of the size."""
FLAT = 1e-4
"""A point lower than this share of the height lies on the ground."""
UNEVEN_RIM = 0.01
"""How far an open rim may be lowered to the ground, as a share of the height."""
ZIGZAG_RIM = 0.08
"""The same, for a surface that would be refused otherwise, such as a geodesic dome."""
HOLES = 0.02
"""The greatest share of the area that the filled holes may have in all."""
STRAY = 1e-3
"""The greatest share of the area that the dropped loose bits may have in all."""
GLIMPSE = 0.01
"""A sheet is an inner one if less than this share of it shows from outside, as through a hole."""
SHUT_IN = 0.2
"""A face may be a room's if it shows in less than this share of the views that face it."""
ROOM = 0.1
"""The least share of the area that a room has. A smaller recess is kept."""

ONE_BODY = (
    "Unite the parts in your CAD program and export only the outer skin. "
    "Bodies beside the dome go in a file of their own, under `surroundings`."
)


class NoBaseError(InputError):
    """The surface does not stand on the ground, perhaps because another axis points up."""


class Mender:
    """Mends in steps, noting each. Places are told in metres with z up, before any move."""

    def __init__(self, triangles: Floats, zigzag: bool = False) -> None:
        self.zigzag = zigzag
        corners = triangles.reshape(-1, 3)
        first, which = tri.distinct_rows(corners)
        self.origin = np.zeros(3)
        self.points: Floats = corners[first]
        self.faces: Ints = which.reshape(-1, 3)
        self.size = float(np.ptp(self.points, axis=0).max())
        self.others: Ints = self.faces[:0]
        """The faces of all parts but the largest, which are `other_parts` in number."""
        self.other_parts = 0
        self.mends: list[str] = []
        self.doubts: list[str] = []
        self.fault: Floats = np.empty((0, 2, 3))
        """After a refusal, the edges at fault, placed as the triangles were given."""

    def run(self) -> None:
        self._move_origin(self.points.min(axis=0))
        self._join()
        self._drop_strays()
        self._move_origin(np.array([0, 0, self.points[self.faces, 2].min()]))
        self._drop_ground()
        self._open_base()
        self._level_rim()
        self._keep_outer_skin()
        self._drop_rooms()
        self._fill_holes()
        self._close_base()
        used, faces = np.unique(self.faces, return_inverse=True)
        self.points, self.faces = self.points[used], faces.reshape(-1, 3)

    def _move_origin(self, to: Floats) -> None:
        self.points, self.origin = self.points - to, self.origin + to

    def _place(self, indices: Ints) -> str:
        middle = self.points[indices].reshape(-1, 3).mean(axis=0) + self.origin
        digits = 3 - int(np.log10(self.size))
        return "near ({:.9g}, {:.9g}, {:.9g}) m".format(*middle.round(digits) + 0.0)

    def _mark(self, edges: Ints) -> None:
        self.fault = self.points[edges] + self.origin

    def _join(self) -> None:
        everything = np.arange(len(self.points))
        faces = tri.welded(self.points, self.faces, everything, SAME_POINT * self.size)
        if not len(faces) or not tri.areas(self.points, faces).any():
            raise InputError("the triangles have no area", "Export the surface again.")
        self.faces = faces[np.sort(tri.distinct_rows(np.sort(faces))[0])]
        if repeated := len(faces) - len(self.faces):
            self.mends.append(f"Dropped {_count(repeated, 'repeated triangle')}.")
        thin = tri.areas(self.points, self.faces) < (SAME_POINT * self.size) * self._longest_edges()
        if thin.any():  # a triangle squeezed into a line can pass for a fin
            crowded = (tri.edge_uses(self.faces) > 2).reshape(-1, 3).any(axis=1)
            self.faces = self.faces[~(thin & crowded)]
        loose = tri.open_edges(self.faces)
        loose = loose[(self.points[loose, 2] > CRACK * self.size).any(axis=1)]
        if not len(loose):
            return
        # A wider gap would swallow whole triangles of a fine surface.
        lengths = np.linalg.norm(np.subtract(*self.points[loose.T]), axis=1)
        gap = min(CRACK * self.size, float(np.median(lengths)) / 10)
        faces = tri.welded(self.points, self.faces, np.unique(loose), gap)
        for _ in range(3):
            faces, before = tri.stitched(self.points, faces, gap), faces
            if faces is before:
                break
        if not np.array_equal(faces, self.faces):
            self.mends.append(f"Closed seams narrower than {gap:.2g} m.")
        self.faces = faces

    def _longest_edges(self) -> Floats:
        a, b, c = self.points[self.faces.T]
        return np.linalg.norm([b - a, c - b, a - c], axis=2).max(axis=0)

    def _drop_strays(self) -> None:
        part = tri.groups(len(self.points), tri.edges_of(self.faces))[self.faces[:, 0]]
        area = np.bincount(part, tri.areas(self.points, self.faces))
        order = np.argsort(area)
        stray = np.isin(part, order[np.cumsum(area[order]) < STRAY * area.sum()])
        if stray.any():
            self.mends.append(
                f"Dropped {_count(stray.sum(), 'loose triangle')}, "
                f"the first {self._place(self.faces[stray][0])}."
            )
            self.faces = self.faces[~stray]

    def _drop_ground(self) -> None:
        """Uneven ground goes as a flat plate does, since it would widen the dome's span."""
        if (ground := find_ground(self.points, self.faces)) is None:
            return
        if ground.points is None:
            self.doubts.append(
                f"A low apron covers {ground.share:.0%} of the plan, and counts in the span "
                "and in every coefficient. If it is the ground, cut it off."
            )
            return
        standing = self.faces[~ground.points[self.faces].all(axis=1)]
        part = tri.groups(len(self.points), tri.edges_of(standing))[standing[:, 0]]
        main = standing[part == np.bincount(part, tri.areas(self.points, standing)).argmax()]
        foot = self.points[np.unique(main[ground.points[main]]), 2]
        if not len(foot):
            return
        if np.ptp(foot) > ZIGZAG_RIM * self.points[main, 2].max():
            raise InputError(
                f"the dome stands on ground that falls by {np.ptp(foot):.2g} m across its foot",
                "Cut the ground off, and the dome off level.",
            )
        self._move_origin(np.array([0, 0, np.median(foot)]))
        self.points[ground.points | (self.points[:, 2] < 0), 2] = 0
        self.faces = standing
        self.mends.append(
            f"Dropped the ground round the dome: {ground.share:.0%} of the plan, "
            f"flat to {ground.roughness:.2g} m RMS."
        )
        self._drop_strays()

    def _open_base(self) -> None:
        """Whatever lies on the ground goes, be it a floor, a shell's underside or a site plan."""
        z = self.points[:, 2]
        height = z[self.faces].max()
        z[z <= max(FLAT * height, SAME_POINT * self.size)] = 0
        self.faces = self.faces[z[self.faces].any(axis=1)]
        if not len(self.faces):
            raise NoBaseError("the surface is flat", "Export the whole dome.")

    def _level_rim(self) -> None:
        z = self.points[:, 2]
        reach = (ZIGZAG_RIM if self.zigzag else UNEVEN_RIM) * z[self.faces].max()
        if self.zigzag:
            self._drop_uneven_floor(reach)
        edges = tri.open_edges(self.faces)
        if self.zigzag:  # a low window is no part of the rim
            line = tri.groups(len(z), edges)[edges[:, 0]]
            edges = edges[np.isin(line, line[z[edges[:, 0]] <= UNEVEN_RIM * z.max()])]
        rim = np.unique(edges)
        low = rim[(z[rim] > 0) & (z[rim] <= reach)]
        if len(low):
            self.mends.append(f"Lowered the uneven rim by up to {z[low].max():.2g} m.")
            z[low] = 0
            self.faces = self.faces[z[self.faces].any(axis=1)]

    def _drop_uneven_floor(self, reach: float) -> None:
        vectors = tri.area_vectors(self.points, self.faces)
        shadows = np.abs(vectors[:, 2])
        low = self.points[self.faces, 2].max(axis=1) <= reach
        floor = low & (shadows > np.linalg.norm(vectors, axis=1) / 2)
        # A floor lies under the whole roof; the bottom of a ball or the foot of a cap does not.
        if shadows[floor].sum() > 0.6 * shadows[~floor].sum():
            self.faces = self.faces[~floor]

    def _keep_outer_skin(self) -> None:
        crowded = tri.edges_of(self.faces)[tri.edge_uses(self.faces) > 2]
        if len(crowded) and (inner := hidden_sheets(self.points, self.faces, GLIMPSE)).any():
            self.mends.append(
                f"Dropped {_count(inner.sum(), 'triangle')} of floors and inner walls."
            )
            self.faces = self.faces[~inner]
            crowded = tri.edges_of(self.faces)[tri.edge_uses(self.faces) > 2]
        if len(crowded):
            self._mark(crowded)
            problem = (
                "more than two triangles meet at an edge, as at a fin or where two bodies touch"
            )
            raise InputError(problem, ONE_BODY, place=self._place(crowded[0]))
        part, reverse = tri.parts_and_sides(self.faces)
        if reverse is None:
            raise InputError("the surface is twisted and has no inside", ONE_BODY)
        faces = np.where(reverse[:, None], self.faces[:, ::-1], self.faces)
        # Over a base at z = 0, z times the plan area sums to the volume.
        columns = tri.area_vectors(self.points, faces)[:, 2] * self.points[faces, 2].mean(axis=1)
        volumes = np.bincount(part, columns)
        main = np.abs(volumes).argmax()
        outer = part == main
        self.faces, self.others = faces[outer], faces[~outer]
        self.other_parts = len(volumes) - 1
        if volumes[main] < 0:
            self.faces, reverse = self.faces[:, ::-1], ~reverse
        if reverse[outer].all():
            self.mends.append("Turned the inside-out surface to face outward.")
        elif reverse[outer].any():
            self.mends.append(f"Turned {_count(reverse[outer].sum(), 'triangle')} to face outward.")

    def _drop_rooms(self) -> None:
        """A room that joins the skin at small openings goes, and they are then filled as holes."""
        vectors = tri.area_vectors(self.points, self.faces)
        shadows, areas = vectors[:, 2], np.linalg.norm(vectors, axis=1)
        if -shadows[shadows < 0].sum() < 2 * ROOM * shadows[shadows > 0].sum():
            return  # there is no ceiling
        shut = openness(self.points, self.faces) < SHUT_IN
        if not ROOM < areas[shut].sum() / areas.sum() < 1:
            return
        skin = ~shut
        sheet = tri.sheets(self.faces[skin])
        skin[~shut] = sheet == np.bincount(sheet, areas[skin]).argmax()
        rest, inner = tri.sheets(self.faces[~skin]), ~skin
        inner[~skin] = (np.bincount(rest, areas[inner]) > ROOM * areas.sum())[rest]
        outer = self.faces[~inner]
        rims = tri.loops_of(tri.open_edges(outer))
        holes = (hole for rim in rims for hole in _above_ground(rim, self.points[:, 2]))
        opening = sum(_hole_area(self.points[hole]) for hole in holes)
        if inner.any() and opening <= HOLES * areas[~inner].sum():
            self.faces = outer
            self.mends.append(
                f"Dropped {areas[inner].sum():.3g} m2 of inner surface behind small openings."
            )

    def _fill_holes(self) -> None:
        z = self.points[:, 2]
        rims = tri.loops_of(tri.open_edges(self.faces))
        if not any((z[rim] == 0).sum() >= 3 for rim in rims):
            self._refuse_parts()
            edges = tri.open_edges(self.faces) if rims else tri.edges_of(self.faces)
            self._mark(edges if rims else edges[(z[edges] == 0).any(axis=1)])
            raise NoBaseError(
                "the surface has no flat base", "Cut it off level where it meets the ground."
            )
        holes = [hole for rim in rims for hole in _above_ground(rim, z)]
        if not holes:
            return
        centres = np.array([self.points[hole].mean(axis=0) for hole in holes])
        patches = [_fan(hole, len(self.points) + i) for i, hole in enumerate(holes)]
        self.points = np.vstack([self.points, centres])
        sizes = np.array([_hole_area(self.points[hole]) for hole in holes])
        share = sizes.sum() / tri.areas(self.points, self.faces).sum()
        largest = self._place(holes[sizes.argmax()])
        if share > HOLES:
            self._refuse_parts()
            self._mark(np.vstack(patches)[:, :2])
            if z[holes[sizes.argmax()]].min() == 0:
                raise NoBaseError(
                    f"the surface is leaky: its rim leaves the ground by up to "
                    f"{z[holes[sizes.argmax()]].max():.2g} m",
                    "Cut it off level where it meets the ground, and close any doorway.",
                    place=largest,
                )
            raise NoBaseError(
                f"the surface is leaky: its holes make up {share:.1%} of it, "
                f"over the {HOLES:.0%} that are filled",
                "Close them in your CAD program; only a level base may stay open.",
                place=largest,
            )
        self.faces = np.vstack([self.faces, *patches])
        self.mends.append(
            f"Filled {_count(len(holes), 'hole')} of {sizes.sum():.2g} m2 in all, "
            f"the largest {largest}."
        )

    def _close_base(self) -> None:
        edges = tri.open_edges(self.faces)
        rims = tri.loops_of(edges)
        self._mark(edges)
        if len(rims) != 1:
            raise InputError(
                f"the surface meets the ground along {len(rims)} separate lines, "
                "so it is hollow or stands on legs",
                "Export the outer skin of an enclosed building.",
            )
        footprint = shapely.Polygon(self.points[rims[0], :2])
        plan = np.ptp(self.points[self.faces.ravel(), :2], axis=0).prod()
        if not footprint.is_valid or footprint.area < 0.02 * plan:
            raise NoBaseError(
                "the surface barely touches the ground, or its rim crosses itself",
                "Cut it off level where it meets the ground.",
            )
        if not footprint.contains(footprint.centroid):
            raise InputError(
                "the footprint's centre lies outside the footprint",
                "Export one dome, without wings, doorways into a hollow shell or courtyards.",
            )
        self._move_origin(np.append(footprint.centroid.coords[0], 0))
        self.points = np.vstack([self.points, np.zeros(3)])
        self.faces = np.vstack([self.faces, _floor(self.points, rims[0], len(self.points) - 1)])
        if (touching := tri.edge_uses(self.faces) != 2).any():
            self._mark(tri.edges_of(self.faces)[touching])
            raise InputError("the surface touches itself and cannot be closed", ONE_BODY)
        self._drop_inner_parts()
        x, y, z = self.origin.round(5 - int(np.log10(self.size))) + 0.0
        if abs(z) > FLAT * self.size:
            self.mends.append(f"Set the base on the ground, from z = {z:.9g} m.")
        if np.hypot(x, y) > 1e-3 * self.size:
            self.mends.append(f"Centred the footprint, from x = {x:.9g} m, y = {y:.9g} m.")

    def _drop_inner_parts(self) -> None:
        if not self.other_parts:
            return
        others = self.points[np.unique(self.others)]
        extremes = others[np.append(others.argmin(axis=0), others.argmax(axis=0))]
        probes = np.vstack([extremes, others[:: len(others) // 30 + 1]])
        probes[:, 2] = np.maximum(probes[:, 2], SAME_POINT * self.size)
        if not all(tri.encloses(self.points, self.faces, probe) for probe in probes):
            # A floor that ends on the wall is neither inside nor outside, but it does not show.
            both = np.vstack([self.faces, self.others])
            if not hidden_sheets(self.points, both, GLIMPSE / 5)[len(self.faces) :].all():
                self._refuse_parts()
        self.mends.append(
            f"Dropped {_count(self.other_parts, 'inner surface')} that the wind does not reach."
        )

    def _refuse_parts(self) -> None:
        if self.other_parts:
            self._mark(tri.edges_of(self.others))
            problem = f"the surface is in {self.other_parts + 1} separate parts"
            raise InputError(problem, ONE_BODY, place=self._place(self.others[0]))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * int(number != 1)}"


def _above_ground(rim: Ints, z: Floats) -> list[Ints]:
    """The holes along one open rim: all of it, or the notches where it leaves the ground."""
    down = np.flatnonzero(z[rim] == 0)
    if len(down) < 2:
        return [rim]
    twice = np.tile(rim, 2)
    return [twice[a : b + 1] for a, b in pairwise([*down, down[0] + len(rim)]) if b > a + 1]


def _hole_area(rim: Floats) -> float:
    spokes = rim - rim.mean(axis=0)
    return float(np.linalg.norm(np.cross(spokes, np.roll(spokes, 1, axis=0)), axis=1).sum() / 2)


def _fan(rim: Ints, centre: int) -> Ints:
    return np.column_stack([np.roll(rim, -1), rim, np.full(len(rim), centre)])


def _floor(points: Floats, rim: Ints, centre: int) -> Ints:
    fan = _fan(rim, centre)
    if (tri.area_vectors(points, fan)[:, 2] < 0).all():
        return fan
    # Where the centre does not see the whole rim, a fan would reach outside the footprint.
    index = {tuple(points[i, :2]): i for i in rim}
    pieces = shapely.constrained_delaunay_triangles(shapely.Polygon(points[rim, :2]))
    faces = np.array([[index[xy] for xy in p.exterior.coords[:3]] for p in pieces.geoms])
    return np.where(tri.area_vectors(points, faces)[:, 2:] > 0, faces[:, ::-1], faces)
