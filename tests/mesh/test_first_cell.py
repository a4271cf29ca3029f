import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import common
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.mesh.spacing import LINES_PER_CELL
from cfdpipe.meshers.structured.plane import mesh_plane
from cfdpipe.studies.plans import HEMISPHERE

ONION = {"shape": "onion", "span": 2.0, "rise": 2.4}


def plane_of(keys, grid):
    problem = common.problem_of(keys)
    line = problem.dome.outline
    domain = Domain.around(line.width, line.height, line.frontal_area, 1)
    return mesh_plane(line, domain, problem.mesh_plan(1).first_cell, GRIDS[grid])


def y_plus(keys, log_layer=False):
    cell = common.problem_of(keys).mesh_plan(1, log_layer).wall_cell
    return cell / 2 * 0.045 * 20 / 1.5e-5


def sized(keys, reynolds):
    span = reynolds * 1.5e-5 / 20
    return keys | {"span": span, "rise": span * keys["rise"] / keys["span"]}


@given(st.floats(np.log(5e4), np.log(2e8)).map(np.exp), st.sampled_from([HEMISPHERE, ONION]))
def test_the_wall_cell_is_thin_and_never_in_the_buffer_layer(reynolds, keys):
    found = y_plus(sized(keys, reynolds))
    assert found < 0.5 or (found > 30 and reynolds > 3e7 and keys is HEMISPHERE)


def test_the_epsilon_models_and_rough_domes_keep_to_the_log_layer():
    assert 30 < y_plus(HEMISPHERE, log_layer=True) == y_plus(HEMISPHERE | {"roughness": 1e-4}) < 60
    assert y_plus(HEMISPHERE | {"roughness": 1e-5}) == y_plus(HEMISPHERE)
    assert y_plus(HEMISPHERE | {"roughness": 0.01}) > 200


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("keys", [ONION, HEMISPHERE | {"rise": 0.2, "drum_height": 1}])
def test_the_layers_grow_smoothly_from_the_wall_cell_on_drum_and_spire(keys, grid):
    heights = np.linalg.norm(np.diff(plane_of(keys, grid).points[:, :12], axis=1), axis=2)
    asked = common.problem_of(keys).mesh_plan(1).wall_cell / GRIDS[grid]
    assert 0.8 < heights[:, 0].min() / asked < heights[:, 0].max() / asked < 2
    assert (heights[:, 1:] / heights[:, :-1]).max() < 1.25 * 1.45 ** (1 / GRIDS[grid])


@pytest.mark.parametrize("grid", ["draft", "coarse"])
def test_the_thin_layers_of_a_shallow_dome_do_not_run_on_over_the_ground(grid, tmp_path):
    common.mesh(common.problem_of(HEMISPHERE | {"rise": 0.3}), GRIDS[grid], tmp_path)
    mesh = read_polymesh(tmp_path / "mesh")
    heights = mesh.centres[mesh.owner[mesh.patches["ground"]], 2] / 0.002  # in z0
    assert heights.min() > 1 and np.median(heights) > 2


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("z0", [0.002, 0.005])
def test_cells_on_open_ground_stay_a_few_roughness_lengths_high(grid, z0):
    lowest = plane_of(HEMISPHERE | {"wind": {"z0": z0}}, grid).points[-1 - LINES_PER_CELL]
    assert 3 * z0 < lowest[-1, 1] / 2 < 7 * z0
