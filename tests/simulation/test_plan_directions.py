"""The wind directions that a plan's symmetry gives, and sweeps of its keys."""

import pytest

from benchmarks.common import problem_of
from cfdpipe.simulation.directions import bearings, has_direction_study, plan_directions, uncovered
from cfdpipe.studies.config import Config
from cfdpipe.studies.folder import StudyFolder

DOME = {"shape": "spherical", "span": 20, "rise": 8, "drum_height": 8}
OCTAGON = DOME | {"plan": {"sides": 8}}


@pytest.mark.parametrize(
    ("keys", "solved", "count"),
    [
        ({"plan": {"sides": 4}}, [0, 22.5, 45], 16),
        ({"plan": {"sides": 7}}, [0, 25.714], 14),
        ({"plan": {"lobes": 16, "depth": 0.05}, "drum_plan": {"sides": 8}}, [0, 22.5], 16),
        ({"plan": {"lobes": 24, "depth": 0.05}}, [0, 22.5], 16),
        ({"plan": {"length": 30}}, [0, 30, 60, 90], 12),
    ],
)
def test_all_directions_follow_from_those_in_half_a_period(keys, solved, count):
    problem = problem_of(DOME | keys)
    found = bearings(problem)
    assert len(found) == count and sorted({each.solved for each in found}) == solved
    assert not uncovered(problem, [each.direction for each in found])


def test_no_plan_gets_more_directions_than_a_user_may_list():
    assert max(len(plan_directions(order)) for order in range(1, 97)) <= 72


def test_the_users_own_directions_take_their_place():
    assert [each.direction for each in bearings(problem_of(OCTAGON | {"directions": [5]}))] == [5]
    assert not has_direction_study(problem_of(OCTAGON | {"wind": {"direction": 5}}))


def test_an_octagon_loaded_on_its_corners_alone_lacks_its_faces():
    assert uncovered(problem_of(OCTAGON), range(0, 360, 45)) == [22.5]


def test_a_sweep_changes_one_key_of_a_plan_and_adds_the_round_dome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lobed = DOME | {"plan": {"Lobes": 6, "depth": 0.1}}
    sweeps = {
        "ribs": {"dome": lobed, "vary": {"plan.depth": [0.05, 0.2], "rise": [6]}},
        "sides": {"dome": DOME, "vary": {"plan.sides": [6]}},
    }
    study = StudyFolder(Config(sweeps=sweeps))
    domes = {run.dome: study.problem(run.dome).dome for run in study.config.runs("sweeps").values()}
    assert {name: (dome.plan_text, round(dome.rise)) for name, dome in domes.items()} == {
        "sweep.ribs.0.05_6": ("6 lobes of depth 0.05", 6),
        "sweep.ribs.0.2_6": ("6 lobes of depth 0.2", 6),
        "sweep.ribs.round_6": ("", 6),
        "sweep.sides.6": ("6 sides", 8),
        "sweep.sides.round": ("", 8),
    }
