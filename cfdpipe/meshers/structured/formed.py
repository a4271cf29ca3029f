"""From an outline and its plan to the mesh, of half the domain if the wind allows it."""

from dataclasses import replace

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask, unit
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.faces import NO_JOINTS, Mesh, connect
from cfdpipe.mesh.first_cell import FirstCell
from cfdpipe.mesh.sectors import Sectors, divide_round
from cfdpipe.mesh.spacing import LINES_PER_CELL, SMOOTH_SIZE
from cfdpipe.meshers.structured.build import (
    SECTORS,
    cartesian,
    name_patches,
    spread,
    thick_over_ground,
    with_mirror_image,
)
from cfdpipe.meshers.structured.deform import deformed, round_outline
from cfdpipe.meshers.structured.plane import mesh_plane
from cfdpipe.meshers.structured.revolve import biased, fan, revolve, stack

MOST_WARP = 1.0
"""In wall cells: how far apart a face's two diagonals may pass."""
LYING_FROM = 2.0
"""A spheroid's length over its span, from which its grid turns about its long axis."""


def build_formed(
    form: Form, domain: Domain, first_cell: FirstCell, refinement: float, direction: float
) -> Mesh:
    """In the frame of the wind, which blows towards `direction` in degrees."""
    if _lies(form, first_cell):
        return _lying(form, domain, first_cell, refinement, direction)
    plane = mesh_plane(round_outline(form), domain, first_cell, refinement)
    sectors = _sectors(form, direction, refinement, plane.sharp_tip)
    grid = deformed(plane, form, sectors, np.radians(direction))
    count = len(sectors.wall) // (1 + sectors.half)
    grid = grid.take(np.arange(count + 1), axis=2, mode="wrap").swapaxes(0, 1)
    if sectors.half:
        grid[:, :, [0, -1], 1] = 0
    nodes = np.concatenate([grid[:, 0, :1], grid[:, 1:].reshape(len(grid), -1, 3)], axis=1)
    quads, size = fan(grid.shape[1] - 1, count), nodes.shape[1]
    thin = quads.max(axis=1) <= (count + 1) * (plane.foot // LINES_PER_CELL)
    quads = _split(quads, nodes[0], thin, first_cell.height / refinement)
    if plane.foot == len(plane.points) - 1:
        cells, joints = stack(quads, np.arange(len(nodes)), size).reshape(-1, 8), NO_JOINTS
    else:
        cells, joints = thick_over_ground(plane, quads, size, count)
    if not sectors.half:  # each ring's last node is its first
        cells = cells - count * ((cells % size > 0) & (cells % size % (count + 1) == 0))
    reach = max(form.outline.height, form.width / 2)
    points = spread(nodes.reshape(-1, 3), reach, domain, plane.draped)
    return _connected(points, cells, np.arange(len(points)) < size, domain, joints)


def sectors_solved(form: Form, direction: float, first_cell: FirstCell) -> float:
    """About how many times a round dome's cells it has."""
    if _lies(form, first_cell):
        return 1.5 * (2 - form.mirrors(np.radians(direction)))
    sectors = _sectors(form, direction, 1, False)
    return len(sectors.wall) / (1 + sectors.half) / SECTORS


def _sectors(form: Form, direction: float, refinement: float, sharp_tip: bool) -> Sectors:
    count, bias = 4 * round(SECTORS * refinement / 4), biased if sharp_tip else np.asarray
    return divide_round(form, np.radians(direction), count, refinement, bias)


def _connected(
    points: Floats, cells: Ints, on_wall: Mask, domain: Domain, joints: Ints = NO_JOINTS
) -> Mesh:
    return connect(
        points, cells, lambda faces: name_patches(points[faces], on_wall[faces], domain), joints
    )


def _split(quads: Ints, wall: Floats, thin: Mask, cell: float) -> Ints:
    """Warped faces as two triangles each, since a thin cell on one would have its centre outside.

    Under one plan every face is flat. A chamfer or a twist warps them.
    """
    corners = wall[quads]
    diagonals = corners[:, 2:] - corners[:, :2]
    normals = unit(np.cross(diagonals[:, 0], diagonals[:, 1]))
    warps = np.abs(((corners[:, 1] - corners[:, 0]) * normals).sum(axis=1))
    warped = thin & (warps > MOST_WARP * cell)
    rising, falling = np.linalg.norm(diagonals, axis=-1).T
    halves = np.where(
        (rising < falling)[warped, None, None],
        quads[warped][:, [[0, 1, 2, 2], [0, 0, 2, 3]]],
        quads[warped][:, [[0, 1, 3, 3], [1, 1, 2, 3]]],
    )
    split = np.repeat(quads, 1 + warped, axis=0)
    split[np.repeat(warped, 1 + warped)] = halves.reshape(-1, 4)
    return split


def _lies(form: Form, first_cell: FirstCell) -> bool:
    """Whether it is half a long body of revolution, on ground that its thin cells may touch."""
    line, stretch = form.outline, form.plan.stretch
    angles = np.linspace(0, 2 * np.pi, 101)
    on_oval = form.shares_on_rings(angles) * np.hypot(np.cos(angles) / stretch, np.sin(angles))
    on_circle = np.hypot(*line.points.T) / (line.span / 2)
    is_spheroid = max(np.abs(on_oval - 1).max(), np.abs(on_circle - 1).max()) < 1e-4
    return bool(is_spheroid and stretch >= LYING_FROM and not first_cell.rough_ground)


def _lying(
    form: Form, domain: Domain, first_cell: FirstCell, refinement: float, direction: float
) -> Mesh:
    """Two round grids foot to foot, laid on their plane of symmetry. No cell is sheared."""
    standing = Outline.from_pieces([form.outline.points[::-1, ::-1] * [1, form.plan.stretch]])
    middle = SMOOTH_SIZE * standing.length / refinement  # where no ground asks for thin cells
    plane = mesh_plane(standing, domain, replace(first_cell, ground=middle), refinement)
    nodes, quads = revolve(plane.points, 4 * round(SECTORS * refinement / 4), plane.sharp_tip)
    cells = stack(quads, np.arange(len(nodes)), nodes.shape[1]).reshape(-1, 8)
    points = np.roll(cartesian(nodes), -1, axis=1)
    points[points[:, 1] < 1e-9 * domain.side, 1] = 0
    on_wall = np.tile(np.arange(len(points)) < nodes.shape[1], 2)
    points, cells = with_mirror_image(points, cells)
    half = form.mirrors(np.radians(direction))
    points = turn(np.roll(points, -1, axis=1), -90 * round(direction / 90) if half else -direction)
    if half:
        cells = cells[points[cells, 1].mean(axis=1) > 0]
        points[np.abs(points[:, 1]) < 1e-10 * domain.side, 1] = 0
    return _connected(spread(points, standing.height, domain, False), cells, on_wall, domain)
