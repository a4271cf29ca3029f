"""Atlases and domes with a plan."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cfdpipe
from benchmarks.common import problem_of
from cfdpipe.atlas.estimate import ONE_DIRECTION, Estimation
from cfdpipe.atlas.family import Family
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.files.yaml.read import validate
from tests.atlas.made_up import made_up_atlas

CAP = {"shape": "spherical", "span": 40, "rise": 10}
LOBED = CAP | {"plan": {"lobes": 6, "depth": 0.1}}


def atlas_of(plan, vary):
    family = Family(dome={"shape": "spherical", "rise": 0.25, "plan": plan}, vary=vary)
    return made_up_atlas("own", family, Path(), 25, reynolds=5e7, grid="medium")


def estimated(atlas, keys):
    problem = problem_of(keys)
    return Estimation.of([atlas], problem.dome, problem.inflow)


@pytest.mark.parametrize("keys", [{"plan": {"sides": 96}}, {"drum_plan": {"length": 40.1}}])
def test_a_round_atlas_never_gives_a_dome_with_a_plan(keys):
    with pytest.raises(OutOfRangeError, match="for round domes"):
        cfdpipe.estimate(CAP | {"drum_height": 8} | keys)


def test_an_ovals_length_spans_an_atlas_in_spans():
    atlas = atlas_of({}, {"plan.length": (1.2, 2)})
    atlas = replace(atlas, cp=np.full_like(atlas.cp, -0.5))
    estimation = estimated(atlas, CAP | {"plan": {"length": 60}})
    summary = estimation.summary
    assert estimation.values["plan.length"] == 1.5 and ONE_DIRECTION in summary["cautions"]
    assert summary["footprint_area"] == pytest.approx(600 * np.pi)
    assert (summary["uplift"], summary["drag"]) == pytest.approx((0.5, 0), abs=1e-3)
    assert summary["patch_extremes"][0]["extremes"]["flanks"]["min"] == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"plan": {"lobes": 8, "depth": 0.1}}, "another plan.lobes"),
        ({"plan": {"lobes": 6, "depth": 0.12}}, "another plan"),
        ({"plan": {"length": 50}}, "another plan"),
        ({"plan": None}, "another plan"),
        ({"drum_plan": "round", "drum_height": 8}, "another drum_plan"),
        ({"directions": [30]}, "towards 0°"),
    ],
)
def test_an_atlas_with_a_plan_covers_only_that_plan_and_its_wind(keys, words):
    atlas = atlas_of(LOBED["plan"], {"drum_height": (0, 1)})
    assert estimated(atlas, LOBED | {"directions": [60]}).values["drum_height"] == 0
    with pytest.raises(OutOfRangeError, match=words):
        estimated(atlas, LOBED | keys)


def test_a_count_cannot_vary():
    with pytest.raises(InputError, match="whole number"):
        validate(Family, {"dome": {"rise": 0.3}, "vary": {"plan.sides": [4, 8]}}, "config.yaml")
