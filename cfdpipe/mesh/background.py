"""The graded box of cells that snappyHexMesh refines round the bodies of a scene."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.geometry.scene.bodies import Body, turn
from cfdpipe.mesh.domain import Domain

BACKGROUND_CELL = 0.12
"""The background cell on the medium grid, in dome widths. Surface cells are a quarter of it."""
SHARP_CELL = 0.035
"""The cell on a sharp-edged body, as a share of its size: about as on the validation's box."""
GROUND_GROWTH = np.log(1.45)
SURFACE_LEVEL = 2
"""How often the background's cells are halved on a dome that stands on the ground."""
FAR = 3.0
"""A body's cells grow once it is this many of its own sizes from the dome, up to this factor."""
EDDY_CELL = (0.25, 0.04)
"""An unsteady run's background cell is at most so many heights, but at least so many widths."""
WAKE = (0.6, 2.5)
"""The finer cells of an unsteady run reach so many heights round a body, and so many behind it."""
APPROACH = 2.0
"""A gusty inlet's distance from the scene, in its heights or half widths. Gusts fade on the way."""
APPROACH_CELL = 0.5
"""The cells' length there, over the dome's background. Their length is what damps the gusts."""


def dome_background(width: float, height: float) -> float:
    return min(BACKGROUND_CELL * width, 0.8 * height)


@dataclass(frozen=True)
class Grading:
    """How fast the cells grow away from the bodies. Lengths are in a dome's background cells."""

    growth: float
    """The logarithm of the ratio between two background cells, on the medium grid."""
    margin: float
    """The depth of the even cells round a dome. Other bodies get one cell."""
    layer_growth: float
    """From one wall layer to the next, on the medium grid."""
    ground_cells: int
    """So many of the lowest cells would make one. They decide where the flow leaves a foot."""


STEADY = Grading(np.log(1.45), 1.5, 1.45, 8)
EDDIES = Grading(np.log(1.3), 2.5, 1.35, 6)


@dataclass(frozen=True)
class Resolution:
    """The sizes of the cells round one body, on the medium grid."""

    cell: float
    """The size of the cells round the body, beyond those that are halved toward its surface."""
    level: int
    """How often snappyHexMesh halves that on its surface."""
    lift: int = 0
    """How often snappyHexMesh first halves the background to get `cell`, round a raised dome."""

    @property
    def surface_cell(self) -> float:
        return self.cell / 2**self.level

    @property
    def background(self) -> float:
        return self.cell * 2**self.lift


def resolutions(
    bodies: Sequence[Body], resolved: Container[str] = (), unsteady: bool = False
) -> dict[str, Resolution]:
    """Return each body's cells. The first body and the `resolved` ones get a lone dome's."""
    _, width, height = bodies[0].sizes
    finest = dome_background(width, height)
    if unsteady:
        finest = min(finest, max(EDDY_CELL[0] * height, EDDY_CELL[1] * width))
    found = {bodies[0].name: Resolution(finest, SURFACE_LEVEL)}
    full = [body for body in bodies if body is bodies[0] or body.name in resolved]
    for body in full[1:]:
        found[body.name] = Resolution(dome_background(*body.sizes[1:]), SURFACE_LEVEL)
    for body in (body for body in bodies if body not in full):
        narrow, wide, height = body.sizes
        gap = min(body.plan.distance(dome.plan) for dome in full)
        coarser = float(np.clip(gap / (FAR * max(wide, height)), 1, FAR))
        if body.is_dome:
            cell = max(finest, coarser * dome_background(wide, height))
            found[body.name] = Resolution(cell, SURFACE_LEVEL)
        else:
            wanted = coarser * min(SHARP_CELL * max(wide, height), 0.2 * height, 0.25 * narrow)
            level = 1 if finest < 2.8 * wanted else 2
            found[body.name] = Resolution(max(finest, 2 * wanted), level)
    if not unsteady:
        # The background's fine cells run right across the domain, and halved ones do not.
        grounded = min(found[body.name].cell for body in bodies if body.levels[0] <= 0)
        for dome in (dome for dome in full if dome.levels[0] > 0):
            lift = max(0, int(np.log2(grounded / found[dome.name].cell) + 0.15))
            found[dome.name] = replace(found[dome.name], lift=lift)
    return found


