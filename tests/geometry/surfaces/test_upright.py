"""Models that were drawn with another axis up than z."""

import json
import logging
import re
from math import pi

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks import common
from cfdpipe import InputError
from cfdpipe.cli.main import main
from cfdpipe.geometry.scene.assembly import scene_doubts
from cfdpipe.geometry.surfaces.upright import UPRIGHT, likelier_for_dome, likelier_for_site
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.workflow import messages
from cfdpipe.workflow.notes import relay_notes
from tests.geometry.test_solid import binary, lofted

DOME = {"shape": "spherical", "span": 20, "rise": 10}


def hall(width=16, depth=16, height=8, radius=6, floor=True):
    """With a hemisphere of eight sides on its flat roof."""
    angle = np.arange(8) * pi / 4
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    walls = np.sign(circle.round(9)) * [width / 2, depth / 2]
    rings = [(0 * walls, 0)] * floor + [(walls, 0), (walls, height)]
    rings += [(radius * np.cos(a) * circle, height + radius * np.sin(a)) for a in angle[:5] / 2]
    return lofted(np.array([np.column_stack([plan, np.full(8, z)]) for plan, z in rings]))


def block(low, high, floor=True):
    triangles = trimesh.creation.box(bounds=[low, high]).triangles
    return triangles if floor else triangles[(triangles[..., 2] > low[2]).any(axis=1)]


@pytest.fixture
def drawn(tmp_path):
    """Save triangles that stand on z = 0 as a program with another axis up would."""

    def save(triangles, up):
        (tmp_path / "model.stl").write_bytes(binary(triangles @ UPRIGHT[up]))
        return str(tmp_path / "model.stl")

    return save


@pytest.mark.parametrize("up", ["y", "x", "-y", "-z"])
@pytest.mark.parametrize(
    ("model", "plan", "height"),
    [
        (hall(), 256, 14),
        (hall(floor=False), 256, 14),
        (hall(6, 6, 30, 2.5, floor=False), 36, 32.5),  # its walls are larger than its floor
    ],
    ids=["hall", "open hall", "tower"],
)
def test_a_building_on_its_side_is_refused(drawn, dome, caplog, up, model, plan, height):
    file = drawn(model, up)
    with pytest.raises(InputError, match=f"suggests up: {up}"):
        dome(shape="stl", file=file)
    made = dome(shape="stl", file=file, up=up.upper())
    assert (made.span, made.height) == approx((2 * np.sqrt(plan / pi), height))
    assert (made.mends, caplog.text) == ([], "")


def test_one_that_its_place_does_not_give_away_gets_a_warning(drawn, dome, caplog):
    made = dome(shape="stl", file=drawn(hall() + [8, -8, 0], "y"))
    assert "suggests up: y" in made.mends[0]
    assert "warning" in caplog.text and "suggests up: y" in caplog.text


def test_a_stated_axis_is_taken_and_a_stored_result_still_opens(drawn, caplog):
    stored = common.problem_of({"shape": "stl", "file": drawn(hall(), "y"), "up": "z"}).record
    again = FlowProblem.from_record(stored).dome
    assert (again.height, caplog.text) == (16, "")
    assert "suggests up: y" in again.mends[0]


sides = st.floats(6, 60)
places = st.sampled_from([-1, 0, 0.5, 3])


@settings(max_examples=25)
@given(sides, sides, sides, st.floats(0.2, 0.95), places, places, st.sampled_from([-0.5, 0, 1]))
def test_the_true_axis_of_any_hall_is_found(width, depth, height, share, x, y, z):
    model = hall(width, depth, height, share * min(width, depth) / 2)
    points = model.reshape(-1, 3) + [x * width, y * depth, z * height]
    assert likelier_for_dome(points, "z") == (None, False)
    assert likelier_for_dome(points @ UPRIGHT["y"], "z")[0] == "y"


@settings(max_examples=25)
@given(st.lists(st.tuples(sides, sides, sides, places, st.floats(0, 0.15)), min_size=1, max_size=4))
def test_an_upright_street_is_never_doubted(houses):
    bodies = [
        block([100 * n, y * depth, -cellar * height], [100 * n + width, (y + 1) * depth, height])
        for n, (width, depth, height, y, cellar) in enumerate(houses)
    ]
    assert likelier_for_site(bodies, "z") is None


def test_a_half_buried_neighbour_is_told_of_until_its_axis_is_given(
    drawn, tmp_path, capsys, caplog
):
    entry = {"file": drawn(block([30, -20, 0], [50, 20, 25]), "y")}

    def check(**keys):
        (tmp_path / "d.yaml").write_text(json.dumps(DOME | {"surroundings": [entry | keys]}))
        assert main(["check", str(tmp_path / "d.yaml"), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    upright = check(up="y")
    assert (upright["mends"], caplog.text) == ([], "")
    assert [upright["bodies"][0][end] for end in ("from", "to")] == [[30, -20, 0], [50, 20, 25]]
    for told in (*check()["mends"], caplog.text):
        assert "50% of a body's height under the ground" in told and "suggest up: y" in told


@pytest.mark.parametrize(
    "bodies",
    [
        block([30, -50, 0], [50, -30, 25]),
        block([30, 30, 0], [50, 50, 25]),
        block([30, -20, 0], [50, 20, 25], floor=False),
    ],
    ids=["in the air", "under the ground", "open"],
)
def test_a_refusal_of_neighbours_names_their_axis(drawn, bodies):
    with pytest.raises(InputError, match="They suggest up: y"):
        common.problem_of(DOME | {"surroundings": [{"file": drawn(bodies, "y")}]})


@pytest.mark.parametrize(
    ("other", "up", "told"),
    [
        (block([60, 10, 0], [70, 20, 9]), "y", "100% of a body's height .* suggest up: y"),
        (block([60, 5, -5], [70, 9, 5]), "z", "50% .* stand the bodies on z = 0"),
        (block([60, 5, 7], [70, 9, 15]), "z", "a body 7 m above the ground"),
        (block([32, -15, 24], [48, -5, 28]), "z", None),  # on the other's roof
    ],
)
def test_a_body_that_is_lost_or_floats_is_told_of(drawn, other, up, told):
    file = drawn(np.vstack([block([30, -20, 0], [50, 0, 25]), other]), up)
    doubts = scene_doubts(common.problem_of(DOME | {"surroundings": [{"file": file}]}).dome.scene)
    assert [bool(re.search(told, doubt)) for doubt in doubts] == ([True] if told else [])


def test_a_warning_reaches_the_command_that_started_snakemake(drawn, dome, monkeypatch):
    events = []
    monkeypatch.setattr(logging.getLogger("cfdpipe"), "filters", [])
    monkeypatch.setattr(messages, "send", lambda event, text: events.append(text))
    relay_notes()
    dome(shape="stl", file=drawn(hall() + [8, -8, 0], "y"))
    (told,) = events
    assert told.startswith("cfdpipe: warning: ") and "suggests up: y" in told
