"""Mesh a dome, with any base and neighbours, by blockMesh and snappyHexMesh.

Each body becomes a patch of its own.
"""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.foam.programs.process import run
from cfdpipe.foam.templates import append, render, require_in_template
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.geometry.scene.union import exposed_surfaces
from cfdpipe.mesh.background import SURFACE_LEVEL, Resolution
from cfdpipe.meshers.quality import MESH_TEMPLATES
from cfdpipe.meshers.snappy.details import details, feature_angle
from cfdpipe.meshers.snappy.layout import Layout
from cfdpipe.meshers.snappy.polyhedra import replace_polymesh
from cfdpipe.meshers.snappy.wall_layers import split_wall_cells

if TYPE_CHECKING:
    from trimesh import Trimesh

SNAPPY_TEMPLATES = (*MESH_TEMPLATES, "meshing/blockMeshDict", "meshing/snappyHexMeshDict")
WAKE_TEMPLATE = "meshing/wakeRefinement"
DETAIL_TEMPLATE, RAISED_TEMPLATE = STEADY_TEMPLATES = (
    "meshing/detailRefinement",
    "meshing/raisedRefinement",
)
DETAIL_REACH = 2.5
"""How far from a detail its finer cells reach, in the medium grid's cells round them."""
MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")
MAX_CELLS = 5_000_000

Surfaces = Mapping[str, "Trimesh"]


def scene_mesh(layout: Layout, case: Path, templates: Path, empty: bool = False) -> dict[str, Any]:
    """Write the mesh, and return the figures of its wall layers.

    With `empty`, the mesh is the background alone.
    """
    if layout.cells > MAX_CELLS:
        raise InputError(
            f"the mesh would have more than {MAX_CELLS:,} cells",
            "Choose a coarser grid, or simplify the surface.",
        )
    surfaces = _write_surfaces(layout, case / "constant/triSurface")
    written = _write_dictionaries(layout, surfaces, case, templates)
    run(case, "blockMesh")
    if empty:
        return {}
    if (wake := layout.background.wake) is not None:
        cell = layout.background.sizes["dome"].cell
        append(templates, WAKE_TEMPLATE, written, wake=wake, cell=cell)
    else:  # an unsteady run's time step would shrink with its smallest cells
        _refine_raised(layout, surfaces, written, templates)
        _refine_details(layout, surfaces, written, templates)
    log = run(case, "snappyHexMesh", "-overwrite")
    shutil.rmtree(case / "0", ignore_errors=True)
    for file in (case / "constant/polyMesh").iterdir():
        if file.is_file() and file.name not in MESH_FILES:
            file.unlink()  # refinement records, which only snappyHexMesh needs
    core_cells = int(re.findall(r"(?<!Layer) mesh : cells:(\d+)", log)[-1])
    domes = [body.name for body in layout.bodies if body.is_dome]
    layers = layout.first_cell, layout.stack().growth, domes
    mesh, figures = split_wall_cells(read_polymesh(case), core_cells, *layers)
    replace_polymesh(mesh, case)
    return figures


def _write_surfaces(layout: Layout, folder: Path) -> dict[str, "Trimesh"]:
    """Write the bodies that lie in the mesh as STL files, in the wind's frame."""
    from trimesh import Trimesh  # slow to import

    cell, surfaces = layout.background.sizes["dome"].cell, {}
    folder.mkdir(parents=True, exist_ok=True)
    # Uniting them in gmsh takes as long as a steady run's whole mesh.
    for name, facets in exposed_surfaces(layout.bodies, united=not layout.is_steady).items():
        triangles = turn(facets, -layout.direction)
        if not layout.half or triangles[..., 1].max() > 0:
            corners = _with_skirt(triangles, cell).reshape(-1, 3)
            surfaces[name] = Trimesh(corners, np.arange(len(corners)).reshape(-1, 3))
            surfaces[name].export(folder / f"{name}.stl")
    if not layout.is_steady:
        surfaces["dome"].fix_normals()  # gmsh's triangles face either way
    return surfaces


