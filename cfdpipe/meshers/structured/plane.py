"""The structured grid of the meridian plane."""

from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.geometry.outline import Outline, along, arc_lengths
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.first_cell import FirstCell
from cfdpipe.mesh.spacing import CAP_RINGS, LINES_PER_CELL, Wall, divide_wall
from cfdpipe.meshers.structured.farfield import fill_far_field, progression
from cfdpipe.meshers.structured.layers import grow_layers

WALL_GROWTH = 1.45
"""From cell to cell within the boundary layer, on the medium grid."""
LAYER_GROWTH = 1.18
LAYER_CELL = 0.004
"""In dome widths: the cells outside the boundary layer grow as if from this size at the wall."""
ROUND_A_SPIRE = 0.006, 1.24
"""That size and growth on a steep, pointed dome, whose error comes mostly from its sectors."""
FAR_GROWTH = 1.24
MOST_SLANT = 2.0
"""A line's length over the distance that it gains from the wall."""
WAKE_CELL, WAKE_LENGTH = 0.07, 1.5
"""For an unsteady run, in the dome's width, or in four times its height if that is less."""


@dataclass(frozen=True, eq=False)
class Plane:
    points: Floats
    """[line, layer, (r, z)]: lines from the axis outwards, layers from the wall outwards."""
    sharp_tip: bool
    draped: bool
    foot: int
    """The line at or near the dome's foot where the thin layers end."""
    thick_layers: Ints
    """The layers that run on beyond it: the ground's cells must be well above its roughness."""


def mesh_plane(
    outline: Outline,
    domain: Domain,
    first_cell: FirstCell,
    refinement: float,
    unsteady: bool = False,
) -> Plane:
    """The medium grid's sizes shrink by `refinement`."""
    wall = divide_wall(outline, refinement, domain.upstream, first_cell.ground, unsteady)
    steep = wall.sharp_tip and wall.foot == len(wall.points) - 1  # but with no wedge under it
    size, growth = ROUND_A_SPIRE if steep else (LAYER_CELL, LAYER_GROWTH)
    layer_cell = min(size * outline.width, 0.06 * outline.height)
    depth = max(outline.height, outline.width / 2)
    wake = min(outline.width, 4 * outline.height) if unsteady else 0
    depth = max(depth, min(WAKE_LENGTH * wake, 4 * outline.height))
    distances = _distances(first_cell.height, layer_cell, growth, depth, refinement, wake)
    # An offset much closer than this would follow the facets of the outline.
    traced = np.append(0, distances[distances > 0.7 * layer_cell])
    lines = grow_layers(outline, wall, traced)
    layers = np.stack([along(line, traced, distances) for line in lines])
    boundary = _boundary(layers[:, -1], wall, domain)
    gap = (domain.flat_top if wall.draped else domain.upstream) - layers[0, -1, 1]
    last = (distances[-1] - distances[-2]) * refinement
    far = fill_far_field(layers, boundary, round(_cells_to_fill(last, gap) * refinement))
    points = np.concatenate([layers, far], axis=1)
    kept = _thick_layers(distances, 2 * first_cell.ground if wall.draped else layer_cell)
    foot = _end_of_thin_layers(wall, lines[:, 1], traced[1])
    if foot < len(points) - 1:  # the thin cells end on the flat sides of the thick ones
        points[foot, : len(distances)] = along(layers[foot, kept], distances[kept], distances)
    thick_layers = np.append(kept, np.arange(len(distances), points.shape[1]))
    return Plane(points, wall.sharp_tip, wall.draped, foot, thick_layers)


def _end_of_thin_layers(wall: Wall, front: Floats, distance: float) -> int:
    """In the wedge under an overhang the lines leave the wall too obliquely for thin cells."""
    oblique = np.linalg.norm(front - wall.points, axis=1) > MOST_SLANT * distance
    foot = wall.foot
    while not wall.draped and foot < len(front) - 1 and oblique[foot]:
        foot -= LINES_PER_CELL
    return foot


def _distances(
    first: float,
    layer_cell: float,
    layer_growth: float,
    depth: float,
    refinement: float,
    wake: float = 0,
) -> Floats:
    """From the wall to the edge of each layer. On every grid they follow the same curve."""
    distance = np.append(0, np.geomspace(first / 100, depth, 2000))
    inner, outer = (
        np.log(growth) * (start / (growth - 1) + distance)
        for start, growth in ((first, WALL_GROWTH), (max(first, layer_cell), layer_growth))
    )
    size = np.minimum(inner, outer)
    if wake:
        beyond = np.maximum(0, distance - WAKE_LENGTH * wake)
        size = np.minimum(size, WAKE_CELL * wake + np.log(FAR_GROWTH) * beyond)
    cells = np.append(0, np.cumsum(np.diff(distance) * 2 / (size[1:] + size[:-1])))
    return np.interp(np.linspace(0, cells[-1], round(cells[-1] * refinement) + 1), cells, distance)


def _thick_layers(distances: Floats, height: float) -> list[int]:
    """Layers that are each about `height` or more above the one before."""
    kept = [0]
    while kept[-1] < len(distances) - 1:
        above = distances[kept[-1] + 1 :] - distances[kept[-1]]
        kept.append(kept[-1] + 1 + int(np.abs(np.log(above / height)).argmin()))
    return kept


def fill_dome(plane: Plane, refinement: float) -> list[Floats]:
    """A hemisphere's grid continued through its place, as a shell and a core."""
    wall = plane.points[:, 0]
    # The two blocks fit together only beyond the cap, where the rings are circles.
    corner = LINES_PER_CELL * round(refinement * (CAP_RINGS + 1))
    core_r = 0.7 * wall[: corner + 1, 0]
    core_z = 0.8 * wall[corner:, 1]
    core_edge = np.vstack(
        [
            np.column_stack([core_r[:-1], np.full(corner, core_z[0])]),
            np.column_stack([np.full(len(core_z), core_r[-1]), core_z]),
        ]
    )
    count = round(12 * refinement)
    first = float(np.linalg.norm(plane.points[-1, 1] - wall[-1]))
    ratio = progression(first, wall[-1, 0] - core_r[-1], count)
    inward = _shares(ratio, np.arange(count + 1.0))[:0:-1, None]
    shell = wall[:, None] + inward * (core_edge - wall)[:, None]
    core = np.stack(np.meshgrid(core_r, core_z[::-LINES_PER_CELL], indexing="ij"), axis=-1)
    return [np.concatenate([shell, plane.points], axis=1), core]


def _shares(ratio: float, steps: Floats) -> Floats:
    """How much of the way is gone after `steps` cells that each grow by `ratio`."""
    return (ratio**steps - 1) / (ratio ** steps[-1] - 1)


def _cells_to_fill(last: float, total: float) -> float:
    """How many cells of the medium grid fill `total`, after one of size `last`."""
    return max(4, np.log1p(total / last * (1 - 1 / FAR_GROWTH)) / np.log(FAR_GROWTH))


def _boundary(front: Floats, wall: Wall, domain: Domain) -> Floats:
    """Where the lines end. The lowest stay level, so that the cells on the ground stay thin."""
    if wall.draped:
        return np.column_stack([front[:, 0], np.full(len(front), domain.flat_top)])
    climbed = arc_lengths(front[::-1])[::-1]
    widening = np.pi / 2 * domain.upstream / climbed[0]
    elevation = climbed * widening ** (climbed / climbed[0]) ** 0.6 / domain.upstream
    boundary = domain.upstream * np.column_stack([np.cos(elevation), np.sin(elevation)])
    boundary[0, 0] = 0
    return boundary
