"""Scenes as read: their bodies, refusals and symmetries, and their union in gmsh."""

import json
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import common
from cfdpipe.api.domes import open_dome
from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.geometry.scene.union import exposed_surfaces
from cfdpipe.simulation.directions import alone_bearings, bearings, variant
from cfdpipe.validation.measurements import Measurement, read_measurement, tapped_surface

DOME = {"shape": "spherical", "span": 2, "rise": 1}
HALL = {"width": 4, "depth": 4, "height": 3}
ALL_ROUND = list(range(0, 360, 45))
HOUSE = trimesh.creation.box(bounds=[[3, 3, 0], [5, 5, 2]])


def problem(**keys):
    return common.problem_of(DOME | keys)


def area(triangles):
    a, b, c = triangles.transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def blocks(*bounds):
    return trimesh.util.concatenate([trimesh.creation.box(bounds=each) for each in bounds])


def test_the_wind_refers_to_the_domes_top():
    raised = problem(base=HALL)
    assert (raised.dome.height, raised.inflow.height) == pytest.approx((1, 4))
    assert raised.inflow.speed(np.array([4.0])) == pytest.approx(20)


def test_what_touches_is_united_and_each_body_keeps_its_own_faces():
    wing = {"box": [4, 2, 1], "at": [2, 0]}
    surfaces = exposed_surfaces(problem(base=HALL, surroundings=[wing]).dome.scene)
    assert {name: area(triangles) for name, triangles in surfaces.items()} == pytest.approx(
        {"dome": 2 * np.pi, "base": 16 - np.pi + 48 - 2, "neighbour1": 4 + 2 + 2 * 2}, rel=1e-3
    )


def test_a_neighbour_brings_its_base_and_may_name_the_dome_in_turn(tmp_path):
    for name, other, x in (("a", "b", 9), ("b", "a", -9)):
        keys = {"base": HALL, "Surroundings": [{"dome": f"{other}.yaml", "at": [x, 0]}]}
        (tmp_path / f"{name}.yaml").write_text(json.dumps(DOME | keys))
    scene = open_dome(tmp_path / "a.yaml").problem.dome.scene
    assert [body.name for body in scene] == ["dome", "neighbour1", "base", "neighbour1_base"]
    assert scene[1].corners.max(axis=0) == pytest.approx([10, 1, 4])


@pytest.mark.parametrize("suffix", ["stl", "obj"])
def test_a_file_of_several_bodies_keeps_their_places(tmp_path, suffix):
    town = blocks([[3e3, -1e3, 0], [5e3, 1e3, 2e3]], [[-6e3, 0, -500], [-4e3, 1e3, 1e3]])
    town.export(file := tmp_path / f"town.{suffix}")
    with pytest.raises(InputError, match="across.*units"):
        problem(surroundings=[{"file": str(file)}])
    scene = problem(surroundings=[{"file": str(file), "units": "mm"}]).dome.scene
    assert [body.name for body in scene] == ["dome", "neighbour1_1", "neighbour1_2"]
    assert [body.plan.bounds for body in scene[1:]] == [(3, -1, 5, 1), (-6, 0, -4, 1)]
    assert scene[1].section(1).area == pytest.approx(4)


def test_an_edit_to_a_neighbours_file_changes_the_record(tmp_path):
    digests = set()
    for top in (1, 2):
        blocks([[3, -1, 0], [5, 1, top]]).export(tmp_path / "town.stl")
        digests.add(problem(surroundings=[{"file": str(tmp_path / "town.stl")}]).record["geometry"])
    assert len(digests) == 2


@pytest.mark.parametrize(
    ("bodies", "message"),
    [
        (blocks([[-0.01, -5, 0], [0.01, 5, 9]]), "cuts town.stl"),
        (blocks([[-5, -5, 0], [5, 5, 9]]), "cuts town.stl"),
        (blocks([[3, 3, 50], [5, 5, 59]]), "none of its bodies reaches the ground"),
        (blocks([[3, 3, -9], [5, 5, -1]]), "nothing is above"),
        (trimesh.Trimesh(HOUSE.vertices, HOUSE.faces[1:]), "open at 3 edges"),
    ],
)
def test_a_file_that_cannot_stand_beside_the_dome_is_refused(tmp_path, bodies, message):
    bodies.export(tmp_path / "town.stl")
    with pytest.raises(InputError, match=message):
        problem(surroundings=[{"file": str(tmp_path / "town.stl")}])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"base": HALL | {"depth": 1.9}}, "base: the dome overhangs it"),
        ({"base": HALL | {"at": [1.1, 0]}}, "overhangs.*off centre"),
        ({"base": {"width": 4, "depth": 4}}, "height"),
        (
            {"surroundings": [{"box": [1, 1, 1], "at": [1.4, 0]}]},
            r"surroundings\[1\]: the dome cuts",
        ),
        ({"surroundings": [{"box": [1, 1, 1]}]}, "no place"),
        ({"surroundings": [{"at": [5, 0]}]}, "one of `dome`, `box` and `file`"),
        ({"surroundings": [{"box": [1, 1], "at": [5, 0]}]}, "box"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [5000, 0]}]}, "in metres"),
        ({"surroundings": [{"dome": "nowhere.yaml", "at": [5, 0]}]}, "nowhere.yaml"),
    ],
)
def test_an_impossible_scene_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        problem(**keys)


