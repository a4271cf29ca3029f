import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.uncertainty.gci import grid_convergence

CELLS = (12_000, 40_000, 108_000)


def values(exact, size, order):
    return [exact + size * (CELLS[0] / cells) ** (order / 3) for cells in CELLS]


@given(st.floats(-2, 2), st.floats(0.05, 0.5), st.floats(0.6, 2.9))
def test_a_power_law_gives_back_its_order_and_limit(exact, size, order):
    found = grid_convergence(values(exact, size, order), CELLS)
    assert found.behaviour == "monotonic"
    assert (found.order, found.extrapolated) == pytest.approx((order, exact), abs=1e-6)
    assert found.gci_medium == pytest.approx(1.25 * abs(found.medium - exact), rel=1e-4)


@pytest.mark.parametrize(
    ("series", "behaviour"),
    [((1.0, 1.1, 1.05), "oscillatory"), ((1.0, 1.01, 1.1), "not asymptotic")],
)
def test_other_behaviour_is_named_and_bounded_by_the_spread(series, behaviour):
    found = grid_convergence(series, CELLS)
    assert (found.behaviour, found.gci_fine) == (behaviour, pytest.approx(0.3))
