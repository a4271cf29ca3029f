import json
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import cfdpipe
from benchmarks import common, two_states
from cfdpipe.atlas.estimate import CAUTIONS
from cfdpipe.files.output import to_json
from cfdpipe.files.shipped import shipped
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.settle import Verdict
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.extract import Gauge
from cfdpipe.pressure.result import read_result
from cfdpipe.pressure.surface import Surface
from cfdpipe.simulation import states
from cfdpipe.simulation.inputs import Tools, case_record
from cfdpipe.simulation.states import may_have_two_states
from cfdpipe.uncertainty.bars import error_bars

ONION = {"shape": "onion", "span": 25, "rise": 25, "drum_height": 7.5, "wind": {"speed": 30}}


@pytest.mark.parametrize(
    ("keys", "searched"),
    [
        ({}, False),
        ({"tip_radius": 0}, True),
        ({"tip_radius": 0.125}, True),
        ({"finial": {"diameter": 0.3, "height": 2}}, True),
        ({"finial": {"diameter": 1, "height": 2}}, False),
        ({"shape": "ellipsoid", "rise": 100}, False),
        ({"rise": 45, "drum_height": 0}, True),
        ({"rise": 45, "drum_height": 0, "tip_radius": 1}, False),
        ({"rise": 45}, False),
    ],
)
def test_sharp_tips_and_slender_low_onions_are_searched(keys, searched):
    dome = common.problem_of(ONION | keys).dome
    gauge = SimpleNamespace(dome=dome, exposure=Exposure.of(dome, 0))
    assert may_have_two_states(gauge, "kOmegaSST") == searched


def test_every_onion_that_was_found_to_have_two_states_is_searched():
    table = pd.read_csv(shipped("results/published/onions/states.csv")).query("states == 2")
    assert set(table["tip"]) == {"flat", "round"}
    for row in table.itertuples():
        problem = two_states.problem_of(two_states.Trial(*row[1:8]))
        gauge = SimpleNamespace(dome=problem.dome, exposure=Exposure.of(problem.dome, 0))
        assert may_have_two_states(gauge, "kOmegaSST", problem.inflow.z0), row
    default = table.query("tip == 'flat' and tip_size == 1")
    assert f"{(default['cp_min'] / default['other_cp_min']).max():.1f} times" in CAUTIONS["states"]


@pytest.mark.parametrize(
    ("keys", "is_outdated"),
    [
        ({"rise": 45, "drum_height": 0}, True),
        ({"rise": 45, "drum_height": 0, "tip_radius": 0}, False),
        ({}, False),
    ],
)
def test_only_a_result_that_lacks_its_search_is_outdated(keys, is_outdated):
    problem, tools = common.problem_of(ONION | keys), Tools(common.TEMPLATES)
    today = case_record(problem, "kOmegaSST", "draft", Solver(), Unsteady(), tools)
    stored = json.loads(to_json(today.facts))
    stored.pop("search_for_a_second_state", None)
    told = [change.text for change in today.changes(stored)]
    assert ["search for a second state" in text for text in told] == [True] * is_outdated
    if "tip_radius" not in keys:
        assert (CAUTIONS["states"] in cfdpipe.estimate(ONION | keys).cautions) == is_outdated


def test_an_ideal_point_gives_the_worse_of_its_states_and_bars_that_cover_both(tmp_path):
    problem = common.problem_of(ONION | {"tip_radius": 0})
    common.mesh(problem, 0.42, tmp_path, "kEpsilon")
    common.solve(problem, "kOmegaSST", tmp_path, max_iterations=100)
    result = read_result(tmp_path / "kOmegaSST")
    other = result.summary.second_state
    assert result.summary.B < other.B - 0.3
    assert error_bars(result)["B"] >= other.B - result.summary.B
    kept = Surface.read(result.folder / "second_state/surface.csv")
    assert kept.cp.min() == pytest.approx(other.cp_min, abs=1e-3)
    assert [path.name for path in result.folder.glob("*/system")] == ["system"]


@pytest.mark.parametrize(("tip", "kept"), [({}, "converged"), ({"tip_radius": 0}, "unconverged")])
def test_a_flow_that_never_settles_is_the_result_only_on_a_sharp_tip(tip, kept, tmp_path):
    """The solver's two outcomes are staged, since real ones take minutes on the coarse grid."""
    problem = common.problem_of(ONION | tip)
    common.mesh(problem, 0.3, tmp_path, "kEpsilon")
    folders = tmp_path / "running", tmp_path / "mesh", common.TEMPLATES
    case = Case(*folders, "kOmegaSST", problem.inflow, Solver())

    def staged(case, weights, progress, attached=False, others=()):
        case.folder.mkdir()
        verdict = Verdict("unconverged" if attached else "converged", 2)
        cp = np.full((2, weights.shape[1]), -2.0 if attached else -1.0)
        return Solution(verdict, np.array([5, 10]), cp, case.folder / "10")

    with patch.object(states, "solve_steady", staged):
        result, other = states.solve_both_states(Gauge(problem.dome, case), case, tmp_path, print)
    assert result.verdict.status == kept != other["status"]
