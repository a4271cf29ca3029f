import pytest

from cfdpipe.foam.method import METHOD
from cfdpipe.simulation.cautions import cautions, disagreement, flagged
from cfdpipe.uncertainty.steady_limits import WEAK_LEE

RUN = {
    "model": "kOmegaSST",
    "wind": {"profile": "log"},
    "ground_roughness": 0.002,
    "method": METHOD,
}
SOUND = {"status": "converged", "spread": {"cp": 0.12}, "reynolds": 2e6, "retried": False}


def said(run, **summary):
    found = cautions("the run", SOUND | summary | {"provenance": RUN | run}, height=1.0)
    return [caution for caution in found if caution != WEAK_LEE]


def test_a_sound_run_is_cautioned_only_about_its_lee():
    assert cautions("the run", SOUND | {"provenance": RUN}, height=1.0) == [WEAK_LEE]
    assert said({}) == said({"dome": {"tip_radius": 0.5}}, tip_radius=0.5) == []
    assert said({}, drag=0.4, friction_drag=0.03) == []
    assert said({"wind": {"profile": "uniform"}, "ground_roughness": None}, reynolds=2e5) == []


def test_a_result_without_a_method_had_thick_wall_cells():
    old = {key: value for key, value in RUN.items() if key != "method"}
    caution, _ = cautions("the run", SOUND | {"provenance": old}, height=1.0)
    assert "wall cells were too thick" in caution


@pytest.mark.parametrize(
    ("run", "summary", "words"),
    [
        ({}, {"status": "oscillating"}, "up to 0.12"),
        ({}, {"status": "unconverged"}, "NOT converge"),
        ({}, {"cp_min": -4.1}, "not physical"),
        ({"ground_roughness": 0.03}, {}, "arrives faster"),
        ({}, {"mesh": {"layer_coverage": 0.7}}, "only 70%"),
        ({"grid": "draft"}, {}, "draft grid"),
        ({"model": "laminar"}, {}, "real wind is turbulent"),
        ({}, {"second_state": {"B": -1.0, "drag": 0.3}}, "two steady states"),
        ({"dome": {"shape": "onion"}}, {"tip_radius": 0.5}, "A sharper one"),
        ({}, {"mesh": {"details": False}}, "meshed finer"),
        ({}, {"drag": 0.2, "friction_drag": 0.03, "frontal_area": 50}, "on 1.5 m²"),
        ({}, {"retried": True}, "safer numerics"),
    ],
)
def test_each_weakness_is_named_once(run, summary, words):
    (caution,) = said(run, **summary)
    assert words in caution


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
