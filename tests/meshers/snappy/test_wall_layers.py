import re
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from benchmarks import common
from benchmarks.common import TEMPLATES
from cfdpipe.files.shipped import shipped
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.mesh.background import STEADY
from cfdpipe.meshers.quality import check_mesh
from cfdpipe.meshers.registry import Snappy
from cfdpipe.meshers.snappy.polyhedra import halve, of_sizes


def box():
    return trimesh.creation.box(bounds=[[-0.0685, -0.0455, 0], [0.0685, 0.0455, 0.0396]])


def scallop():
    return trimesh.load(shipped("examples/shapes/geometries/scallop.stl"))


def spire():
    line = [[0, 0], [1, 0], [1.2, 0.6], [1, 1.2], [0.3, 1.9], [0, 2.4]]
    return trimesh.creation.revolve(np.array(line, dtype=float), sections=48)


def plan_of(solid, folder, first_cell):
    folder.mkdir(exist_ok=True)
    solid.export(folder / "dome.stl")
    problem = common.problem_of({"shape": "stl", "file": str(folder / "dome.stl"), "units": "m"})
    return problem.dome, replace(problem.mesh_plan(0.5), wall_cell=0.5 * first_cell, ground_cell=0)


def mesh(solid, case, first_cell, templates=TEMPLATES):
    figures = Snappy().write(*plan_of(solid, case, first_cell), case, templates)
    return figures | check_mesh(case, templates)


@pytest.mark.parametrize(("shape", "widths"), [(scallop, 2e-5), (spire, 4e-4), (spire, 0.02)])
def test_layers_start_from_the_first_cell_nearly_everywhere(shape, widths, tmp_path):
    solid = shape()
    first_cell = widths * solid.extents[:2].max()
    figures = mesh(solid, tmp_path, first_cell)
    assert figures["layer_coverage"] > 0.9
    # Of only two layers, the columns that are too shallow to be split weigh on the mean.
    allowed = 0.15 if figures["wall_layers"] > 2 else 0.25
    assert figures["first_cell"] == pytest.approx(first_cell, rel=allowed)


def test_a_box_keeps_its_edges_and_its_layers_grow_evenly(tmp_path):
    figures = mesh(box(), tmp_path, 1e-5)
    assert figures["layer_coverage"] > 0.99
    assert 0.5 < figures["cells"] / Snappy().cells(*plan_of(box(), tmp_path, 1e-5)) < 1.2
    stored = read_polymesh(tmp_path)
    centres, areas = stored.patch("dome").centres_and_areas()
    exposed = 0.137 * 0.091 + 2 * (0.137 + 0.091) * 0.0396
    assert np.linalg.norm(areas, axis=1).sum() == pytest.approx(exposed / 2, rel=1e-3)
    middle = np.linalg.norm(centres - [0, 0, 0.0396], axis=1).argmin()
    column = stored.owner[stored.patches["dome"]][middle] - np.arange(figures["wall_layers"])
    heights = stored.centres[column, 2] - 0.0396
    steps = np.diff(heights)
    assert 2 * heights[0] == pytest.approx(1e-5, rel=0.1)
    assert steps[1:] / steps[:-1] == pytest.approx(STEADY.layer_growth**2, rel=0.05)
    assert heights[-1] > 0.5 * 0.06 * 0.137  # half a surface cell


def edited_templates(folder, layers):
    """With a dictionary that, like older ones, asks for several layers of relative size."""
    text = (TEMPLATES / "meshing/snappyHexMeshDict").read_text()
    text = text.replace("thick_layer", "0").replace("feature_angle", "30")
    (folder / "meshing").mkdir(parents=True)
    text, edits = re.subn(r"(?s)layers\n    {.*?\n    }", layers, text)
    assert edits == 1
    (folder / "meshing/snappyHexMeshDict").write_text(text)
    return folder


@pytest.mark.parametrize("count", ["{{ layers }}", "4"])
def test_the_layers_of_an_edited_dictionary_are_split_too(count, tmp_path):
    templates = edited_templates(
        tmp_path / "own", f"layers {{ dome {{ nSurfaceLayers {count}; }} }}"
    )
    figures = mesh(spire(), tmp_path / "case", 1e-4, templates)
    assert figures["layer_coverage"] > 0.8
    assert figures["first_cell"] == pytest.approx(1e-4, rel=0.15)


def test_a_dome_left_without_layers_says_so(tmp_path):
    figures = mesh(box(), tmp_path / "case", 1e-5, edited_templates(tmp_path / "own", "layers {}"))
    assert figures["layer_coverage"] == 0
    assert figures["first_cell"] > 1e-3


def test_layers_that_a_user_added_to_the_ground_are_kept(tmp_path):
    layers = 'layers { "(dome|ground)" { nSurfaceLayers 3; } }'
    figures = mesh(spire(), tmp_path / "case", 1e-4, edited_templates(tmp_path / "own", layers))
    assert figures["layer_coverage"] == 0
    assert figures["cells"] > figures["hexahedra"] > 3000


def test_a_face_is_cut_inside_itself_and_never_into_a_sliver():
    dart = [[0, 0, 0], [2, 1, 0], [0, 2, 0], [1, 1, 0]]
    doubled_corner = [[0, 0, 0], [1, 0, 0], [1, 0, 0], [0, 1, 0]]
    faces = of_sizes(np.array(dart + doubled_corner, dtype=float), np.arange(8), np.array([4, 4]))
    pieces, source = halve(faces, np.array([True, True]))
    assert source.tolist() == [0, 0, 1]
    assert pieces.centres_and_areas()[1][:, 2] == pytest.approx([0.5, 0.5, 0.5])
