"""Sharing a case out among MPI ranks."""

import numpy as np
import pytest

from benchmarks import common
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.foam.polymesh import read_labels
from cfdpipe.foam.programs.ranks import scatter
from cfdpipe.studies.plans import HEMISPHERE


@pytest.mark.parametrize(("model", "ranks"), [("kOmegaSST", 8), ("kOmegaSSTDDES", 4)])
def test_ranks_get_equal_shares_and_never_part_thin_cells(model, ranks, tmp_path):
    problem = common.problem_of(HEMISPHERE)
    common.mesh(problem, 0.5, tmp_path, model)
    folders = tmp_path / "case", tmp_path / "mesh", common.TEMPLATES
    case = Case(*folders, "kOmegaSST", problem.inflow, Solver(), ranks)
    case.write()
    case.write_controls()
    scatter(case)
    mesh, rank_of = case.mesh, np.full(len(case.mesh.centres), -1)
    for rank in range(ranks):
        share = case.folder / f"processor{rank}/constant/polyMesh/cellProcAddressing"
        rank_of[read_labels(share)] = rank
    assert np.bincount(rank_of) == pytest.approx(len(rank_of) / ranks, rel=0.05)
    owner, neighbour = mesh.owner[: len(mesh.neighbour)], mesh.neighbour
    widths = np.linalg.norm(mesh.faces.centres_and_areas()[1][: len(owner)], axis=1) ** 0.5
    thin = widths > 10 * np.linalg.norm(mesh.centres[owner] - mesh.centres[neighbour], axis=1)
    assert thin.sum() > 1000
    assert (rank_of[owner] == rank_of[neighbour])[thin].all()