@dataclass(frozen=True, eq=False)
class Background:
    nodes: tuple[Floats, ...]
    """Along x, y and z, in the wind's frame."""
    blockage: float
    sizes: dict[str, Resolution]
    grading: Grading
    wake: Floats | None = None
    """For an unsteady run, the two corners of the box whose cells are halved."""
    gusty_inlet: int = 0
    """The index of the plane along x at which gusts come in."""

    @classmethod
    def around(
        cls,
        bodies: Sequence[Body],
        direction: float,
        refinement: float,
        half: bool,
        scale: float,
        unsteady: bool = False,
        gusts: bool = False,
        ground_cell: float = 0.0,
        empty: bool = False,
        resolved: Container[str] = (),
    ) -> "Background":
        """Return the background of a scene whose `resolved` domes need cells of their own size.

        `ground_cell` is the least height of the cells' centres on open ground.
        """
        grading = EDDIES if unsteady else STEADY
        corners = {body.name: turn(body.corners, -direction) for body in bodies}
        ends, blockage = _ends(bodies, corners, scale)
        ends[1, 0] *= not half
        sizes, zones = resolutions(bodies, resolved, unsteady), []
        for body in bodies:
            size, own = sizes[body.name], corners[body.name]
            margin = size.cell * (grading.margin if body.is_dome else 1)
            low, high = own.min(0) - margin, own.max(0) + margin + [0.5 * body.sizes[2], 0, 0]
            zones.append((size.background, low, high))
        wake = _wake(corners["dome"]) if unsteady else None
        if wake is not None:
            cell = sizes["dome"].cell
            zones.append((cell, wake[0] - 2 * cell, wake[1] + [0, 2 * cell, 2 * cell]))
        usual_inlet = ends[0, 0]
        if gusts:
            ends[0, 0] = _gusty_inlet(bodies, corners, scale)
        on_ground = min(sizes[body.name].cell for body in bodies if body.levels[0] <= 0)
        nodes = []
        for axis, (start, end) in enumerate(ends):
            finest = zones[0][0]
            at = finest * np.sinh(
                np.linspace(np.arcsinh(start / finest), np.arcsinh(end / finest), 4000)
            )
            wanted = np.min(
                [
                    c + grading.growth * np.maximum(low[axis] - at, at - high[axis]).clip(0)
                    for c, low, high in zones
                ],
                axis=0,
            )
            breaks = [start, end]
            if axis == 0 and gusts:
                # Without a body no cells are halved, so the short ones go on to its place.
                past = np.maximum(0, at - (0 if empty else min(low[0] for _, low, _ in zones)))
                wanted = np.minimum(wanted, APPROACH_CELL * finest + grading.growth * past)
            if axis == 2:
                # Thin cells on the ground carry the wind's profile to the scene.
                lowest = max(on_ground / grading.ground_cells, 2 * ground_cell * refinement)
                wanted = np.minimum(wanted, lowest + GROUND_GROWTH * at)
                foot = max(bodies[0].levels[0], 0)
                breaks = sorted({start, foot, end})  # a flat roof lies on cells' faces
            nodes.append(_divided(at, wanted / refinement, breaks))
        before = _approach(usual_inlet, nodes[0][:2], refinement) if gusts else np.empty(0)
        nodes[0] = np.append(before, nodes[0])
        return cls(tuple(nodes), blockage, sizes, grading, wake, len(before))

    def from_gusty_inlet(self) -> "Background":
        """Return the same cells without those upwind of the gusts' inlet."""
        x, y, z = self.nodes
        return replace(self, nodes=(x[self.gusty_inlet :], y, z), gusty_inlet=0)

    @property
    def cells(self) -> int:
        return int(np.prod([len(axis) - 1 for axis in self.nodes]))

    @property
    def extent(self) -> dict[str, float]:
        x, y, z = self.nodes
        return {"upstream": -x[0], "downstream": x[-1], "side": max(-y[0], y[-1]), "top": z[-1]}


def _wake(corners: Floats) -> Floats:
    """A tower's wake is as long as that of a dome as wide."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = min(high[2] - low[2], 0.6 * np.ptp(corners[:, :2], axis=0).max())
    around, behind = WAKE[0] * size, WAKE[1] * size
    return np.array([low - around, high + [behind, around, around]])


def _gusty_inlet(bodies: Sequence[Body], corners: Mapping[str, Floats], scale: float) -> float:
    points = np.vstack(list(corners.values()))
    size = max(points[:, 2].max(), *(body.sizes[1] / 2 for body in bodies))
    return float(points[:, 0].min() - scale * APPROACH * size)


def _approach(inlet: float, first_cell: Floats, refinement: float) -> Floats:
    """Return the planes from the usual inlet up to the first cell, without that cell's own."""
    at = np.linspace(inlet, first_cell[0], 1000)
    size = np.ptp(first_cell) + EDDIES.growth * (first_cell[0] - at) / refinement
    return _divided(at, size, at[[0, -1]].tolist())[:-1]


def _ends(
    bodies: Sequence[Body], corners: Mapping[str, Floats], scale: float
) -> tuple[Floats, float]:
    """[axis, (least, greatest)] and the blockage. The largest body's clearances lie all round."""
    points = np.vstack(list(corners.values()))
    low, high = points.min(axis=0), points.max(axis=0)
    shadows = (shapely.multipoints(each[:, 1:]).convex_hull for each in corners.values())
    area, width = shapely.union_all(list(shadows)).area, max(body.sizes[1] for body in bodies)
    lone = Domain.around(width, high[2], area, scale)
    before, behind, beside = (
        reach - width / 2 for reach in (lone.upstream, lone.downstream, lone.side)
    )
    ends = np.array(
        [
            [low[0] - before, high[0] + behind],
            [low[1] - beside, high[1] + beside],
            [0, lone.flat_top],
        ]
    )
    return ends, float(area / (np.ptp(ends[1]) * lone.flat_top))


def _divided(at: Floats, size: Floats, breaks: Sequence[float]) -> Floats:
    cells = np.append(0, np.cumsum(np.diff(at) * 2 / (size[1:] + size[:-1])))
    marks = np.interp(breaks, at, cells)
    steps = [np.linspace(a, b, max(1, round(b - a)), endpoint=False) for a, b in pairwise(marks)]
    nodes = np.interp(np.append(np.concatenate(steps), marks[-1]), cells, at)
    nodes[[0, -1]] = breaks[0], breaks[-1]
    return nodes
