"""The cladding estimate on fields that are known exactly, and its check against peaks."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
import trimesh
from pytest import approx

from cfdpipe.errors import InputError
from cfdpipe.loads.checks.cladding import on_the_box
from cfdpipe.loads.cladding.exceedance import exceedance
from cfdpipe.loads.cladding.local import LocalFactors
from cfdpipe.loads.formats.csv.write import write_cladding
from cfdpipe.loads.summary import summarise
from cfdpipe.report.loads import cladding as sheet
from tests.pressure.stored import UNSTEADY, potential, store

SITE = {"code": "en1991", "q": 1000, "terrain": "II"}
POINTS, SUCTION = {"A": 0.8, "B": -1.2, "C": -0.4}, dict.fromkeys("ABC", -1)


@pytest.fixture
def clad(loads_of):
    def compute(size=(20, 10, 0), more=(), **keys):
        return loads_of(size, more, **{"site": SITE, "cp": POINTS, "cladding": {}} | keys)

    return compute


def test_every_place_takes_its_worst_wind_and_internal_pressure(clad):
    found = clad(directions=[0], cladding={"area": 0.01}).cladding
    # A wind straight at a place gives it 0.8 - 2 (its elevation / 90°), and one across it -1.2.
    elevation = np.degrees(np.arcsin(found.centres[:, 2] / 10))
    pressure = 1.5 * np.maximum(0.8 - elevation / 45, 0) + 0.3
    assert found.peaks[0] / 1000 == approx(pressure, abs=0.07)
    assert found.peaks[1] / 1000 == approx(-1.2 - 0.2, abs=0.025)
    assert found.areas.sum() == approx(200 * np.pi, rel=1e-3)


def test_a_larger_area_has_lower_peaks(clad):
    small, large = (clad(cladding={"area": area}).cladding.peaks for area in (1, "500 ft2"))
    assert np.abs(large).max() < np.abs(small).max() - 100


def test_an_opening_acts_in_its_own_wind(clad):
    door = {"theta": 180, "z": 0, "area": 4}
    found = clad(openings=[door], cladding={"area": 0.01}).cladding
    beside, at_door = (
        np.argmin(np.linalg.norm(found.centres - at, axis=1)) for at in ([0, 10, 0], [-10, 0, 0])
    )
    assert found.peaks[:, beside] / 1000 == approx([1.2 + 1.2, -1.2 - 0.8], abs=0.15)
    assert found.peaks[1, at_door] / 1000 == approx(-1.2 - 0.2, abs=0.03)


def test_the_factors_behind_a_sharp_eave(clad):
    loads = clad((20, 2, 10), cp=SUCTION, internal_pressure=0, cladding={"area": 0.001})
    found = loads.cladding
    from_eave = np.hypot(10 - np.hypot(*found.centres[:, :2].T), found.centres[:, 2] - 10)
    assert found.peaks[1] == approx(np.select([from_eave < 2, from_eave < 4], [-2e3, -1.5e3], -1e3))
    assert ((found.zones == "edge") == (from_eave < 4)).all()
    assert any("leaves out the drum" in warning for warning in loads.warnings)


def test_the_factors_on_a_box():
    box = trimesh.creation.box(bounds=[[-15, -10, 0], [15, 10, 8]])
    points = np.array([[0, 0, 8], [0, 7, 8], [0, 9, 8], [14, 9, 8], [0, 10, 7], [14, 10, 1.0]])
    local = LocalFactors.on_solid(box, points, np.eye(3)[[2, 2, 2, 2, 1, 1]])
    assert local.on_suction.tolist() == [1, 1.5, 2, 2, 1, 2]
    assert local.withheld.tolist() == [False, False, False, True, False, False]
    assert local.apply(np.array([0.5, -1, -2, -4, -1, -1])).tolist() == [0.75, -1.5, -3, -4, -1, -2]


def test_no_value_is_under_the_users_own(clad, tmp_path):
    gcp = {"max": 0.1, "crown": [-2.0], "drum": [1.1, -0.2]}
    site = SITE | {"code": "asce7-22", "terrain": "C"}
    loads = clad((20, 10, 5), site=site, cladding={"gcp": gcp, "source": "my table"}, units="us")
    zones = summarise(loads)["cladding"]["zones"]
    assert [zones["crown"][end] for end in ("p_max", "p_min")] == approx([280, -2180])
    assert [zones["drum"][end] for end in ("p_max", "p_min")] == approx([1280, -380])
    assert zones["flank"]["p_min"] == approx(-1380, abs=25)
    write_cladding(tmp_path / "c.csv", loads)
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text().splitlines()))
    assert list(rows[0])[:5] == ["x", "y", "z", "p_max", "p_min"]
    assert (rows[0]["zone"], rows[0]["basis"], rows[0]["p_max"]) == ("drum", "gcp", "1280")
    assert float(rows[0]["p_max (psf)"]) == approx(1280 / 47.880259)
    assert any(row["basis"] == "estimate" for row in rows)
    blocks = sheet.blocks(loads)
    assert "given by the user from my table" in [next(blocks) for _ in range(3)][-1].caption


def test_a_mean_q_is_raised_to_a_peak(clad):
    site = {"code": "aij", "q": 1000, "terrain": "III"}
    loads = clad(site=site, gust_factor=1.2, internal_pressure=0, cp=SUCTION)
    assert 2000 < loads.cladding.q < 3500
    assert loads.cladding.peaks[1] == approx(-loads.cladding.q)


def test_the_number_is_withheld_at_a_tip_until_the_user_gives_one(clad):
    finial = {"finial": {"diameter": 0.4, "height": 2}}
    loads = clad(more=finial, cladding={"gcp": [0.9, -0.9]})
    near = np.linalg.norm(loads.cladding.centres - [0, 0, 10], axis=1) <= 2
    assert near.any() and (np.isnan(loads.cladding.peaks) == near).all()
    assert summarise(loads)["cladding"]["zones"]["tip"]["p_min"] is None
    assert any("is withheld on" in warning for warning in loads.warnings)
    given = clad(more=finial, cladding={"gcp": {"tip": [1, -3]}})
    assert given.cladding.peaks[1, near] == approx(-3200)


def test_each_panel_has_the_mean_over_its_own_area(clad, lattice, tmp_path):
    frame = lattice(clad().dome.outline, rings=3, sectors=8)
    np.savetxt(tmp_path / "n.csv", frame.points, "%.6f", ",", header="x,y,z", comments="")
    np.savetxt(tmp_path / "b.csv", frame.edges[0] + 1, "%d", ",")
    keys = {"structure": {"nodes": "n.csv", "members": "b.csv"}, "internal_pressure": 0}
    own, small = (clad(cladding=area, **keys).cladding for area in ({}, {"area": 0.01}))
    assert len(own.corners) == 24 and own.areas.sum() == approx(200 * np.pi, rel=0.01)
    assert small.peaks[1] == approx(-1200, abs=25)
    assert (own.peaks[1] > small.peaks[1] + 20).all() and (own.peaks[1] < -800).all()
    lowest = own.centres[:, 2] < 3
    assert own.peaks[0, lowest] == approx(own.peaks[0, lowest].mean(), rel=0.03)
    assert own.peaks[0, ~lowest].max() < 100 < own.peaks[0, lowest].min()


def unsteady(folder, low, high):
    gusts = {"intensities": [1 / 7, 0.1, 0.05], "lengths": [1], "seed": 0}
    record = UNSTEADY | {"peaks": {"duration": 600, "averaging_time": 1}, "gusts": gusts}
    dome = {"shape": "spherical", "span": 20, "rise": 10}
    result = store(folder, 24, made={"dome": dome}, unsteady=record)
    skin, cp = result.skin
    skin.write_vtu(folder / "surface.vtu", cp, cp_peak_min=low(skin.centres), cp_peak_max=high(cp))
    return result


def test_the_share_on_which_an_unsteady_runs_peaks_exceed_the_estimate(tmp_path):
    steady = store(tmp_path / "steady", 24, cp=lambda points: 0 * points[:, 0] - 1)

    def low(points):
        """The peak q is twice the mean. A quarter of the area passes the estimate of -1 by 0.3."""
        return np.where((points[:, 2] > 5) & (points[:, 0] > 0), -2.6, -1.9)

    gusty = unsteady(tmp_path / "gusty", low, lambda cp: 0 * cp - 0.1)
    one, all_round = (exceedance(steady, gusty, each) for each in (False, True))
    suction = one["suction"]
    assert [suction.share, all_round["suction"].share] == approx([0.25, 0.5], abs=0.005)
    assert [suction.typical, suction.worst, suction.extreme_ratio] == approx([0.3, 0.3, 1.3])
    assert one["pressure"].share == one["pressure"].worst == 0
    with pytest.raises(InputError, match="no peaks"):
        exceedance(steady, steady)


def test_a_pressure_is_exceeded_only_beyond_its_local_factor(tmp_path):
    steady = store(tmp_path / "steady", 24)
    gusty = unsteady(tmp_path / "gusty", potential, lambda cp: 2 * (1.5 * cp.clip(0) + 0.2))
    found = exceedance(steady, gusty, all_round=False)["pressure"]
    assert [found.share, found.typical, found.worst] == approx([1, 0.2, 0.2], abs=1e-3)


def test_the_warning_has_the_published_figures():
    file = Path(__file__).parents[3] / "results/published/cladding/box.csv"
    rows = [
        r for r in csv.DictReader(file.read_text().splitlines()) if r["method"] == "the estimate"
    ]
    published = [
        text
        for row in rows
        for text in (
            f"{float(row['share']):.0%}",
            *(f"{float(row[k]):.2f}" for k in ("typical", "worst")),
        )
    ]
    assert re.findall(r"\d[\d.]*\d%?", on_the_box()) == published
