"""The drum, several sets of cases, and the warnings that lead to them."""

import csv
import re

import numpy as np
import pytest

import cfdpipe
from cfdpipe.codes.three_point import three_points
from cfdpipe.errors import InputError
from cfdpipe.loads.checks.code import group_warnings
from cfdpipe.loads.checks.shortfall import Yardstick
from cfdpipe.loads.formats.csv.write import write_pressures
from cfdpipe.loads.sources.drum import code_drum
from cfdpipe.loads.summary import summarise
from cfdpipe.uncertainty.steady_limits import lee_cautions

SILO, TANK = (20, 3, 20), (30, 4.5, 15)
ASCE = {"code": "asce7-22", "speed": "115 mph", "terrain": "C"}


def about(words, loads):
    return [warning for warning in loads.warnings if words in warning]


def test_every_caution_of_an_estimate_is_a_warning(loads_of):
    dome = {"shape": "spherical", "span": 20, "rise": 5, "drum_height": 3}  # low for its terrain
    site = {"code": "en1991", "speed": 25, "terrain": "III"}
    cautions = cfdpipe.estimate(dome | {"wind": {"z0": 0.3, "speed": 40}}).summary["cautions"]
    loads = loads_of((20, 5, 3), cp="atlas", site=site)
    assert cautions and {*cautions, *lee_cautions(0)} <= set(loads.warnings)


@pytest.mark.parametrize(("drum", "first_harmonic"), [("en1993", 0.32), ("asnzs", 0.4)])
def test_a_codes_wall_adds_its_shear_at_half_its_height(loads_of, drum, first_harmonic):
    roof, whole = (summarise(loads_of(SILO, **keys)) for keys in ({}, {"drum": drum}))
    shear = roof["q"] * first_harmonic * np.pi / 2 * 20 * 20
    assert (roof["includes_drum"], whole["includes_drum"]) == (False, True)
    for bare, case in zip(roof["cases"], whole["cases"], strict=True):
        assert case["name"] == bare["name"]
        assert case["base_shear"] - bare["base_shear"] == pytest.approx(shear)
        assert case["overturning_moment"] - bare["overturning_moment"] == pytest.approx(10 * shear)
        assert case["uplift"] == pytest.approx(bare["uplift"])
    assert not any("leave out the drum" in warning for warning in whole["warnings"])


def test_an_unloaded_drum_and_an_upwind_roof_shear_are_warnings(loads_of):
    loads = loads_of(TANK, site=ASCE, cp="asce7")
    assert max(case["base_shear"] for case in summarise(loads)["cases"]) < 0
    assert about("leave out the drum, on which the codes' fits put", loads)
    assert about("Do not subtract it from the drum's: ASCE 7-05, Figure 6-7, note 7", loads)


def test_asce_does_not_subtract_an_upwind_roof_shear(loads_of):
    loads = loads_of(TANK, site=ASCE, cp="asce7", drum="code")
    summary = summarise(loads)
    drum = 0.85 * summary["q"] * summary["drum_comparison"][1]["drum_drag"] * 30 * 15
    assert [case["base_shear"] for case in summary["cases"]] == pytest.approx([drum] * 6, rel=1e-3)
    carrying = [case.name for case in loads.cases if case.whole.shear > 0.999 * drum]
    assert carrying == ["drumonly_cpi+0.18", "drumonly_cpi-0.18"]
    assert summary["governing"]["shear"]["case"] == carrying[0]


def test_a_downwind_roof_shear_is_added(loads_of):
    cases = summarise(loads_of((20, 10, 6), site=ASCE, cp="asce7", drum="code"))["cases"]
    assert len(cases) == 4
    assert all(case["base_shear"] > case["drum_shear"] for case in cases)


def test_a_silo_is_warned_of_until_the_codes_cases_are_exported(loads_of):
    alone = loads_of(SILO, cp="atlas")
    force = alone.design.q * 400 * np.pi / 2 / 1e3
    (warning,) = about("On the whole body", alone)
    assert f"fits put {0.32 * force:.0f} to {0.4 * force:.0f} kN" in warning
    assert "Write `cp: [atlas, code]` and `drum: code`" in warning
    assert about("Above the eave, EN 1991-1-4 gives more", alone)

    both = loads_of(SILO, cp=["atlas", "code"], drum="code")
    assert not about("gives more", both)
    cases, code = summarise(both)["cases"], summarise(loads_of(SILO, drum="code"))["cases"]
    assert cases[:2] == summarise(alone)["cases"]
    assert [case["name"] for case in cases[2::2]] == ["codewall_cpi+0.2", "en1991_cpi+0.2"]
    assert [case["uplift"] for case in cases[4:]] == [case["uplift"] for case in code]
    keys = {"shear": "resultant_shear", "uplift": "uplift", "overturning": "resultant_moment"}
    for measure in keys:
        found = summarise(both)["governing"][measure]
        named = next(case for case in cases if case["name"] == found["case"])
        most = max(case[keys[measure]] for case in cases)
        assert [found["value"], named[keys[measure]]] == pytest.approx([most, most])


