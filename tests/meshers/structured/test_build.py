import numpy as np
import pytest

from benchmarks import common
from benchmarks.robustness import random_dome
from cfdpipe.errors import MeshError
from cfdpipe.foam.polymesh import read_polymesh, write_polymesh
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.first_cell import FirstCell
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.meshers.quality import check_mesh
from cfdpipe.meshers.structured.build import build_mesh
from cfdpipe.studies.plans import HEMISPHERE

EXTREMES = [
    {"shape": "spherical", "span": 0.1, "rise": 0.005},
    {"shape": "spherical", "span": 200, "rise": 10, "drum_height": 800},
    {"shape": "spherical", "span": 1, "rise": 7},
    {"shape": "conical", "span": 1, "rise": 7, "drum_height": 4},
    {"shape": "onion", "span": 1, "rise": 0.4, "bulge": 1.8, "drum_height": 0.05},
]


def hemisphere(refinement, **how):
    line = common.problem_of(HEMISPHERE).dome.outline
    domain = Domain.around(line.width, line.height, line.frontal_area, 1)
    return build_mesh(line, domain, FirstCell(1.2e-5, 0.006), refinement, **how), domain


@pytest.mark.parametrize("keys", EXTREMES + [random_dome(seed) for seed in range(1000, 1010)])
def test_any_dome_gets_a_sound_mesh_on_its_own_surface(keys, tmp_path):
    problem = common.problem_of(keys)
    quality = common.mesh(problem, GRIDS["coarse"], tmp_path)
    assert quality["hexahedra"] > 0.95 * quality["cells"]
    assert quality["blockage"] < 0.01
    line = problem.dome.outline
    assert quality["domain"]["upstream"] >= line.width / 2 + 5 * line.height - 1e-9
    assert quality["domain"]["downstream"] >= line.width / 2 + 15 * line.height - 1e-9
    areas = read_polymesh(tmp_path / "mesh").patch("dome").centres_and_areas()[1]
    assert 2 * np.linalg.norm(areas, axis=1).sum() == pytest.approx(line.surface_area, rel=0.01)


def test_the_same_input_gives_the_same_mesh():
    (first, _), (second, _) = hemisphere(0.7), hemisphere(0.7)
    assert np.array_equal(first.points, second.points)
    assert np.array_equal(first.faces, second.faces)


def test_grids_are_about_1_4_apart_round_50_000_cells():
    cells = np.array([hemisphere(level)[0].owner.max() + 1 for level in GRIDS.values()])
    assert 40_000 < cells[list(GRIDS).index("medium")] < 60_000
    assert (cells[1:] / cells[:-1]) ** (1 / 3) == pytest.approx(1.4, abs=0.06)


@pytest.mark.parametrize("empty", [False, True])
def test_the_cells_fill_a_quarter_sphere_less_the_dome(empty, tmp_path):
    mesh, domain = hemisphere(0.7, empty=empty)
    write_polymesh(mesh, tmp_path)
    stored = read_polymesh(tmp_path)
    assert ("dome" in stored.patches) != empty
    centres, areas = (part[len(stored.neighbour) :] for part in stored.faces.centres_and_areas())
    radius = (domain.upstream + domain.downstream) / 2
    assert (centres * areas).sum() / 3 == pytest.approx(np.pi / 3 * radius**3, rel=0.02)
    assert check_mesh(tmp_path, common.TEMPLATES)["max_non_orthogonality"] < 70


@pytest.mark.parametrize("grid", GRIDS)
def test_the_empty_domain_has_no_gap_where_the_wind_would_be_fixed(grid):
    mesh, domain = hemisphere(GRIDS[grid], empty=True)
    inlet = mesh.points[mesh.faces[mesh.patches["inlet"]]]
    assert np.linalg.norm(inlet, axis=2).min() > 0.99 * domain.upstream


@pytest.mark.parametrize(
    ("seed", "grid"), [(3, "fine"), (190, "medium"), (220, "draft"), (295, "fine")]
)
def test_the_wedge_under_a_low_onion_is_neither_sheared_nor_closed(seed, grid, tmp_path):
    quality = common.mesh(common.problem_of(random_dome(seed)), GRIDS[grid], tmp_path)
    assert quality["max_skewness"] < 4


def test_a_tangled_mesh_is_refused(tmp_path):
    mesh, _ = hemisphere(0.7)
    mesh.points[5000] += 0.5
    write_polymesh(mesh, tmp_path)
    with pytest.raises(MeshError, match="checkMesh refuses"):
        check_mesh(tmp_path, common.TEMPLATES)


def test_a_drum_far_lower_than_a_cell_does_not_fold_the_grid(tmp_path):
    keys = {"shape": "spherical", "span": 25, "rise": 4.275, "drum_height": 0.0042}
    assert (
        common.mesh(common.problem_of(keys | {"wind": {"speed": 30}}), 1, tmp_path)["max_skewness"]
        < 4
    )
