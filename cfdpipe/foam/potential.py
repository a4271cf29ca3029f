"""Inviscid flow round a dome, whose exact solution checks the mesh and the extraction."""

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.foam.case import Case
from cfdpipe.foam.polymesh import read_field
from cfdpipe.foam.programs.install import release
from cfdpipe.foam.programs.process import run
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.settle import Verdict
from cfdpipe.foam.steady.watch import Progress


def solve_potential(case: Case, coefficients: Floats | None, progress: Progress) -> Solution:
    """One linear solve, so there is nothing to watch or to tell."""
    case.write()
    case.write_controls()
    run(case.folder, "potentialFoam", *([] if release().org else ["-writephi"]))
    # The velocity comes from the fluxes, because potentialFoam's own U has wrong y and z
    # components in Debian's build of v1912.
    mesh, disturbance = case.mesh, read_field(case.folder / "0/phi")
    vectors = mesh.faces.centres_and_areas()[1]
    normals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    inner = slice(len(mesh.neighbour))
    flux = np.zeros(len(vectors))
    flux[inner] = disturbance + case.inflow.u_ref * vectors[inner, 0]
    shape, known = np.zeros((len(mesh.centres), 3, 3)), np.zeros((len(mesh.centres), 3))
    for cells, faces in ((mesh.owner, slice(None)), (mesh.neighbour, inner)):
        np.add.at(shape, cells, normals[faces, :, None] * vectors[faces, None, :])
        np.add.at(known, cells, normals[faces] * flux[faces, None])
    wall = mesh.owner[mesh.patches["dome"]]
    velocity = np.linalg.solve(shape[wall], known[wall, :, None])[..., 0]
    across = (velocity * normals[mesh.patches["dome"]]).sum(axis=1)
    cp = 1 - ((velocity**2).sum(axis=1) - across**2) / case.inflow.u_ref**2
    return Solution(Verdict("converged", 1), np.array([1]), cp[None], case.folder / "0")
