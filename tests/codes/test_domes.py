import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.codes.by_angle import code400_extremes
from cfdpipe.codes.cap import Cap
from cfdpipe.codes.registry import CODES, code_patterns
from cfdpipe.codes.three_point import three_points
from cfdpipe.errors import InputError, OutOfRangeError


def cases(code, rise, drum, x):
    points = np.column_stack([x, np.zeros((len(x), 2))])
    return {p.case: p.at(points, 1.0).tolist() for p in code_patterns(code, Cap(rise, drum))}


@pytest.mark.parametrize(
    ("code", "rise", "drum", "expected"),
    [
        ("en1991", 0.5, 0, (0.8, -1.2, 0)),
        ("en1991", 0.5, 0.25, (0.8, -1.25, -0.25)),
        ("asce7", 0.5, 0.5, (0.8, -1.5, -0.5)),
        ("asce7", 0.275, 0, (0.475, -0.725, 0)),
        ("en1991", 0.1, 3, (-1.7, -0.8, -0.5)),
    ],
)
def test_three_points_follow_the_chart(code, rise, drum, expected):
    assert three_points(code, rise, drum) == pytest.approx(expected)


def test_a_hemisphere_by_angle():
    x = -0.5 * np.cos(np.radians([0, 30, 82.5, 180]))
    assert cases("iso", 0.5, 0, x)[""] == pytest.approx([1.0, 0.5, -1.15, 0.4])
    assert cases("russia", 0.5, 0, x)[""] == pytest.approx([1.0, 0.4, -1.225, 0.4])


def test_interpolation_runs_along_the_arc_and_case_b_holds_a():
    # Rise 0.25 has radius 0.625 and half an opening angle of asin(0.8).
    x = 0.625 * np.sin(np.arcsin(0.8) * (np.array([25, 45, 57.5, 135]) / 90 - 1))
    a, b, c = three_points("asce7", 0.25, 0.2)
    found = cases("asce7", 0.25, 0.2, x)
    assert found["A"][1] == pytest.approx((a + b) / 2)
    assert [found["B"][i] for i in (0, 2, 3)] == pytest.approx([a, (a + b) / 2, (b + c) / 2])


def test_aij_zones_and_the_cases_it_needs():
    x = np.array([0.124, 0.126, 0.249, 0.251, 0.749, 0.751]) - 0.5
    found = cases("aij", 0.1, 1, x)
    assert found["negative"] == pytest.approx([-1.2, -0.6, -0.6, -0.6, -0.6, -0.4])
    assert found["positive"][0] == 0
    assert cases("aij", 0.5, 0.125, x) == {
        "positive": pytest.approx([0.65, -0.15, -0.15, -1.15, -1.15, -0.3])
    }
    assert list(cases("aij", 0, 0, x)) == ["negative"]


def test_asnzs_zones_with_the_height_ratio_capped():
    x = np.array([-0.26, 0, 0.26])
    assert cases("asnzs", 0.5, 0, x)["full"] == pytest.approx([0.3, -0.65, -0.2])
    found = cases("asnzs", 0.18, 1, x)
    assert found["full"] == pytest.approx([-0.5, -0.95, -0.65])
    assert found["middle-only"] == pytest.approx([0, -0.95, 0])


def test_code400_extremes():
    assert code400_extremes(1 / 15, 0) == pytest.approx((0.1, -0.3))
    assert code400_extremes(0.375, 0) == pytest.approx((0.5, -0.8))
    with pytest.raises(OutOfRangeError, match="drum"):
        code400_extremes(0.25, 0.1)


@pytest.mark.parametrize(
    ("code", "rise", "drum"),
    [
        ("iso", 0.4, 0),
        ("russia", 0.5, 0.1),
        ("en1991", 0.04, 0),
        ("en1991", 0.2, -0.1),
        ("en1991", np.nan, 0),
        ("aij", 0.2, 1.1),
        ("asnzs", 0.17, 0),
        *((code, 0.51, 0) for code in CODES),
    ],
)
def test_nothing_is_extrapolated(code, rise, drum):
    with pytest.raises(OutOfRangeError, match="covers"):
        code_patterns(code, Cap(rise, drum))


def test_unknown_codes_are_named():
    with pytest.raises(InputError, match="en1991"):
        three_points("aij", 0.2, 0)
    with pytest.raises(InputError, match="asnzs"):
        code_patterns("din", Cap(0.2, 0))


@given(st.sampled_from(["en1991", "asce7", "aij", "asnzs"]), st.floats(0.18, 0.5), st.floats(0, 1))
def test_every_case_spans_the_dome_with_suction_on_top(code, rise, drum):
    for pattern in code_patterns(code, Cap(rise, drum)):
        assert (pattern.alpha[0], pattern.alpha[-1]) == (0, 180)
        assert (np.diff(pattern.alpha) >= 0).all()
        assert -1.51 < pattern.at(np.zeros((1, 3)), 1.0)[0] < -0.5
