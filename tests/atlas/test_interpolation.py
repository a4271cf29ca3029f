"""The atlas's arithmetic, on fields that are known exactly."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdpipe.atlas.family import Axis, Family
from cfdpipe.atlas.kriging import Kriging
from cfdpipe.atlas.panels import COLUMNS, DRUM_ROWS, ROWS, Panels
from cfdpipe.atlas.sampling import added_samples, first_samples, trial_samples
from cfdpipe.atlas.store import Atlas
from cfdpipe.errors import InputError
from cfdpipe.files.yaml.read import validate
from cfdpipe.geometry.dome import make_dome

CAPS = {"dome": {"shape": "spherical"}, "vary": {"rise": [0.1, 0.5]}, "samples": 16, "added": 6}
PLACES = np.random.default_rng(0).random((12, 2))


def panels(**keys):
    return Panels.of(make_dome("", {"shape": "spherical", "span": 2} | keys, Path("dome.yaml")))


def potential(points):
    """Cp on a sphere of radius 1 in inviscid flow."""
    return 1 - 2.25 * (1 - points[..., 0] ** 2)


def test_potential_flow_has_its_exact_forces_and_values():
    hemisphere = panels(rise=1)
    cp = potential(hemisphere.points)
    assert (hemisphere.shares["uplift"] * cp).sum() == pytest.approx(11 / 16, abs=1e-3)
    assert (hemisphere.shares["drag"] * cp).sum() == pytest.approx(0, abs=1e-9)
    # The mean of x² over a cap of half angle a is (1 - cos a)(2 + cos a) / 6.
    cos = np.cos(np.radians(7.5))
    crown = -1.25 + 2.25 * (1 - cos) * (2 + cos) / 6
    assert (hemisphere.shares["B"] * cp).sum() == pytest.approx(crown, abs=1e-3)
    points = np.random.default_rng(1).normal(size=(500, 3))
    points[:, 2] = abs(points[:, 2])
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    assert hemisphere.at_points(cp, points) == pytest.approx(potential(points), abs=0.005)


def test_values_do_not_cross_the_eave():
    cp = np.ones((ROWS, COLUMNS))
    cp[DRUM_ROWS:] = -1
    points = np.array([[-1, 0, 0.499], [-0.999, 0, 0.5005]])
    assert panels(rise=0.3, drum_height=0.5).at_points(cp, points) == pytest.approx([1, -1])


@given(st.floats(0.1, 1.4), st.sampled_from([0, 0.01, 2]))
def test_a_uniform_pressure_only_presses_on_the_footprint(rise, drum):
    sums = {name: part.sum() for name, part in panels(rise=rise, drum_height=drum).shares.items()}
    assert sums == pytest.approx({"A": 1, "B": 1, "C": 1, "drag": 0, "uplift": -1}, abs=2e-3)


@given(
    st.sampled_from([("rise", 0.05, 0.7), ("drum", 0, 1), ("terrain", 2e-4, 0.04), ("x", -2, 3)]),
    st.floats(0, 1),
)
def test_an_axis_maps_both_ways(axis, share):
    axis = Axis(*axis)
    assert axis.share(axis.value(share)) == pytest.approx(share, abs=0.005)
    assert (axis.value(0), axis.value(1)) == (axis.low, axis.high)


def test_kriging_gives_a_plane_back_and_a_smooth_field_closely():
    samples, places = np.random.default_rng(2).random((60, 2)), 0.1 + 0.8 * PLACES
    wave = np.sin(4 * samples[:, :1])
    kriging = Kriging.fit(samples, wave, np.ones(1))
    weights, _ = kriging.weights(places)
    assert weights @ (3 + samples @ [1, -2]) == pytest.approx(3 + places @ [1, -2], abs=1e-6)
    assert weights @ wave == pytest.approx(np.sin(4 * places[:, :1]), abs=0.005)
    assert kriging.lengths[1] > 3 * kriging.lengths[0]  # it finds the axis that does not matter


def test_leaving_out_equals_estimating_from_the_others():
    fields, lengths = np.sin(5 * PLACES), np.array([0.5, 1])
    misses, errors = Kriging(PLACES, lengths, 1e-3).left_out(fields)
    weights, error = Kriging(PLACES[1:], lengths, 1e-3).weights(PLACES[:1])
    assert misses[0] == pytest.approx(fields[0] - weights[0] @ fields[1:])
    assert errors[0] == pytest.approx(error[0])


def test_domes_are_added_where_the_field_is_hard_and_never_among_the_tests():
    family = Family(**CAPS)
    first = first_samples(family)
    rise = np.array([family.shares(values)[0] for values in first])
    cp = np.where(rise > 0.7, np.sin(40 * rise), 0)[:, None, None] * np.ones((ROWS, COLUMNS))
    about = {"family": CAPS, "runs": [{"values": v} for v in first], "lengths": [0.3, 1]}
    atlas = Atlas(about | {"noise": 1e-4, "row_areas": np.full(ROWS, 1 / ROWS)}, cp, 0 * cp)
    added = added_samples(atlas)
    assert len(added) == 6 and np.median([family.shares(values)[0] for values in added]) > 0.6
    everything = [tuple(values.values()) for values in first + added + trial_samples(family)]
    assert len(set(everything)) == len(everything)


def test_more_samples_keep_the_solved_ones():
    assert first_samples(Family(**CAPS | {"samples": 30}))[:16] == first_samples(Family(**CAPS))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vary": {"bulge": [1, 2]}}, "no rise"),
        ({"vary": {"rise": [0.5, 0.1]}}, "range of rise is empty"),
        ({"vary": {"rise": [0.1, 0.5], "wind.speed": [1, 2]}}, "cannot be given here"),
        ({"dome": {"shape": "spherical", "rise": 0.2}}, "both fixed and varied"),
        ({"dome": {"shape": "spherical", "drum_height": "2 m"}}, "not a number"),
        ({"terrain": [0.03, 0.3]}, "z0 over the dome's height"),
        ({"samples": 4}, "at least 5"),
    ],
)
def test_a_family_that_cannot_be_sampled_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        validate(Family, CAPS | change, "config.yaml")