@pytest.mark.parametrize(("share", "warned"), [(0.97, False), (0.9, True)])
def test_resultants_below_the_codes(loads_of, tmp_path, share, warned):
    points = ",".join(str(share * cp) for cp in three_points("en1991", 0.25, 0))
    header = "rise_ratio,drum_ratio,model,A,B,C,A_uncertainty,B_uncertainty,C_uncertainty,status"
    (tmp_path / "t.csv").write_text(f"{header}\n0.25,0,kOmegaSST,{points},0,0,0,converged\n")
    assert bool(about("gives more", loads_of(cp="table", table="t.csv"))) == warned


def test_the_pressures_of_every_set_add_up_to_its_resultants(loads_of, tmp_path):
    loads = loads_of(SILO, cp=["en1991", "atlas"], internal_pressure=0)
    write_pressures(tmp_path / "p.csv", loads)
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text().splitlines()))
    assert all((row["cpi+0"] == "") == (float(row["z"]) < 20) for row in rows)
    for case in loads.cases:
        shear = -sum(float(r[case.name] or 0) * float(r["area"]) * float(r["nx"]) for r in rows)
        assert shear == pytest.approx(case.whole.force[0], rel=0.01)


def test_a_drum_among_neighbours_is_set_beside_the_fit_for_groups(loads_of):
    loads = loads_of(SILO, drum="en1993")
    ours = Yardstick(loads.sets, loads.design, loads.dome)
    group = code_drum("en1993-group", (), loads.dome, loads.design.q).under(loads.compared[0])
    force = loads.design.q * 400 * np.pi / 2 / 1e3
    (warning,) = group_warnings(ours, [*loads.bodies, group])
    assert f"shear {0.6 * force:.0f} against {0.32 * force:.0f} kN" in warning


def test_drums_outside_the_fits(loads_of):
    assert about("0.1 diameters high", loads_of((20, 5, 2), drum="code"))
    assert not loads_of(drum="code").warnings  # it has none
    with pytest.raises(InputError, match="drum: .* to 4, not 5"):
        loads_of((20, 5, 100), drum="code")


def test_a_gust_factor_of_ones_own_answers_the_eurocodes_warning(loads_of):
    assert about("cs cd", loads_of(SILO)) and not about("cs cd", loads_of(SILO, gust_factor=1.05))


def test_what_was_assumed_in_reading_the_dome_is_a_warning(loads_of, monkeypatch):
    monkeypatch.setattr("cfdpipe.geometry.dome.Dome.mends", ["Its y axis may point up."])
    assert loads_of().warnings == ("Changed on reading d.yaml: Its y axis may point up.",)


def test_less_than_the_codes_factors_is_a_warning(loads_of):
    loads = loads_of(gust_factor=0.9, internal_pressure=[0.2])
    assert about("one sign only", loads) and about("under the 1 that EN", loads)


@pytest.mark.parametrize(
    ("size", "wall", "drag"), [((20, 3, 10), "en1993", 0.565), ((10, 2, 40), "en1991", 0.59)]
)
def test_the_greater_of_the_eurocodes_two_walls_governs(loads_of, size, wall, drag):
    summary = summarise(loads_of(size, drum="code", gust_factor=1))
    assert summary["sets"][0]["wall"] == wall and not summary["warnings"]
    shear = summary["cases"][0]["drum_shear"]
    assert shear / (summary["q"] * size[0] * size[2]) == pytest.approx(drag, abs=0.006)


def test_the_silos_fit_on_a_tall_drum_is_warned_of(loads_of):
    (warning,) = about("EN 1991-1-4 (cylinder) gives more", loads_of((10, 2, 40), drum="en1993"))
    assert "Write `drum: code`" in warning


def test_tanks_in_a_group_get_asces_own_coefficient(loads_of):
    loads = loads_of(TANK, site=ASCE, cp="asce7", drum="en1993-group")
    assert about("`drum: asce7-group` takes", loads)
    summary = summarise(loads_of(TANK, site=ASCE, cp="asce7", drum="asce7-group"))
    force = 1.3 * 0.85 * summary["q"] * 30 * 15
    assert summary["governing"]["shear"]["value"] == pytest.approx(force, rel=1e-3)
    assert not any("close group" in warning for warning in summary["warnings"])


@pytest.mark.parametrize(("cp", "share"), [("code", r"4\d%"), ("russia", r"1\d%")])
def test_the_tables_by_angle_are_warned_of_for_their_shear(loads_of, cp, share):
    site = {"code": "iran", "speed": 30, "terrain": "open"}
    (warning,) = about("cancels most of the drag", loads_of((20, 10, 0), site=site, cp=cp))
    assert re.search(share, warning)
    remedy = re.search(r"`cp: \[(.*)\]`", warning)[1].split(", ")
    assert not about("cancels most", loads_of((20, 10, 0), site=site, cp=remedy))


def test_a_case_that_repeats_another_is_left_out(loads_of):
    own = dict(zip("ABC", three_points("en1991", 0.25, 0), strict=True))
    loads = loads_of(cp=["en1991", own, "aij"], internal_pressure=0)
    assert [case.source.name for case in loads.cases] == ["en1991", "aij", "aij"]
    assert "Left out: given_cpi+0 repeats cpi+0." in loads.notes
