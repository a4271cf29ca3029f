import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.pressure.result import read_result
from cfdpipe.records.summary import QUANTITIES, Summary
from cfdpipe.report.coefficients import coefficient_table, patch_table
from cfdpipe.uncertainty.bars import (
    bars_note,
    error_bars,
    patch_extremes,
    rounded_up,
    uncertainty,
)
from tests.pressure.stored import RADIUS, UNSTEADY, made_up_summary, potential, store

PLACES = np.eye(3)


def run(cells, value, cp=None, status="converged", **summary):
    cp = np.full(3, value) if cp is None else np.array(cp)
    figures = {"cells": cells, "spread": dict.fromkeys(QUANTITIES, 0.02)}
    figures["remaining_error"] = dict.fromkeys(QUANTITIES, 0.0)
    return SimpleNamespace(
        summary=Summary(**made_up_summary(**figures | dict.fromkeys(QUANTITIES, value) | summary)),
        status=status,
        shown=SimpleNamespace(centres=PLACES, areas=np.ones(3), cp=cp),
        cp_at=lambda points: cp,
    )


@given(st.floats(0.01, 0.3), st.floats(1.3, 3))
def test_the_bar_covers_an_error_of_any_usual_order_from_either_grid(size, order):
    coarse, medium = run(19_000, size * 3 ** (order / 3)), run(57_000, size)
    assert size < uncertainty(medium, coarse)["B"] < 4.5 * size
    if order >= 2:
        assert uncertainty(coarse, medium)["B"] > coarse.summary.B


def test_a_value_that_agrees_by_chance_still_has_a_bar():
    assert uncertainty(run(57_000, 1), run(19_000, 1, cp=[0.9, 1, 1.1]))["A"] > 0.02


def test_what_the_iterations_leave_is_added():
    left = dict.fromkeys(QUANTITIES, 0.004)
    for status, bar in (("converged", 0.004), ("oscillating", 0.024)):
        ours = run(57_000, 1, status=status, remaining_error=left)
        assert uncertainty(ours, run(19_000, 1))["drag"] == pytest.approx(bar)


def test_no_bar_is_rounded_to_zero():
    assert [rounded_up(bar) for bar in (0.0004, 0.011)] == [0.01, 0.02]


def crown_bars(result):
    return [found["uncertainty"]["crown"]["min"] for found in patch_extremes(result)]


def test_a_patchs_bar_needs_a_coarser_run_and_covers_an_error_of_second_order(tmp_path):
    def solved(grid, rings):
        return store(tmp_path / grid, rings, lambda points: potential(points) + 15 / rings**2)

    medium = solved("medium", 12)
    assert [found["uncertainty"] for found in patch_extremes(medium)] == [None, None]
    assert "±" not in str(patch_table({"SST": medium}).rows)
    solved("coarse", 8)
    small = patch_extremes(medium)[0]
    error = small["extremes"]["crown"]["min"] + 1.25
    assert 0.1 < error < small["uncertainty"]["crown"]["min"] < 3 * error
    row = patch_table({"SST": medium}).rows[2]
    assert row[:3] == [
        "Crown",
        "1\N{NO-BREAK SPACE}m²",
        f"{error - 1.25:+.2f} ± {rounded_up(crown_bars(medium)[0])}",
    ]
    swinging = store(tmp_path / "medium", 12, lambda p: medium.cp_at(p), status="oscillating")
    assert crown_bars(swinging)[0] == pytest.approx(crown_bars(medium)[0] + 0.05, abs=1e-3)


@pytest.mark.parametrize("status", ["converged", "unconverged"])
def test_a_bar_says_if_its_coarser_run_did_not_converge(tmp_path, status):
    store(tmp_path / "coarse", 8, status=status)
    caption = coefficient_table({"SST": store(tmp_path / "medium", 12)}).caption
    told = "cap / kOmegaSST rests on a run on the coarse grid that did NOT converge" in caption
    assert told == (status == "unconverged")


def test_an_unsteady_runs_patches_have_twice_their_faces_standard_error(tmp_path):
    result = store(tmp_path / "draft", 8, unsteady=UNSTEADY)
    skin, cp = result.skin
    skin.write_vtu(result.folder / "surface.vtu", cp, cp_error=np.full_like(cp, 0.015))
    assert crown_bars(result) == pytest.approx([0.03, 0.03])


@pytest.mark.parametrize("with_coarser", [False, True])
def test_every_bar_covers_a_second_state(tmp_path, with_coarser):
    def detached(points):
        return potential(points) + 0.6 * (points[:, 2] > 0.8 * RADIUS)

    if with_coarser:
        store(tmp_path / "coarse", 8)
    other = store(tmp_path / "medium/second_state", 12, detached, B=-0.65, uplift=0.4, rms=0.27)
    (other.folder / "summary.json").unlink()
    told = {key: getattr(other.summary, key) for key in (*QUANTITIES, "cp_min", "status", "rms")}
    result = store(tmp_path / "medium", 12, second_state=told)
    bars = error_bars(result)
    assert all(bars[q] >= abs(told[q] - result.summary.figure(q)) for q in QUANTITIES)
    assert bars["B"] > 0.6 > 0.02 > bars["A"]
    assert "covers both" in bars_note([result])
    assert ("left out" in bars_note([result])) != with_coarser
    for found in patch_extremes(result):
        for region, ends in other.extremes_over(found["area"]).items():
            for end, value in ends.items():
                assert (
                    abs(value - found["extremes"][region][end]) < found["uncertainty"][region][end]
                )
        assert found["uncertainty"]["windward"]["max"] < 0.1
    shutil.rmtree(other.folder)
    assert min(crown_bars(read_result(result.folder))) > 0.6
