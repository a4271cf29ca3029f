from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import cfdpipe
from cfdpipe.cli.run.outcome import Outcome
from cfdpipe.cli.run.table import print_results
from cfdpipe.foam.method import MESHER_METHODS, PROCEDURE_METHODS
from cfdpipe.records.summary import Summary
from cfdpipe.simulation.cautions import cautions, disagreement, flagged
from tests.pressure.stored import RADIUS, UNSTEADY, made_up_summary, potential, store

SNAPPED = {"method": MESHER_METHODS["snappy"]}

ONE_METRE_HIGH = SimpleNamespace(apex=1.0)


def told(run, **figures):
    made = {"grid": "medium", "ground_roughness": 0.002} | run
    summary = Summary(**made_up_summary(made, spread={"cp": 0.12}, **figures))
    result = SimpleNamespace(
        summary=summary, case_folder=Path("gone/medium"), surface=ONE_METRE_HIGH
    )
    return cautions("the run", result)


def said(run, **summary):
    return [caution for caution in told(run, **summary) if not caution.general]


def test_a_sound_run_is_cautioned_only_about_the_method():
    assert [caution.concerns for caution in told({})] == ["lee", "turbulence model"]
    assert said({}) == said({"dome": {"tip_radius": 0.5}}, tip_radius=0.5) == []
    assert said({}, drag=0.4, friction_drag=0.03) == []
    assert said({"wind": {"profile": "uniform"}, "ground_roughness": None}, reynolds=2e5) == []


def test_a_result_of_the_first_method_had_thick_wall_cells():
    (caution,) = said({"method": 1})
    assert "wall cells were too thick" in caution


def test_a_new_method_outdates_only_its_own_results(monkeypatch):
    monkeypatch.setitem(PROCEDURE_METHODS, "unsteady", 99)
    monkeypatch.setitem(MESHER_METHODS, "scene", 98)
    assert said({}) == []
    assert "earlier method" in said({}, mesh={"mesher": "scene"})[0]
    assert "earlier method" in said({"model": "kOmegaSSTDDES"}, unsteady=UNSTEADY)[0]


@pytest.mark.parametrize(
    ("run", "summary", "words"),
    [
        ({}, {"status": "oscillating"}, "up to 0.12"),
        ({}, {"status": "unconverged"}, "NOT converge"),
        ({}, {"cp_min": -4.1}, "not physical"),
        ({"ground_roughness": 0.03}, {}, "arrives faster"),
        ({"ground_roughness": 0.03, "versions": {"openfoam": "openfoam.org 12"}}, {}, "faster"),
        ({"ground_roughness": 0.03, "versions": {"openfoam": "openfoam.com v2412"}}, {}, "slow"),
        (SNAPPED, {"mesh": {"mesher": "snappy", "layer_coverage": 0.7}}, "only 70%"),
        ({"grid": "draft"}, {}, "draft grid"),
        ({"model": "laminar"}, {}, "real wind is turbulent"),
        ({}, {"second_state": {"B": 9, "status": "converged", "rms": 0.2}}, "two steady states"),
        ({"dome": {"shape": "onion"}}, {"tip_radius": 0.5}, "A sharper one"),
        (SNAPPED, {"mesh": {"mesher": "snappy", "details": False}}, "meshed finer"),
        ({}, {"drag": 0.2, "friction_drag": 0.03, "frontal_area": 50}, "on 1.5 m²"),
        ({}, {"retried": True}, "safer numerics"),
        ({}, {"lacks_search": True}, "may have a second"),
        ({}, {"second_state": {"B": -9, "status": "unconverged", "rms": 0.2}}, "does not settle"),
    ],
)
def test_each_weakness_is_named_once(run, summary, words):
    (caution,) = said(run, **summary)
    assert words in caution


def test_only_a_tall_drum_is_told_of_tall_drums_and_by_its_share():
    sizes = {"footprint_area": 25 * np.pi, "frontal_area": 200, "drag": 0.4}  # a span of 10 m
    for run in ({}, {"unsteady": UNSTEADY}):
        assert "drum" not in " ".join(told({}, eave_height=21, foot=20, **sizes, **run))
    (whole,), (half,) = (said({}, eave_height=height, **sizes) for height in (20, 10))
    assert (whole.concerns, whole.errs) == ("tall drum", "low")
    lacks = [0.4 * caution.size / (1 - caution.size) for caution in (whole, half)]
    assert lacks[0] == pytest.approx(2 * lacks[1]) and f"0.40, may be {lacks[1]:.2f} too" in half


@pytest.mark.parametrize(("degrees", "unfit"), [(6, False), (30, True)])
def test_a_spot_that_is_not_physical_does_not_condemn_the_run(tmp_path, degrees, unfit):
    def field(points):
        return np.where(points[:, 2] > RADIUS * np.cos(np.radians(degrees)), 2, potential(points))

    result = store(tmp_path / "coarse", 30, field)
    (caution,) = (each for each in cautions("it", result) if each.concerns == "not physical")
    assert caution.size == pytest.approx(1 - np.cos(np.radians(degrees)), rel=0.05)
    assert caution.unfit == caution.may_be_low == unfit and "rises to 2.00 on the crown" in caution


def test_an_unconverged_coarser_run_is_told_once_in_every_form(tmp_path, capsys):
    store(tmp_path / "cap/SST/coarse", 8, status="unconverged")
    medium = store(tmp_path / "cap/SST/medium", 12)
    outcome, public = Outcome(medium.folder, medium), cfdpipe.read_result(medium.folder)
    print_results([outcome])
    words = "rests on a run on the coarse grid that did NOT converge"
    assert capsys.readouterr().out.count(words) == 1
    for case in (outcome.as_json(), vars(public)):
        assert [each["text"] for each in case["caution_details"]] == case["cautions"]
        assert words in case["cautions"][0]


def test_a_label_names_every_fault(made_up_result):
    assert flagged(made_up_result(), "run") == "run"
    bad = made_up_result(status="oscillating", cp_min=-4.1)
    assert flagged(bad, "run") == "run (oscillating, not physical)"


def test_models_that_differ_by_over_a_fifth_are_named(made_up_result):
    assert disagreement({"one": made_up_result()}) is None
    assert disagreement({"one": made_up_result(B=-1.0), "two": made_up_result(B=-0.81)}) is None
    notice = disagreement({"one": made_up_result(B=-1.0), "two": made_up_result(B=-0.79)})
    assert "B is -1.00 with one and -0.79 with two" in notice


def test_models_can_agree_on_every_figure_and_differ_on_the_surface(made_up_result):
    other = made_up_result(field=lambda points: 0.3 * (points[:, 0] > 0.75))
    notice = disagreement({"one": made_up_result(), "two": other})
    assert "on 25% of the surface, and by up to 0.30" in notice