def _write_dictionaries(layout: Layout, surfaces: Surfaces, case: Path, templates: Path) -> Path:
    """Write blockMesh's and snappyHexMesh's dictionaries, and return the latter."""
    sizes, (x, y, z) = layout.background.sizes, layout.background.nodes
    others = [
        {
            "name": b.name,
            "level": sizes[b.name].level,
            "near": layout.near(b.name),
            "layered": b.is_dome,
        }
        for b in layout.bodies[1:]
        if b.name in surfaces
    ]
    render(
        templates,
        SNAPPY_TEMPLATES[1:],
        case,
        into="system",
        box={"x": x[[0, -1]].tolist(), "y": y[[0, -1]].tolist(), "z": z[[0, -1]].tolist()},
        stretches=[
            [{"length": step, "cells": 1, "expansion": 1.0} for step in np.diff(axis).tolist()]
            for axis in (x, y, z)
        ],
        half=layout.half,
        near=layout.near("dome"),
        layers=1 if len(layout.bodies) > 1 else 3,  # for an edited copy that has no thick layer
        feature_angle=feature_angle(surfaces["dome"]),
        thick_layer=layout.stack().depth,
        max_cells=MAX_CELLS,
        bodies=others,
        inside=(0.9013 * x[0], 0.5017 * y[-1], 0.9021 * z[-1]),
    )
    written = case / "system/snappyHexMeshDict"
    for body in others:
        require_in_template(
            written, f"{body['name']}.stl", "the other bodies", templates / SNAPPY_TEMPLATES[-1]
        )
    return written


def _refine_raised(layout: Layout, surfaces: Surfaces, written: Path, templates: Path) -> None:
    """Halve the cells more often round the domes whose background is coarser than they need."""
    sizes = layout.background.sizes
    shells = {n: _shells(sizes[n], layout.near(n)) for n in surfaces if sizes[n].lift}
    append(templates, RAISED_TEMPLATE, written, shells=shells)


def _shells(size: Resolution, near: float) -> list[tuple[float, int]]:
    """Return how far from a dome each level of cells reaches, from the finest level on."""
    reaches = [near, *(4 * near * 2**step for step in range(size.lift + 1))]
    return [(reach, size.lift + size.level - n) for n, reach in enumerate(reaches)]


def _refine_details(layout: Layout, surfaces: Surfaces, written: Path, templates: Path) -> None:
    from trimesh import Trimesh

    sizes, regions = layout.background.sizes, {}
    for name in (name for name in layout.detailed if name in surfaces):
        cell, level = sizes[name].surface_cell, sizes[name].level + sizes[name].lift
        for step, points in enumerate(details(surfaces[name], cell, ground=0)):
            # snappyHexMesh measures distances only from surfaces, so each point is a triangle.
            corners = (points[:, None] + 0.01 * cell * np.eye(3)).reshape(-1, 3)
            specks = Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)
            specks.export(written.parents[1] / f"constant/triSurface/{name}_detail{step}.stl")
            regions[f"{name}_detail{step}"] = DETAIL_REACH * cell / 2**step, level + 1 + step
    is_uneven = regions or len(layout.detailed) > 1
    # An edited dictionary that asks for a stack of relative layers would lose it at the details.
    if is_uneven and re.search(r"relativeSizes\s+false", written.read_text(encoding="utf-8")):
        # snappyHexMesh's relative sizes start from the background's shortest edge.
        shortest = min(np.diff(axis).min() for axis in layout.background.nodes)
        depths = {
            name: layout.stack(name).depth * 2 ** (SURFACE_LEVEL + sizes[name].lift) / shortest
            for name in layout.detailed
            if name in surfaces
        }
        values = {"details": regions, "thickness": depths.pop("dome"), "others": depths}
        append(templates, DETAIL_TEMPLATE, written, **values)


def _with_skirt(triangles: Floats, depth: float) -> Floats:
    """Return the walls carried on into the ground, so that they do not end on the boundary."""
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    a, b = edges[(np.abs(edges[..., 2]) < 1e-6 * depth).all(axis=1)].transpose(1, 0, 2)
    down = np.array([0, 0, -depth])
    return np.vstack(
        [triangles, np.stack([b, a, a + down], 1), np.stack([b, a + down, b + down], 1)]
    )
