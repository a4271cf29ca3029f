import csv
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import speed
from benchmarks.speed_curves import compare, time_to_reach
from benchmarks.speed_trials import Trial, append_trial, read_trials
from cfdpipe.uncertainty.bars import surface_difference


def ladder(method, *points, status="converged"):
    """Made-up trials, from their seconds and errors."""
    return [
        Trial("dome", "kOmegaSST", method, level, "converged", status, error, s / 4, 3 * s / 4)
        for level, (s, error) in zip(speed.LADDER, points, strict=False)
    ]


@given(st.floats(0.2, 2), st.floats(1.01, 63))
def test_a_power_law_is_read_exactly(order, seconds):
    trials = ladder("cfdpipe", *[(s, 0.1 * s**-order) for s in (1, 4, 16, 64)])
    assert time_to_reach(trials, 0.1 * seconds**-order)[0] == pytest.approx(seconds)


def test_nothing_is_read_beyond_a_curves_end():
    assert time_to_reach(ladder("cfdpipe", (1, 0.1), (10, 0.02)), 0.019) is None


def test_a_curve_is_read_where_it_first_gets_there_without_its_failed_trials():
    trials = ladder("cfdpipe", (1, 0.09), (2, None), (100, 0.01), (200, 0.05), (400, 0.001))
    assert time_to_reach(trials, 0.03)[0] == pytest.approx(10)


def test_ratios_span_the_errors_that_both_reach_and_are_to_the_faster_baseline():
    trials = ladder("cfdpipe", (1, 0.08), (64, 0.01)) + ladder("snappy", (9, 0.16), (576, 0.02))
    trials += ladder("snappy_plain", (4, 0.08), (400, 0.04), status="oscillating")
    rows = [(r["error"], r["baseline"], round(r["ratio"], 6)) for r in compare(trials)]
    assert rows == [(0.08, "snappy_plain", 4), (0.04, "snappy", 36), (0.02, "snappy", 36)]
    assert next(compare(trials))["baseline_status"] == "oscillating"


def test_a_coarse_trial_that_took_longer_does_not_hide_the_low_ratios():
    trials = ladder("cfdpipe", (2, 0.08), (1, 0.04)) + ladder("snappy", (4, 0.08), (16, 0.04))
    assert [row["ratio"] for row in compare(trials)] == pytest.approx([4, 16])


def test_the_error_is_weighted_by_the_references_areas():
    faces = SimpleNamespace(centres=np.eye(3), cp=np.zeros(3), areas=np.array([1, 1, 14]))
    result = SimpleNamespace(cp_at=lambda points: 2 * points[:, 0])
    assert surface_difference(SimpleNamespace(shown=faces), result) == pytest.approx(0.5)


@pytest.mark.parametrize(("limit", "rungs"), [(1000, 4), (50, 3)])
def test_a_ladder_resumes_and_stops_at_the_target_or_the_limit(limit, rungs, tmp_path, monkeypatch):
    trials = ladder("snappy", (1, 0.1), (10, None), (99, 0.02), (200, 0.01), (400, 0.005))
    file, waiting = tmp_path / "trials.jsonl", iter(trials[1:])
    append_trial(file, trials[0])
    monkeypatch.setattr(speed, "run_trial", lambda *_: next(waiting))
    speed.climb("dome", "snappy", speed.LADDER, None, None, file, limit)
    assert read_trials(file) == trials[:rungs]


def test_a_task_goes_to_one_claimant_at_a_time(tmp_path):
    with speed.claim(tmp_path / "lock") as first, speed.claim(tmp_path / "lock") as second:
        assert (first, second) == (True, False)
    with speed.claim(tmp_path / "lock") as later:
        assert later


def test_stored_trials_are_published_with_no_ratio_where_a_method_falls_short(tmp_path):
    (tmp_path / "kOmegaSST-2").mkdir()
    for trial in ladder("cfdpipe", (1, 0.09), (100, 0.01)) + ladder(
        "snappy", (5, 0.045), (500, 0.02)
    ):
        append_trial(tmp_path / "kOmegaSST-2/trials.jsonl", trial)
    speed.main(["--publish", "--work", str(tmp_path), "--output", str(tmp_path / "out")])
    rows = csv.DictReader((tmp_path / "out/ratios.csv").read_text().splitlines())
    assert [row["error"] for row in rows] == ["0.045", "0.02"]
    assert (tmp_path / "out/timings.csv").read_text().count("\n") == 5
    assert (tmp_path / "out/error_against_time.png").read_bytes().startswith(b"\x89PNG")
