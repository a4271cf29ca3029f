from math import asin, hypot, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdpipe import InputError
from cfdpipe.geometry.dome import make_dome

FILE = Path("nowhere/dome.yaml")


def make(shape, **keys):
    return make_dome("dome", {"shape": shape, **keys}, FILE)


def ogive(a, h):
    radius = (a * a + h * h) / (2 * a)
    offset, angle = radius - a, asin(h / radius)
    volume = pi * (h * radius**2 - h**3 / 3 - offset * radius**2 * angle)
    return 2 * pi * radius * (h - offset * angle), volume


def prolate(a, h):
    e = sqrt(1 - (a / h) ** 2)
    return pi * a * a + pi * a * h * asin(e) / e, 2 / 3 * pi * a * a * h


EXACT = {
    "spherical": lambda a, h: (pi * (a * a + h * h), pi * h * (3 * a * a + h * h) / 6),
    "conical": lambda a, h: (pi * a * hypot(a, h), pi * a * a * h / 3),
    "paraboloid": lambda a, h: (
        pi * a / (6 * h * h) * ((a * a + 4 * h * h) ** 1.5 - a**3),
        pi * a * a * h / 2,
    ),
    "ellipsoid": prolate,
    "pointed": ogive,
}


@pytest.mark.parametrize("shape", EXACT)
@settings(max_examples=15)
@given(span=st.floats(0.05, 300), share=st.floats(0, 1), drum=st.just(0) | st.floats(0.01, 2))
def test_area_and_volume_are_exact(shape, span, share, drum):
    least = 0.51 if shape in ("ellipsoid", "pointed") else 0.03
    a, rise, wall = span / 2, span * (least + share * 1.5), span * drum
    area, volume = EXACT[shape](a, rise)
    dome = make(shape, span=span, rise=rise, drum_height=wall, tip_radius=0)
    assert (dome.span, dome.rise, dome.height) == approx((span, rise, rise + wall))
    assert dome.surface_area == approx(area + pi * span * wall, rel=1e-4)
    assert dome.volume == approx(volume + pi * a * a * wall, rel=1e-4)


@given(
    rise=st.floats(0.3, 3),
    bulge=st.floats(1, 2),
    bulge_height=st.floats(0.1, 0.6),
    tip_angle=st.floats(3, 85),
)
def test_an_onion_has_the_bulge_and_tip_asked_for(rise, bulge, bulge_height, tip_angle):
    keys = {"bulge": bulge, "bulge_height": bulge_height, "tip_angle": tip_angle}
    line = make("onion", span=1, rise=rise, tip_radius=0, **keys).outline
    r, z = line.points.T
    assert (line.span, line.height, line.width) == approx((1, rise, bulge))
    assert np.interp(bulge_height * rise, z, r) == approx(bulge / 2)
    assert np.degrees(np.arctan2(r[-2], z[-1] - z[-2])) == approx(tip_angle, abs=2.5)
    assert line.corners == ()


@pytest.mark.parametrize(("rise", "corners"), [(0.5, (1,)), (1, ()), (1.5, (1,))])
def test_the_eave_is_a_corner_unless_the_dome_is_upright_there(rise, corners):
    assert make("spherical", span=2, rise=rise, drum_height=1).outline.corners == corners


def test_alpha_is_the_angle_on_a_hemisphere_and_skips_the_drum():
    line = make("spherical", span=2, rise=1, drum_height=3).outline
    stations = line.station_of(np.array([0, 30, 90, 180]))
    points = line.revolve(stations, np.array([0, 0, 0, 180]))
    expected = [[-1, 0, 3], [-sqrt(3) / 2, 0, 3.5], [0, 0, 4], [1, 0, 3]]
    assert points == approx(np.array(expected), abs=1e-5)
    assert line.locate(points) == approx(stations)
    assert line.frontal_area == approx(6 + pi / 2, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"span": -2}, "span: -2 is out of range"),
        ({"rise": float("nan")}, "rise"),
        ({"span": 20000, "rise": 10000}, "lengths in metres"),
        ({"rise": 1000}, "times as high as wide"),
        ({"rise": 1e-4, "drum_height": 1}, "flat"),
        ({"rise": 1e-300, "drum_height": 1}, "flat"),
        ({"shape": "pointed", "rise": 0.5}, "rise: a pointed dome"),
        ({"shape": "sphericle"}, "Did you mean spherical"),
        ({"shape": None}, "Choose one of conical"),
        ({"bulge": 1.2}, "bulge: unknown key"),
    ],
)
def test_impossible_domes_are_refused(keys, message):
    with pytest.raises(InputError, match=message) as caught:
        make(**{"shape": "spherical", "span": 2, "rise": 1, **keys})
    assert caught.value.file == FILE


@pytest.mark.parametrize("drum", [1e-12, 1e-7])
def test_a_drum_of_no_height_to_speak_of_is_none(drum):
    assert make("conical", span=2, rise=1, drum_height=drum).outline.eave == 0
