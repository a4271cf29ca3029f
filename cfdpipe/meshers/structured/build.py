"""From an outline to the mesh of the half domain, or of the whole for an unsteady run."""

from dataclasses import replace

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.geometry.outline import Outline
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.faces import NO_JOINTS, Mesh, connect
from cfdpipe.mesh.first_cell import FirstCell
from cfdpipe.mesh.spacing import LINES_PER_CELL
from cfdpipe.meshers.structured.plane import LAYER_CELL, Plane, fill_dome, mesh_plane
from cfdpipe.meshers.structured.revolve import revolve, stack

SECTORS = 48
"""On the medium grid. They place the separation line, and so decide most of the error."""
LOWEST_DRUM = 0.002
"""In dome widths."""


def build_mesh(
    outline: Outline,
    domain: Domain,
    first_cell: FirstCell,
    refinement: float,
    empty: bool = False,
    unsteady: bool = False,
) -> Mesh:
    """With `empty`, the dome's place is filled with cells too, and has no boundary layer."""
    outline = without_low_drum(outline)
    if empty:
        first_cell = replace(first_cell, height=LAYER_CELL * outline.width)
    plane = mesh_plane(outline, domain, first_cell, refinement, unsteady)
    sectors = 4 * round(SECTORS * refinement / 4)
    points, cells = np.empty((0, 3)), np.empty((0, 8), dtype=np.int64)
    joints = NO_JOINTS
    for block in fill_dome(plane, refinement) if empty else [plane.points]:
        nodes, quads = revolve(block, sectors, plane.sharp_tip)
        if empty or plane.foot == len(plane.points) - 1:
            hexahedra = stack(quads, np.arange(len(nodes)), nodes.shape[1]).reshape(-1, 8)
        else:
            hexahedra, joints = thick_over_ground(plane, quads, nodes.shape[1], sectors)
        cells = np.vstack([cells, hexahedra + len(points)])
        size = max(outline.height, outline.width / 2)
        points = np.vstack([points, spread(cartesian(nodes), size, domain, plane.draped)])
    if empty:
        points, cells = _merge_twins(points, cells, 1e-4 * first_cell.height)
    on_wall = np.arange(len(points)) < (0 if empty else nodes.shape[1])
    if unsteady:
        joints, on_wall = np.vstack([joints, joints + len(cells)]), np.tile(on_wall, 2)
        points, cells = with_mirror_image(points, cells)
    # Left in the order of the grid, the cells let the solver read its memory in sequence.
    return connect(
        points, cells, lambda faces: name_patches(points[faces], on_wall[faces], domain), joints
    )


def with_mirror_image(points: Floats, cells: Ints) -> tuple[Floats, Ints]:
    """The images share the points on y = 0, and keep their inner and outer sides."""
    images = np.arange(len(points)) + len(points) * (points[:, 1] > 0)
    right_handed = images[cells][:, [1, 0, 3, 2, 5, 4, 7, 6]]
    return np.vstack([points, points * [1, -1, 1]]), np.vstack([cells, right_handed])


def without_low_drum(outline: Outline) -> Outline:
    """A step far lower than a cell would fold the grid. The dome is stretched down over it."""
    drum, height = outline.drum_height, outline.height
    if not 0 < drum < LOWEST_DRUM * outline.width:
        return outline
    points = (outline.points[1:] - [0, drum]) * [1, height / (height - drum)]
    corners = tuple(corner - 1 for corner in outline.corners if corner > 1)
    return Outline(points, 0, corners, tip_radius=outline.tip_radius)


def thick_over_ground(plane: Plane, quads: Ints, nodes: int, sectors: int) -> tuple[Ints, Ints]:
    """Hexahedra whose thin layers end at the dome's foot, and the joints there for `connect`."""
    rings_outside = (len(plane.points) - 1 - plane.foot) // LINES_PER_CELL
    after_foot = nodes - rings_outside * (sectors + 1)
    grounded = quads.max(axis=1) >= after_foot
    thin, thick = (
        stack(quads[chosen], layers, nodes)
        for chosen, layers in (
            (~grounded, np.arange(plane.points.shape[1])),
            (grounded, plane.thick_layers),
        )
    )
    outer = quads[~grounded, 2:]  # of half a split quadrangle, this side is a point
    on_foot = (outer.min(axis=1) >= after_foot - sectors - 1) & (outer[:, 0] != outer[:, 1])
    inside = np.flatnonzero(on_foot)
    outside = np.flatnonzero(quads[grounded].min(axis=1) < after_foot)
    beside = np.repeat(np.arange(len(thick)), np.diff(plane.thick_layers))
    layers = np.flatnonzero(np.diff(plane.thick_layers)[beside] > 1)[:, None]
    joints = np.stack(
        [
            layers * thin.shape[1] + inside,
            thin.size // 8 + beside[layers] * thick.shape[1] + outside,
        ],
        axis=-1,
    )
    return np.vstack([thin.reshape(-1, 8), thick.reshape(-1, 8)]), joints.reshape(-1, 2)


def cartesian(nodes: Floats) -> Floats:
    """From [..., (r, theta, z)] to a list of (x, y, z)."""
    r, theta, z = nodes.reshape(-1, 3).T
    y = np.where(np.abs(np.sin(theta)) < 1e-9, 0, r * np.sin(theta))
    return np.column_stack([-r * np.cos(theta), y, z])


def spread(points: Floats, size: float, domain: Domain, flat_top: bool) -> Floats:
    """Draw the far field out from the upstream distance to the whole domain.

    `size` is the dome's height or its greatest radius, whichever is more.
    """
    rays = points * [1, 1, not flat_top]
    near = 1.5 * size
    distance = np.maximum(np.linalg.norm(rays, axis=1), near)
    share = ((distance - near) / (domain.upstream - near)) ** 1.5
    extra = share * (domain.reach(rays[:, 0] / distance) - domain.upstream)
    return points + rays * (extra / distance)[:, None]


def _merge_twins(points: Floats, cells: Ints, tolerance: float) -> tuple[Floats, Ints]:
    from scipy.spatial import KDTree  # slow to import, and ordinary meshes need none

    first = np.arange(len(points))
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    first[pairs[:, 1]] = pairs[:, 0]
    kept, renumbered = np.unique(first, return_inverse=True)
    return points[kept], renumbered[cells]


def name_patches(corners: Floats, on_wall: Mask, domain: Domain) -> dict[str, Mask]:
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    downwind = normals[:, 0] / np.linalg.norm(normals, axis=1)
    tolerance = 1e-9 * domain.side
    return {
        "ground": corners[:, :, 2].max(axis=1) < tolerance,
        "dome": on_wall.all(axis=1),
        "symmetry": np.abs(corners[:, :, 1]).max(axis=1) < tolerance,
        "outlet": downwind > 0.3,
        "inlet": np.ones(len(corners), dtype=bool),
    }
