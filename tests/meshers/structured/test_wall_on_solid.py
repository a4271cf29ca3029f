"""The structured mesh is computed from the outline, and must lie on the solid that gmsh built."""

from pathlib import Path

import numpy as np
import pytest

from cfdpipe.api.domes import open_dome
from cfdpipe.foam.polymesh import read_polymesh, write_polymesh
from cfdpipe.geometry.families import built_in_families
from cfdpipe.geometry.kernel.revolved import add_outline
from cfdpipe.geometry.kernel.session import in_session, load_gmsh
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.first_cell import FirstCell
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.meshers.structured.build import build_mesh

EXAMPLES = Path(__file__).parents[3] / "examples/shapes/geometries"
DOMES = [open_dome(file).problem.dome for file in sorted(EXAMPLES.glob("*.yaml"))]
ROUND = [dome for dome in DOMES if dome.outline]
TOLERANCE = 1e-4
"""In widths of the dome. Round a smooth apex, the nodes lie on chords a third of a cell long."""


def distances(outline, points):
    model = load_gmsh().model
    add_outline(outline)
    model.occ.synchronize()
    # Only the faces on the points' side of the plane of symmetry, and not the floor.
    centres = {face: model.occ.getCenterOfMass(*face) for face in model.getEntities(2)}
    nearest = np.full(len(points), np.inf)
    for face in (face for face, (_, y, z) in centres.items() if y > 0 and z > 1e-9):
        low, high = np.reshape(model.getBoundingBox(*face), (2, 3))[:, 2]
        beside = np.abs(points[:, 2] - (low + high) / 2) < (high - low) / 2 + 1e-3
        closest = model.getClosestPoint(*face, points[beside].ravel())[0].reshape(-1, 3)
        gaps = np.linalg.norm(closest - points[beside], axis=1)
        nearest[beside] = np.minimum(nearest[beside], gaps)
    return nearest


def test_every_round_family_is_tried():
    assert {dome.shape.name for dome in ROUND} >= built_in_families().keys() - {"stl"}


@pytest.mark.parametrize("dome", ROUND, ids=lambda dome: dome.name)
def test_the_wall_nodes_lie_on_the_solid(dome, tmp_path):
    line = dome.outline
    domain = Domain.around(line.width, line.height, line.frontal_area, 1)
    first_cell = FirstCell(1e-4 * line.width, 0.006 * line.height)
    write_polymesh(build_mesh(line, domain, first_cell, GRIDS["coarse"]), tmp_path)
    wall = read_polymesh(tmp_path).patch("dome")
    nodes = wall.points
    assert len(nodes) > 400
    assert in_session(distances, line, nodes).max() < TOLERANCE * line.width
