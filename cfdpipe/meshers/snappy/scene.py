"""Mesh a dome with its base and neighbours, each body as a patch of its own."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.foam.programs.process import run
from cfdpipe.foam.templates import append, render, require_in_template
from cfdpipe.geometry.scene.bodies import Body
from cfdpipe.mesh.background import Background
from cfdpipe.meshers.snappy.solid import (
    MAX_CELLS,
    NEAR,
    SNAPPY_TEMPLATES,
    WITH_DETAILS,
    Stretch,
    feature_angle,
    refine_details,
    run_snappy,
    stack_under,
)

WAKE_TEMPLATE = "meshing/wakeRefinement"


def estimate_scene_cells(
    bodies: Sequence[Body], background: Background, refinement: float, first_cell: float, half: bool
) -> int:
    sizes = background.sizes
    layers = stack_under(sizes["dome"].cell / refinement, refinement, first_cell).count
    refined = sum(
        (9 + layers if body.is_dome else 5)
        * (WITH_DETAILS if body is bodies[0] and background.wake is None else 1)
        * body.area
        / (sizes[body.name].surface_cell / refinement) ** 2
        for body in bodies
    )
    if background.wake is not None:
        refined += (
            7 * np.ptp(background.wake, axis=0).prod() * (refinement / sizes["dome"].cell) ** 3
        )
    return round(background.cells + refined / (1 + half))


def scene_mesh(
    bodies: Sequence[Body],
    surfaces: Mapping[str, Floats],
    background: Background,
    refinement: float,
    first_cell: float,
    half: bool,
    case: Path,
    templates: Path,
    empty: bool = False,
    with_details: bool = True,
) -> dict[str, float]:
    """`surfaces` are triangles in the wind's frame. Returns the figures of the dome's layers.

    With `empty`, the mesh is the background alone.
    """
    from trimesh import Trimesh  # slow to import

    sizes, (x, y, z) = background.sizes, background.nodes
    cell, solids = sizes["dome"].cell, {}
    (case / "constant/triSurface").mkdir(parents=True, exist_ok=True)
    for name, triangles in surfaces.items():
        corners = _with_skirt(triangles, cell).reshape(-1, 3)
        solids[name] = Trimesh(corners, np.arange(len(corners)).reshape(-1, 3))
        solids[name].export(case / f"constant/triSurface/{name}.stl")
    solids["dome"].fix_normals()  # its convex edges are sought next
    stack = stack_under(cell / refinement, refinement, first_cell)
    stretches = [[Stretch(step, 1, 1.0) for step in np.diff(axis).tolist()] for axis in (x, y, z)]
    others = [
        {
            "name": b.name,
            "level": sizes[b.name].level,
            "near": sizes[b.name].cell / 2,
            "layered": b.is_dome,
        }
        for b in bodies[1:]
        if b.name in surfaces
    ]
    render(
        templates,
        SNAPPY_TEMPLATES[1:],
        case,
        into="system",
        box={"x": x[[0, -1]].tolist(), "y": y[[0, -1]].tolist(), "z": z[[0, -1]].tolist()},
        stretches=stretches,
        half=half,
        near=(NEAR if with_details else NEAR / 2) * cell,
        layers=1,
        feature_angle=feature_angle(solids["dome"]),
        thick_layer=stack.depth,
        max_cells=MAX_CELLS,
        bodies=others,
        inside=(0.9013 * x[0], 0.5017 * y[-1], 0.9021 * z[-1]),
    )
    if empty:
        run(case, "blockMesh")
        return {}
    written = case / "system/snappyHexMeshDict"
    if background.wake is not None:
        append(templates, WAKE_TEMPLATE, written, wake=background.wake, cell=cell)
    elif with_details:  # an unsteady run's time step would shrink with its smallest cells
        refine_details(solids["dome"], cell, stretches, stack.depth, case, templates)
    for body in others:
        require_in_template(
            written, f"{body['name']}.stl", "the other bodies", templates / SNAPPY_TEMPLATES[-1]
        )
    return run_snappy(
        case, first_cell, stack.growth, [body.name for body in bodies if body.is_dome]
    )


def _with_skirt(triangles: Floats, depth: float) -> Floats:
    """The walls carried on into the ground, so that they do not end on the domain's boundary."""
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    a, b = edges[(np.abs(edges[..., 2]) < 1e-6 * depth).all(axis=1)].transpose(1, 0, 2)
    down = np.array([0, 0, -depth])
    return np.vstack(
        [triangles, np.stack([b, a, a + down], 1), np.stack([b, a + down, b + down], 1)]
    )
