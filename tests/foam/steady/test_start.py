import numpy as np

from benchmarks import common
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.foam.steady.start import Start
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.studies.plans import HEMISPHERE


def test_thin_cells_face_their_own_wall_though_the_foots_thick_cells_are_fewer_steps_away(tmp_path):
    problem = common.problem_of(HEMISPHERE)
    common.mesh(problem, GRIDS["draft"], tmp_path)
    mesh = read_polymesh(tmp_path / "mesh")
    start, outside = Start(mesh, problem.inflow), np.linalg.norm(mesh.centres, axis=1) - 1
    assert start.distance[outside < 0.01].max() < 0.025  # flat faces lie up to 0.01 inside


def test_the_wind_starts_along_the_wall_and_undisturbed_a_span_away(tmp_path):
    problem = common.problem_of(HEMISPHERE | {"wind": {"profile": "uniform", "speed": 1}})
    common.mesh(problem, GRIDS["draft"], tmp_path)
    mesh = read_polymesh(tmp_path / "mesh")
    start = Start(mesh, problem.inflow)
    speeds = start.from_wind()["U"]
    radius = np.linalg.norm(mesh.centres, axis=1)
    outward = (speeds * mesh.centres).sum(axis=1) / radius
    assert np.abs(outward[radius < 1]).max() < 0.05
    assert (speeds[radius > 3] == [1, 0, 0]).all()
    assert start.from_solution(tmp_path / "deleted", "kOmegaSST") is None
