"""Pitched roofs, bodies at any height, names, and city models."""

import json
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.scenes import random_scene
from cfdpipe.api.domes import open_dome
from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from cfdpipe.geometry.scene.union import exposed_surfaces
from cfdpipe.simulation.directions import bearings
from tests.geometry.scene.test_scene import ALL_ROUND, HALL, area, blocks, problem

CHURCH = Path(__file__).parents[3] / "examples/church/geometries/church.yaml"
NAVE = {"width": 8, "depth": 6, "height": 3, "roof": "hipped", "pitch": 45}
CUPOLA = {"shape": "spherical", "span": 0.6, "rise": 0.3, "drum_height": 1}


@pytest.fixture
def cupola(tmp_path):
    (tmp_path / "cupola.yaml").write_text(json.dumps(CUPOLA))
    return lambda *at, **keys: {"dome": str(tmp_path / "cupola.yaml"), "at": list(at), **keys}


@pytest.fixture
def in_file(tmp_path):
    def write(bodies, suffix="obj", **keys):
        bodies.export(file := tmp_path / f"town.{suffix}")
        return {"file": str(file), **keys}

    return write


@pytest.mark.parametrize(("roof", "gables"), [("hipped", 0), ("gabled", 18)])
def test_a_drum_rises_through_the_roof_without_a_gap(roof, gables):
    dome = problem(base=NAVE | {"roof": roof, "turn": 30}, drum_height=2).dome
    assert dome.foot == pytest.approx(5, abs=0.015) and dome.foot < 5
    surfaces = exposed_surfaces(dome.scene)
    # The slopes hide 1 - |sin| of the drum, whose radius is 1.
    drum = 2 * np.pi * (dome.eave - 6) + 4
    assert area(surfaces["dome"]) == pytest.approx(2 * np.pi + drum, rel=2e-3)
    whole = 48 * 2**0.5 + 28 * 3 + gables
    assert dome.scene[1].area == pytest.approx(whole)
    assert area(surfaces["base"]) == pytest.approx(whole - np.pi * 2**0.5, rel=1e-3)


@given(
    st.sampled_from(["hipped", "gabled"]), st.floats(5, 60), st.floats(0, 360), st.floats(0, 1.5)
)
@settings(max_examples=15)
def test_the_foot_is_just_under_the_roofs_lowest_point_on_it(roof, pitch, angle, shift):
    base = NAVE | {"roof": roof, "pitch": pitch, "turn": angle, "at": [shift, 0]}
    dome, roofed = problem(base=base, drum_height=5).dome.scene
    assert roofed.section(dome.levels[0]).contains(dome.floor)
    assert not roofed.section(dome.levels[0] + 0.02).contains(dome.floor)


def test_a_cupola_is_a_dome_of_its_own_at_its_true_height(cupola):
    entries = [cupola(1.6, 1.6, 3, name="Bell", turn=10), cupola(2, 0, 1.9), cupola(5, 0, -0.5)]
    dome = problem(base=HALL, surroundings=entries).dome
    facts = [(n.name, n.at, n.angle, n.dome.foot, n.is_free) for n in dome.neighbours.values()]
    assert facts == [
        ("Bell", (1.6, 1.6), 10, 3, True),
        ("neighbour2", (2, 0), 0, 1.9, False),
        ("neighbour3", (5, 0), 0, -0.5, True),
    ]
    assert (dome.scene[1].name, dome.scene[1].label) == ("neighbour1", "Bell")
    on_roof, in_wall, sunk = (each.dome.cover for each in dome.neighbours.values())
    points = np.array([[-0.3, 0, 0.2], [0.3, 0, 0.2], [0.3, 0, 0.7]])
    assert on_roof is None and dome.cover is None
    assert in_wall.hides(points).tolist() == [True, False, False]
    assert sunk.hides(points).tolist() == [True, True, False]


@pytest.mark.parametrize(("base", "height"), [(HALL | {"width": 8}, "3"), (NAVE, "3.69[0-9]")])
def test_a_hidden_cupola_is_refused_with_the_height_of_the_roof(cupola, base, height):
    with pytest.raises(InputError, match=rf"hidden.*at: \[3, 1, {height}\]") as caught:
        problem(base=base, drum_height=2, surroundings=[cupola(3, 1)])
    at = json.loads(caught.value.remedy.split("at: ")[1].rstrip("`."))
    assert not problem(base=base, drum_height=2, surroundings=[cupola(*at)]).dome.mends


