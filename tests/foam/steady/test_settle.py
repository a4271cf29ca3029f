import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.foam.steady.settle import Measures, by_movement, by_remaining_error, remaining_error

AREAS = np.ones(3)
LIMIT = np.array([0.5, -1.0, 0.1])
MEASURES = Measures(AREAS, np.eye(3)[:1])
RULES = {
    "movement": lambda cp: by_movement(cp, AREAS, 0.005),
    "remaining error": lambda cp: by_remaining_error(cp, MEASURES, 0.005),
}
either_rule = pytest.mark.parametrize("rule", RULES)


def first_verdict(signal, rule):
    cp = LIMIT + signal(np.arange(1.0, 201))[:, None] * [1, 0.5, -0.8]
    for count in range(1, len(cp)):
        if verdict := RULES[rule](cp[:count]):
            return verdict, verdict.weights() @ cp[count - verdict.window : count]
    return None, None


# A swing slower than 16 samples can pass for settled at a turning point.
@either_rule
@given(st.floats(1, 8), st.just(0) | st.floats(0.4, 1.5))
def test_a_decaying_run_stops_within_0_01_of_its_limit(rule, decay, frequency):
    verdict, mean = first_verdict(lambda t: np.exp(-t / decay) * np.cos(frequency * t), rule)
    assert verdict.status == "converged"
    assert mean == pytest.approx(LIMIT, abs=0.01)


@either_rule
@given(st.floats(3, 14), st.floats(0.02, 0.4), st.floats(0, 6))
def test_a_cycling_run_is_marked_and_averaged(rule, period, amplitude, phase):
    verdict, mean = first_verdict(
        lambda t: amplitude * np.sin(2 * np.pi * t / period + phase), rule
    )
    assert verdict.status == "oscillating"
    assert mean == pytest.approx(LIMIT, abs=0.005 + 0.1 * amplitude)


@either_rule
@pytest.mark.parametrize("swing", [0, 0.1])
def test_a_drifting_run_never_counts_as_settled(rule, swing):
    assert first_verdict(lambda t: 0.003 * t + swing * np.sin(t), rule)[0] is None


def test_a_small_face_that_creeps_beside_a_swinging_wake_holds_the_run_back():
    t = np.arange(1.0, 41)
    wake, areas = 0.1 * np.sin(t), np.array([1, 1e-4])
    assert by_movement(np.column_stack([wake, 0 * t]), areas, 0.005).status == "oscillating"
    assert by_movement(np.column_stack([wake, 0.002 * t]), areas, 0.005) is None


@given(st.floats(1, 15), st.floats(0.02, 1))
def test_the_estimate_covers_what_is_left_of_a_steady_decay(decay, size):
    cp = LIMIT + size * np.exp(-np.arange(1.0, 201) / decay)[:, None]
    count = next(n for n in range(1, 200) if RULES["remaining error"](cp[:n]))
    estimate = remaining_error(cp[:count], RULES["remaining error"](cp[:count]), MEASURES)
    assert 0.99 * np.abs(cp[count - 1] - LIMIT).max() <= estimate[0] < 0.005


@given(st.floats(0, 1), st.floats(1, 6))
def test_a_slow_creep_is_seen_under_a_quick_start(start, decay):
    """0.1 exp(-n / 1000), sampled every 5 iterations, is still 0.037 from its limit at the end."""
    verdict, _ = first_verdict(
        lambda t: 0.1 * np.exp(-t / 200) + start * np.exp(-t / decay), "remaining error"
    )
    assert verdict is None


def test_a_run_that_only_steering_holds_still_has_not_settled():
    cp = LIMIT + 1e-4 * np.sin(np.arange(200.0))[:, None]
    assert by_remaining_error(cp, MEASURES, 0.005, [np.full(3, 1e-4)] * 40).status == "converged"
    assert by_remaining_error(cp, MEASURES, 0.005, [np.full(3, 0.01)] * 40) is None


def test_a_steered_run_that_keeps_a_small_swing_is_averaged():
    cp = LIMIT + 0.03 * np.sin(np.arange(200.0))[:, None]
    drifts = list(cp[4::4] - cp[:-4:4])
    assert by_remaining_error(cp, MEASURES, 0.005, drifts[:20]) is None
    assert by_remaining_error(cp, MEASURES, 0.005, drifts).status == "oscillating"


def test_a_coefficient_on_a_small_patch_must_settle_too():
    cp = np.column_stack([np.zeros(20), 0.002 * np.arange(20)])
    areas = np.array([1, 1e-4])
    assert by_remaining_error(cp, Measures(areas, np.empty((0, 2))), 0.005).status == "converged"
    assert by_remaining_error(cp, Measures(areas, np.array([[0, 1.0]])), 0.005) is None


def test_a_change_that_turns_back_is_not_taken_for_a_creep():
    steps = np.arange(13.0)
    creep, swing = (LIMIT + 1e-4 * s[:, None] for s in (steps, np.abs(steps - 8)))
    assert by_remaining_error(creep, MEASURES, 0.005) is None
    assert by_remaining_error(swing, MEASURES, 0.005).status == "converged"
