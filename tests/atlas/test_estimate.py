"""Estimates from the atlas that comes with cfdpipe."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cfdpipe
from cfdpipe.arrays import surface_rms
from cfdpipe.atlas.sampling import first_samples
from cfdpipe.atlas.store import shipped_atlases
from cfdpipe.cli.main import main
from cfdpipe.files.shipped import shipped
from cfdpipe.pressure.plausibility import HIGHEST_CP, stagnation_cp
from cfdpipe.studies.atlas.plan import AtlasPlan
from cfdpipe.validation.hemisphere import MAHER_EXTREMES

HOME = shipped("results/published/atlas")
CAP = {"shape": "spherical", "span": 40, "rise": 10, "drum_height": 4}
ONION = {"shape": "onion", "span": 20, "rise": 24}
XYZ = ["x", "y", "z"]
TABLES_RUNS = HOME.parent / "provenance.json"


def test_the_atlas_is_small_and_is_the_one_that_the_defaults_make():
    assert sum(file.stat().st_size for file in HOME.iterdir()) < 2e6
    families = AtlasPlan().families
    method = json.loads(TABLES_RUNS.read_text())["all_runs"]["method"]
    assert {atlas.about["name"]: atlas.family for atlas in shipped_atlases()} == families
    for atlas in shipped_atlases():
        family, about = atlas.family, atlas.about
        assert (about["method"], about["model"], about["grid"]) == (method, "kOmegaSST", "medium")
        left_out = len(about.get("left_out", []))
        assert len(atlas.cp) + left_out == family.samples + family.added
        held = [pytest.approx(run["values"], rel=1e-4) for run in about["runs"]]
        assert sum(values not in held for values in first_samples(family)) <= left_out


def test_a_dome_solved_now_is_within_the_estimates_uncertainty():
    dome = {"shape": "spherical", "span": 30, "rise": 9, "wind": {"speed": 25, "z0": 0.04}}
    found, run = cfdpipe.estimate(dome), cfdpipe.run(dome)
    missed = found.cp_at(run.surface[XYZ]) - run.surface["cp"].to_numpy()
    worst_published = pd.read_csv(HOME / "spherical.tests.csv")["RMS"].max()
    assert surface_rms(missed, run.surface["area"].to_numpy()) < worst_published
    for name, bar in found.summary["uncertainty"].items():
        assert abs(found.summary[name] - run.summary[name]) < bar < 0.1


def test_the_hemisphere_has_the_published_extremes():
    found = cfdpipe.estimate({"shape": "spherical", "span": 30, "rise": 15})
    extremes = found.summary["extremes"]
    assert (extremes["windward"]["max"], extremes["crown"]["min"]) == pytest.approx(
        MAHER_EXTREMES, abs=0.15
    )
    assert "drum" not in extremes and found.summary["A"] < extremes["windward"]["max"]


@settings(max_examples=20)
@given(st.booleans(), st.floats(0, 1), st.floats(0, 1), st.floats(-3.69, -1.4), st.floats(5, 200))
def test_any_dome_inside_gives_figures_that_agree_with_its_surface(
    onion, rise, drum, terrain, span
):
    rise = 0.7 + 1.6 * rise if onion else 0.05 + 0.65 * rise
    keys = {"shape": "onion" if onion else "spherical", "span": span, "rise": rise * span}
    wind = {"z0": 10**terrain * (rise + drum) * span}
    found = cfdpipe.estimate(keys | {"drum_height": drum * span, "wind": wind})
    faces, summary = found.surface, found.summary
    drag, side, uplift = -(faces["cp"] * faces["area"]) @ faces[["nx", "ny", "nz"]]
    assert drag == pytest.approx(summary["drag"] * summary["frontal_area"])
    assert uplift == pytest.approx(summary["uplift"] * np.pi * span**2 / 4)
    off_the_tip = faces[faces["z"] < faces["z"].max()]  # Cp has no limit at its rim
    assert abs(side) < 1e-9 * span**2 and off_the_tip["cp"].max() < 1.1
    some = faces.iloc[::97]
    assert found.cp_at(some[XYZ]) == pytest.approx(some["cp"].to_numpy(), abs=1e-3)
    assert (found.uncertainty_at(some[XYZ]) > 0).all()
    assert min(*summary["uncertainty"].values(), *summary["fit"]["uncertainty"].values()) > 0
    assert (summary["status"] == "converged") != any(
        "comes from runs that" in c for c in found.cautions
    )


@pytest.mark.parametrize(
    ("dome", "message"),
    [
        (CAP | {"rise": 30}, "rise / span from 0.05 to 0.7, and here it is 0.75"),
        (CAP | {"drum_height": 41}, "drum / span"),
        (CAP | {"wind": {"z0": 1}}, "z0 / H"),
        (CAP | {"wind": {"profile": "uniform"}}, "log law"),
        (CAP | {"wind": {"speed": 0.2}}, "Re 5e"),
        (CAP | {"roughness": 0.01}, "smooth"),
        (CAP | {"shape": "conical"}, "no conical"),
        (ONION | {"bulge": 1.6}, "bulge from 1 to 1.5"),
        (ONION | {"bulge_height": 0.4}, "another bulge_height"),
        (ONION | {"tip_angle": 60}, "another tip_angle"),
        (ONION | {"tip_radius": 0.1}, "tip_radius of 0.[45].* and here it is 0.1 m"),
        (CAP | {"tip_radius": 0.5}, "tip_radius of 0 m"),
        (ONION | {"finial": {"diameter": 0.4, "height": 2}}, "no domes with a finial"),
    ],
)
def test_outside_the_atlas_it_refuses_and_says_what_to_run(dome, message):
    with pytest.raises(cfdpipe.OutOfRangeError, match=f"{message}.*cfdpipe.run"):
        cfdpipe.estimate(dome)


def test_the_published_table_at_a_twentieth_of_the_reynolds_number_is_close():
    table = pd.read_csv(HOME.parent / "coefficients.csv").query("model == 'kOmegaSST'")
    gaps = [
        cfdpipe.estimate(
            {
                "shape": "spherical",
                "span": 2,
                "rise": 2 * row["rise_ratio"],
                "drum_height": 2 * row["drum_ratio"],
            }
        ).summary[point]
        - row[point]
        for row in table.to_dict("records")
        for point in "ABC"
    ]
    assert len(gaps) == 90 and np.sqrt(np.mean(np.square(gaps))) < 0.05


def test_a_squat_onions_suction_at_its_spire_is_physical():
    squat = cfdpipe.estimate(ONION | {"rise": 15, "bulge": 1.35})
    assert not any("physical" in caution for caution in squat.cautions)


def test_the_readmes_dome_is_estimated_without_a_warning():
    assert not cfdpipe.estimate(ONION | {"span": 12, "rise": 14, "drum_height": 6}).cautions


def test_the_extremes_over_patches_lie_between_a_panels_and_the_regions_mean():
    found = cfdpipe.estimate(CAP)
    small, large = found.summary["patch_extremes"]
    assert (small["area"], large["area"]) == (1, 10) and large["extremes"] == found.extremes(10)
    least, whole = found.extremes(1e-300), found.extremes(1e300)
    for region, ends in found.summary["extremes"].items():
        assert least[region] == pytest.approx(ends)
        steps = [own[region] for own in (least, small["extremes"], large["extremes"], whole)]
        falling = [step["max"] for step in steps] + [step["min"] for step in steps[::-1]]
        assert (np.diff(falling) < 1e-6).all() and falling[3] == pytest.approx(falling[4], abs=1e-6)
        assert all(0 < bar < 0.3 for bar in large["uncertainty"][region].values())


@pytest.mark.parametrize("area", [0, -1, np.nan, np.inf, "10", None, True, [1, 10]])
def test_an_area_that_is_none_is_refused(area):
    with pytest.raises(cfdpipe.InputError, match="m² above 0"):
        cfdpipe.estimate(CAP).extremes(area)


def test_another_reynolds_number_and_rough_ground_are_told():
    told = " ".join(cfdpipe.estimate(CAP | {"wind": {"speed": 1, "z0": 0.3}}).cautions)
    assert "this dome has 2.7e+06" in told and "over H / 100" in told


def test_the_command_prints_and_writes_what_python_gives(tmp_path, capsys):
    (file := tmp_path / "my dome.yaml").write_text(json.dumps(CAP))
    found = cfdpipe.estimate(file)
    assert main(["estimate", str(file), "--json", "--out", str(tmp_path / "out")]) == 0
    assert json.loads(capsys.readouterr().out) == found.summary
    written = pd.read_csv(tmp_path / "out/surface.csv")
    pd.testing.assert_frame_equal(written, found.surface, atol=1e-5, check_dtype=False)
    assert main(["estimate", str(file)]) == 0
    printed = capsys.readouterr().out
    assert f"uplift    {found.summary['uplift']:+.2f} +/- " in printed
    (crown,) = [line.split() for line in printed.splitlines() if line.startswith("crown")]
    assert crown[-3] == f"{found.extremes(10)['crown']['min']:+.2f}" and "lowest, 10 m2" in printed
    file.write_text(json.dumps(CAP | {"rise": 1}))
    assert main(["estimate", str(file)]) == 2
    assert f"`cfdpipe run '{file}'`" in capsys.readouterr().err


@pytest.mark.parametrize("size", [0, 100, 5000, -100])
def test_a_damaged_atlas_gets_one_message(tmp_path, size):
    (file := tmp_path / "cut.npz").write_bytes((HOME / "spherical.npz").read_bytes()[:size])
    with pytest.raises(cfdpipe.InputError, match="not a whole atlas"):
        cfdpipe.estimate(CAP, atlas=file)


@pytest.mark.parametrize("seed", range(6))
def test_no_onion_shows_more_pressure_than_its_wind_can_give(seed):
    draw = np.random.default_rng(seed).uniform
    rise, drum, terrain = 40 * draw(1.5, 2.3), 40 * draw(0, 1), [0.0002, 0.04][seed % 2]
    keys = {"shape": "onion", "span": 40, "rise": rise, "bulge": draw(1, 1.5), "drum_height": drum}
    found = cfdpipe.estimate(keys | {"wind": {"z0": terrain * (rise + drum)}})
    summary, top = found.summary, [[-0.8, 0, rise + drum - 0.1]]
    shown = found.surface["cp"], found.meridian["cp"], found.cp_at(top), [summary["cp_max"]]
    assert np.concatenate(shown).max() <= HIGHEST_CP * stagnation_cp(terrain)
    assert summary["patch_extremes"][0]["uncertainty"]["crown"]["max"] < 0.5
    assert not any("physical" in caution for caution in found.cautions)


def test_a_squat_onion_is_warned_of_with_the_published_errors():
    squat, slender = (
        " ".join(cfdpipe.estimate({"shape": "onion", "span": 20, "rise": rise}).cautions)
        for rise in (22.7, 22.9)
    )
    assert "Solve this onion" in squat and "Solve this onion" not in slender
    tests = pd.read_csv(shipped("results/published/atlas/onion.tests.csv"))
    worst = (
        tests[tests["rise / span"] < 0.95 * tests["bulge"]][["Error of B", "Uplift off by (%)"]]
        .abs()
        .max()
    )
    assert "B can be {:.1f} off, and the uplift {:.0f}%".format(*worst) in squat
