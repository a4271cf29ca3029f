import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from cfdpipe.cli.main import main
from cfdpipe.codes.registry import WIND_RULES
from cfdpipe.codes.velocity.averaging import speed_ratio
from cfdpipe.codes.velocity.pressure import velocity_pressure
from cfdpipe.codes.velocity.site import TERRAINS, Site

PLACES = st.sampled_from([(code, name) for code, names in TERRAINS.items() for name in names])
OPEN_COUNTRY = {"iran": "open", "en1991": "II", "asce7": "C", "aij": "II", "asnzs": "2"}


def make_site(code, terrain=None, **keys):
    region = "A1" if code == "asnzs-2021" else None
    terrain = terrain or OPEN_COUNTRY[code.partition("-")[0]]
    return Site(code=code, terrain=terrain, region=region, **keys)


@given(PLACES, st.floats(5, 60), st.floats(0, 100))
def test_pressure_grows_with_height_and_the_square_of_speed(place, speed, height):
    def q(speed, height):
        return velocity_pressure(make_site(*place, speed=speed), height).q

    assert 0 < q(speed, height) <= q(speed, 2 * height)
    assert q(2 * speed, height) == approx(4 * q(speed, height))


@pytest.mark.parametrize("code", TERRAINS)
def test_rougher_terrain_gives_less_pressure(code):
    sites = [make_site(code, name, speed=30) for name in TERRAINS[code]]
    pressures = [velocity_pressure(site, 30).q for site in sites]
    assert pressures == sorted(set(pressures), reverse=not code.startswith("asce7"))


@pytest.mark.parametrize("code", TERRAINS)
def test_one_wind_gives_one_pressure_however_it_is_averaged(code):
    def q(speed, seconds):
        site = make_site(code, speed=speed, averaging_time=seconds)
        return velocity_pressure(site, 10).q

    assert q(30, None) == q(30, WIND_RULES[code].averaging_time)
    assert q(30, 3600) == approx(q(30 * speed_ratio(3600, 3), 3))
    assert q(30, 3600) > q(30, 600) > q(30, 3) > q(30, 0.2)


@pytest.mark.parametrize(
    ("code", "option", "value", "ratio"),
    [
        ("iran", "importance", 1.25, 1.25),
        ("iran", "topography", 1.5, 1.5),
        ("en1991", "direction", 0.9, 0.81),
        ("en1991", "season", 0.8, 0.64),
        ("asce7", "importance", 1.15, 1.15),
        ("asce7", "direction", 1, 1 / 0.85),
        ("asce7", "topography", 1.5, 1.5),
        ("asce7-22", "direction", 0.85, 0.85),
        ("asnzs-2021", "direction", 0.9, 0.81),
        ("asnzs-2021", "topography", 1.5, 2.25),
        ("asnzs-2021", "shielding", 0.8, 0.64),
        ("aij", "direction", 0.9, 0.81),
        ("aij", "topography", 1.5, 2.25),
        ("asnzs", "direction", 0.9, 0.81),
        ("asnzs", "topography", 1.5, 2.25),
    ],
)
def test_a_factor_acts_on_speed_or_pressure_as_in_its_code(code, option, value, ratio):
    changed = velocity_pressure(make_site(code, speed=30, **{option: value}), 10)
    assert changed.q == approx(ratio * velocity_pressure(make_site(code, speed=30), 10).q)


def command(words):
    return main(["velocity-pressure", "--speed", "25", "--height", "10", "--code", *words.split()])


def test_json_and_text(capsys):
    assert command("en1991 --terrain ii --json") == 0
    result = json.loads(capsys.readouterr().out)
    factors = result["factors"]
    assert result["q"] == approx((1 + 7 * factors["Iv"]) * 0.625 * factors["vm"] ** 2)
    assert (result["format_version"], result["kind"], result["terrain"]) == (1, "peak", "II")
    assert command("asce7 --terrain C --hill ridge 40 100 -75") == 0
    assert "1.4758" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("nbc --terrain open", "--code"),
        ("asce7 --terrain II", "B, C, D"),
        ("en1991 --terrain II --importance 1.1", "not an option of en1991"),
        ("aij --terrain II --return-period 500", "not an option of aij"),
        ("iran --terrain open --return-period 100", "speed_10_years"),
        ("iran --terrain open --return-period 100 --speed-10-years 30", "not below"),
        ("iran --terrain open --return-period 5 --speed-10-years 2", "no positive pressure"),
        ("asnzs --terrain 2 --region A", "return_period"),
        ("asnzs --terrain 2 --region A1 --return-period 500", "A, B, C, D"),
        ("asnzs --terrain 2.5", "1, 2, 3, 4"),
        ("asnzs-2021 --terrain 2", "needs a region"),
        ("asnzs-2021 --terrain 2 --region B", "B1, B2"),
        ("en1991 --terrain II --region A", "not an option of en1991"),
        ("asce7 --terrain C --elevation 100", "not an option of asce7"),
        ("asce7-16 --terrain C --importance 1.15", "not an option of asce7-16"),
        ("asce7-22 --terrain C --elevation 900 --air-density 1.1", "Give one"),
        ("asce7 --terrain C --direction 270", "--direction"),
        ("asce7 --terrain C --averaging-time 0.5", "--averaging-time"),
        ("asce7 --terrain C --hill ridge 80 100 0", "steeper"),
        ("asce7 --terrain C --hill ridge 40 100 0 --topography 1.2", "Give one"),
        ("en1991 --terrain II --speed nan", "--speed"),
        ("en1991 --terrain II --height 201", "up to 200 m"),
        ("iran --terrain open --height inf", "height"),
        ("iran --terrain open --height -1", "height"),
    ],
)
def test_mistakes_are_refused_with_their_cause(words, cause, capsys):
    assert command(words) == 2
    assert cause in capsys.readouterr().err
