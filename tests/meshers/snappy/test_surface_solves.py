from pathlib import Path

import pytest
from trimesh.creation import box

from benchmarks import common

SCALLOP = Path(__file__).parents[3] / "examples/shapes/geometries/scallop.stl"


@pytest.mark.parametrize("span", [6, 40])
def test_a_creased_dome_solves_at_a_buildings_reynolds_number(span, tmp_path):
    problem = common.problem_of({"shape": "stl", "file": str(SCALLOP), "span": span})
    assert common.mesh(problem, 0.5, tmp_path)["layer_coverage"] > 0.9
    summary = common.solve(problem, "kOmegaSST", tmp_path, max_iterations=40)
    assert not summary["retried"] and summary["y_plus"]["mean"] > 30
    assert -1.3 < summary["B"] < -0.6


def test_the_pressure_before_a_sharp_edge_stays_below_the_stagnation_pressure(tmp_path):
    box((0.14, 0.09, 0.04)).export(tmp_path / "box.stl")
    problem = common.problem_of({"shape": "stl", "file": str(tmp_path / "box.stl")})
    common.mesh(problem, 0.5, tmp_path)
    assert 0.6 < common.solve(problem, "kOmegaSST", tmp_path, max_iterations=60)["cp_max"] < 1