def test_touching_and_a_bulge_over_the_roofs_edge_are_allowed():
    tower = {"width": 2, "depth": 2, "height": 5}
    under = {"box": [3, 3, 5], "at": [1, 0]}
    assert len(problem(shape="onion", rise=2, base=tower, surroundings=[under]).dome.scene) == 3
    assert len(problem(surroundings=[{"box": [1, 1, 1], "at": [1.5, 0]}]).dome.scene) == 2


@pytest.mark.parametrize(
    ("keys", "solved"),
    [
        ({}, [0]),
        ({"base": HALL}, [0, 45]),
        ({"base": HALL | {"depth": 3}}, [0, 45, 90]),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0]}]}, [0, 45, 90, 135, 180]),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 1]}]}, ALL_ROUND),
    ],
)
def test_only_the_directions_that_symmetry_does_not_repeat_are_solved(keys, solved):
    found = bearings(problem(directions=ALL_ROUND, **keys))
    assert [bearing.direction for bearing in found] == ALL_ROUND
    assert sorted({bearing.solved for bearing in found}) == solved


@pytest.mark.parametrize("key", ["direction", "Directions"])
def test_the_directions_may_stand_under_the_wind(key):
    scene = problem(base=HALL, wind={key: [30, 45], "speed": 9})
    assert [bearing.dome for bearing in bearings(scene)] == ["dome", "dome@45"]
    assert (scene.wind.direction, scene.wind.speed) == (30, 9)


def test_a_tests_taps_are_placed_on_the_raised_dome(tmp_path):
    (tmp_path / "taps.csv").write_text("theta,h,cp\n0,0.6,0.5\n180,0.6,-0.5\n")
    test = Measurement(
        file="taps.csv", source="made up", kind="simulation", layout="taps", dome="a"
    )
    taps = read_measurement(test, tmp_path, tapped_surface(problem(base=HALL).dome, 0), float)
    assert taps.points == pytest.approx(np.array([[-0.8, 0, 3.6], [0.8, 0, 3.6]]), abs=1e-4)


@given(st.integers(1, 4), st.booleans(), st.floats(0, 360), st.integers(0, 7))
def test_a_shared_run_shows_the_wind_the_same_scene(copies, mirrored, angle, step):
    places = [
        (360 * n / copies + side * 20, side)
        for n in range(copies)
        for side in (1, -1)[: 1 + mirrored]
    ]
    boxes = [
        {
            "box": [1, 0.5, 1],
            "at": turn(np.array([4.0, 0, 0]), a + angle)[:2].tolist(),
            "turn": (a + angle + 10 * side) % 360,
        }
        for a, side in places
    ]
    angle = round(angle, 3)
    asked = [
        (angle + way * 15 * step + 360 * n / copies) % 360 for way in (1, -1) for n in range(copies)
    ]
    scene = problem(surroundings=boxes, directions=asked)
    centres = {body.name: body.corners.mean(axis=0) for body in scene.dome.scene}
    found = bearings(scene)
    assert len({bearing.dome for bearing in found}) <= (1 if mirrored else 2)
    for bearing in found:
        for name, stand_in in bearing.stand_ins.items():
            theirs = turn(centres[stand_in], -bearing.solved) * bearing.flip
            assert turn(centres[name], -bearing.direction) == pytest.approx(theirs, abs=1e-3)


def test_the_dome_alone_is_run_once_if_it_is_round_and_not_at_all_if_buried():
    scene = problem(base=HALL, directions=[10, 30], wind={"z0": 0.01})
    assert {bearing.dome for bearing in alone_bearings(scene).values()} == {"dome@alone"}
    alone = variant(scene, "dome@alone")
    assert (len(alone.dome.scene), alone.inflow.height, alone.inflow.z0) == (
        1,
        pytest.approx(1),
        0.01,
    )
    assert variant(scene, "dome@22.5").wind.direction == 22.5
    assert not alone_bearings(problem(base=HALL, wind={"z0": 0.5}))


def test_a_users_shape_keeps_its_own_parameter_called_base(tmp_path):
    (tmp_path / "shapes").mkdir()
    (tmp_path / "shapes/tent.py").write_text(
        "from cfdpipe import Shape\n"
        "class Tent(Shape):\n"
        "    name = 'tent'\n"
        "    base: float = 1.0\n"
        "    def meridian(self, t):\n"
        "        return [(self.span / 2 * (1 - t), self.rise * t**self.base)]\n"
    )
    (tmp_path / "a.yaml").write_text("shape: tent\nspan: 2\nrise: 1\nbase: 2\n")
    dome = open_dome(tmp_path / "a.yaml").problem.dome
    assert (dome.scene, dome.foot, dome.shape.base) == ((), 0, 2)


def test_check_shows_the_examples(capsys):
    assert main(["check", str(Path(__file__).parents[3] / "examples/scenes")]) == 0
    told = capsys.readouterr().out
    assert "the base: x -11 to 11, y -11 to 11, z 0 to 9 m" in told
    assert "wind towards 270°: the mirror image of 90°" in told