def test_what_floats_is_warned_of_and_keeps_its_floor(cupola):
    balcony, aloft = ({"box": [1, 1, 1], "at": [x, 0, 1]} for x in (4.5, 9))
    dome = problem(base=NAVE, drum_height=2, surroundings=[balcony, aloft, cupola(3, 1, 4)]).dome
    on_slope, box = dome.mends
    assert "at: [3, 1, 3.69" in on_slope and "at: [9, 0, 0]" in box
    lone = problem(surroundings=[cupola(3, 0, 2)]).dome
    whole = np.pi * (0.6 + 2 * 0.3**2 + 0.3**2)
    assert area(exposed_surfaces(lone.scene)["neighbour1"]) == pytest.approx(whole, rel=5e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"base": NAVE}, "roof cuts the dome.*drum_height of 1.01 m"),
        ({"base": NAVE | {"pitch": None}}, "no pitch"),
        ({"base": HALL | {"pitch": 20}}, "roof: hipped"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0, -1]}]}, "under the ground"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0], "origin": [0, 0]}]}, "only a `file`"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0], "name": "../a"}]}, "cannot be the"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0], "name": "Base"}]}, "is taken"),
        ({"surroundings": [{"box": [1, 1, 1], "at": [3, 0], "name": n} for n in "aA"]}, "is taken"),
        ({"drum_height": 1, "surroundings": [{"box": [9, 1, 1.2], "at": [0, 0]}]}, "dome cuts"),
    ],
)
def test_what_cannot_be_built_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        problem(**keys)


def test_a_drum_rises_through_a_files_roof_whose_peak_is_in_the_dome(in_file):
    roof = trimesh.creation.cone(radius=2.5, height=1, sections=4).apply_translation([0, 0, 3])
    dome = problem(base=HALL, drum_height=0.7, surroundings=[in_file(roof)]).dome
    assert not dome.mends and dome.cover.hides(np.array([[1, 0, 0.5], [1, 0, 0.65]])).tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("base", "heights", "solved"),
    [
        ({"depth": 8}, (3.5, 3.5), [0, 45, 90]),
        ({"depth": 8}, (), [0, 45]),
        ({"depth": 8, "roof": "gabled"}, (), [0, 45, 90]),
        ({"depth": 8}, (3.5, 3.6), [0, 45, 90, 135, 180]),
    ],
)
def test_symmetry_knows_roofs_and_heights(cupola, base, heights, solved):
    entries = [cupola(x, 0, z) for x, z in zip((3, -3), heights, strict=False)]
    scene = problem(base=NAVE | base, drum_height=2, surroundings=entries, directions=ALL_ROUND)
    assert sorted({bearing.solved for bearing in bearings(scene)}) == solved


@pytest.mark.parametrize("key", ["origin", "at"])
def test_a_city_model_comes_from_the_map(in_file, key):
    place = np.array([512345.67, 5412345.89, 312.4])
    town = blocks([place + [3.01, 0, 0], place + [5, 2.02, 4]])
    town.update_faces(town.face_normals[:, 2] > -0.5)
    entry = in_file(town, **{key: (place if key == "origin" else -place).tolist()})
    dome = problem(surroundings=[entry]).dome
    ends = dome.scene[1].corners[[0, -1]]
    assert (
        ends == pytest.approx(np.array([[3.01, 0, 0], [5, 2.02, 4]]), abs=1e-6) and not dome.mends
    )
    with pytest.raises(InputError, match="312.4 m above it.*third number of `origin`"):
        problem(surroundings=[in_file(town, origin=place[:2].tolist())])


def test_a_binary_stl_on_the_map_tells_of_its_rounding(in_file):
    town = blocks([[5e5 + 3, 5e6, 0], [5e5 + 9, 5e6 + 7.3, 4]])
    (doubt,) = problem(surroundings=[in_file(town, "stl", origin=[5e5, 5e6])]).dome.mends
    assert "steps of 0.5 m" in doubt
    with pytest.raises(InputError, match="map coordinates"):
        problem(surroundings=[in_file(town, "stl")])


def test_a_files_rooms_and_floors_are_left_out(in_file):
    storeys = blocks([[3, 0, 0], [7, 4, 2]], [[3, 0, 2], [7, 4, 4]], [[4, 1, 0.5], [5, 2, 1]])
    sheet = trimesh.Trimesh([[3.5, 1, 3], [6, 1, 3], [6, 3, 3]], [[0, 1, 2]])
    _, house = problem(surroundings=[in_file(storeys + sheet)]).dome.scene
    assert area(house.triangles[house.triangles[..., 2].max(axis=1) > 0]) == pytest.approx(80)


def test_a_scene_without_the_new_keys_keeps_its_record():
    keys = problem(base=HALL, surroundings=[{"box": [1, 1, 1], "at": [3, 0]}]).dome.keys
    assert list(keys["base"]) == ["width", "depth", "height", "at", "turn"]
    assert list(keys["surroundings"][0]) == ["dome", "box", "file", "at", "turn", "units", "up"]


@pytest.mark.parametrize("seed", range(6))
def test_the_benchmarks_cupolas_stand_on_their_roofs(tmp_path, seed):
    assert not random_scene(seed, tmp_path).dome.mends


def test_the_church_takes_two_runs_and_is_previewed_without_a_mesh(tmp_path, capsys):
    church = open_dome(CHURCH).problem
    assert {bearing.solved for bearing in bearings(church)} == {0, 45} and not church.dome.mends
    assert [each.is_free for each in church.dome.neighbours.values()] == [True] * 4
    assert main(["preview", str(CHURCH), "--out", str(tmp_path / "church.png")]) == 0
    assert (tmp_path / "church.png").read_bytes().startswith(b"\x89PNG")
    assert "--grid draft" in capsys.readouterr().out
