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


def test_potential_flows_pressure_carries_over_to_a_finer_grid(tmp_path, monkeypatch):
    def exact(centres):
        radius = np.linalg.norm(centres, axis=1)
        on_axis, slowed = (centres[:, 0] / radius) ** 2, radius**-3
        return 1 - on_axis * (1 - slowed) ** 2 - (1 - on_axis) * (1 + slowed / 2) ** 2

    problem, meshes = common.problem_of(HEMISPHERE), {}
    for grid in ("draft", "coarse"):
        common.mesh(problem, GRIDS[grid], tmp_path / grid)
        meshes[grid] = read_polymesh(tmp_path / grid / "mesh")
    (tmp_path / "draft/mesh/1").mkdir()
    known = meshes["draft"].centres
    solved = {"p": exact(known), "U": 0 * known}
    monkeypatch.setattr("cfdpipe.foam.steady.start.read_field", lambda file: solved[file.name])
    start = Start(meshes["coarse"], problem.inflow)
    carried = start.from_solution(tmp_path / "draft/mesh", "laminar")["p"]
    assert np.sqrt(np.mean((carried - exact(meshes["coarse"].centres)) ** 2)) < 0.015
