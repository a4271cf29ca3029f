"""Compare what the explorer shows with `cfdpipe.estimate` of the same dome."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import cfdpipe
from cfdpipe.records.summary import QUANTITIES

CLOSE = 2e-5


def in_python(study, state, atlas=None):
    (study / "dome.yaml").write_text(state["yaml"])
    return cfdpipe.estimate(study / "dome.yaml", atlas=atlas)


def assert_written(cell, value, uncertainty):
    shown, bar = re.fullmatch(r"(-?[\d.]+) ± ([\d.]+)", cell).groups()
    unit, slack = 10.0 ** -len(shown.partition(".")[2]), CLOSE * (abs(value) + uncertainty)
    assert abs(float(shown) - value) <= unit / 2 + slack
    assert -slack <= float(bar) - uncertainty <= unit + slack


def assert_same_surface(text, found):
    table = pd.read_csv(io.StringIO(text))
    assert list(table) == list(found.surface)
    np.testing.assert_allclose(table, found.surface, rtol=1e-4, atol=CLOSE)


def assert_same(state, found):
    summary, cells = found.summary, iter(state["cells"])
    q = 1.25 * summary["u_ref"] ** 2 / 2
    areas = {"drag": summary["frontal_area"], "uplift": summary["footprint_area"]}
    for name in QUANTITIES:
        figure = np.array([summary[name], summary["uncertainty"][name]])
        assert state["figures"][name] == pytest.approx(figure, abs=CLOSE)
        coefficient, force = next(cells), next(cells)
        assert re.fullmatch(r"-?\d+\.\d\d ± \d+\.\d\d", coefficient)
        assert_written(coefficient, *figure)
        if name in areas:
            assert_written(force, *figure * q * areas[name] / 1000)
    for region in summary["extremes"]:
        for shown, own in zip(state["extremes"], summary["patch_extremes"], strict=True):
            assert list(shown["regions"]) == list(own["extremes"])
            assert next(cells) == f"{own['area']:g} m²"
            for end in ("max", "min"):
                figure = own["extremes"][region][end], own["uncertainty"][region][end]
                assert shown["regions"][region][end] == pytest.approx(figure, CLOSE, CLOSE)
                assert_written(next(cells), *figure)
    assert state["status"] == summary["status"]
    assert state["statusShares"] == pytest.approx(summary["status_shares"], abs=CLOSE)
    assert state["cautions"] == found.cautions
    expected = found.meridian[["cp", "cp_uncertainty"]].T
    np.testing.assert_allclose(state["meridian"], expected, atol=CLOSE)
    assert_same_surface(state["csv"], found)
