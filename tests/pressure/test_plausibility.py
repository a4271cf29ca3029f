from pathlib import Path

import numpy as np
import pytest

from cfdpipe.files.output import write_csv
from cfdpipe.pressure.plausibility import faults_in, stagnation_cp, unphysical
from cfdpipe.pressure.result import read_result
from cfdpipe.records.summary import Summary
from cfdpipe.wind.inflow import resolve_inflow
from cfdpipe.wind.spec import Wind
from cfdpipe.wind.turbulence import Turbulence
from tests.pressure.stored import RADIUS, made_up_summary, store


def verdict(figures):
    return unphysical(Summary(**made_up_summary(**figures)))


@pytest.mark.parametrize(("lowest", "highest"), [(-1.25, 1.0), (-3.0, 1.04), (0.0, 0.0)])
def test_potential_flow_round_spheres_and_cylinders_is_possible(lowest, highest):
    assert verdict({"cp_min": lowest, "cp_max": highest}) is None


def test_an_empty_domain_has_no_pressure_to_judge():
    facts = ("status", "iterations", "retried", "cells", "mesh", "provenance")
    assert unphysical(Summary(**{key: made_up_summary()[key] for key in facts})) is None


def test_the_sentence_names_each_fault_with_its_value():
    suction = verdict({"cp_min": -4.1, "cp_max": 0.9})
    pressure = verdict({"cp_min": -1.0, "cp_max": 1.39})
    both = verdict({"cp_min": -4.1, "cp_max": 1.39})
    assert "-4.10" in suction and "stagnation" not in suction
    assert "1.39" in pressure and "potential" not in pressure
    assert "-4.10" in both and "1.39" in both


@pytest.mark.parametrize(
    ("region", "lowest", "possible"),
    [("crown", 1 - (2 * 1.4) ** 2, True), ("crown", -8.5, False), ("flanks", -3.5, False)],
)
def test_only_a_spire_in_the_crowns_faster_wind_passes_the_cylinder(region, lowest, possible):
    summary = {"cp_min": lowest, "extremes": {region: {"min": lowest, "max": 0.0}}}
    assert (verdict(summary) is None) == possible


@pytest.mark.parametrize("value", [1.6, -9.0])
@pytest.mark.parametrize("old", [False, True])
def test_faces_at_a_sharp_rim_are_not_judged_but_the_next_are(tmp_path, value, old):
    outline = [(RADIUS, z) for z in range(6)] + [(r, 6 - r / RADIUS) for r in range(9, -1, -1)]
    for lowest, possible in ((4, True), (3, False)):

        def cp(points, lowest=lowest):
            return np.where((points[:, 2] > lowest) & (points[:, 2] < 5), value, 0.0)

        result = store(tmp_path, np.array(outline, float), cp, drum=5, old=old)
        assert (unphysical(result.summary) is None) == possible
    (tmp_path / "surface.vtu").unlink()
    assert f"{value:.2f}" in unphysical(read_result(tmp_path).summary)


@pytest.mark.parametrize(("z0", "possible"), [(0.1, True), (None, False)])
def test_a_finial_may_take_the_pressure_of_the_faster_wind_that_it_reaches(tmp_path, z0, possible):
    def cp(points):
        return (np.log1p(points[:, 2] / 0.1) / np.log1p(5 / 0.1)) ** 2

    outline = np.array([(RADIUS, 0), (5, 2.5), *((0.2, z) for z in range(5, 12)), (0, 11)])
    made = {"dome": {}, "ground_roughness": z0}
    summary = store(tmp_path, outline, cp, apex=5.5, made=made).summary
    assert summary.cp_max > 1.3 and (unphysical(summary) is None) == possible


DRUM_AND_CONE = np.array(
    [(RADIUS, z) for z in range(6)] + [(r, 6 - r / RADIUS) for r in range(9, -1, -1)], float
)


def band(lowest, value, elsewhere=0.5):
    """A field with this value on the drum's ring of faces that begins at this height."""
    return lambda at: np.where((at[:, 2] > lowest) & (at[:, 2] < lowest + 1), value, elsewhere)


@pytest.mark.parametrize("old", [False, True])
def test_a_stored_overshoot_is_not_shown_but_stays_in_the_forces(tmp_path, old):
    store(tmp_path, DRUM_AND_CONE, band(4, 1.6), drum=5, old=old)
    write_csv(tmp_path / "meridian.csv", {"alpha": [0, 1], "cp": [0.4, 1.6]})
    result = read_result(tmp_path)
    highest = [
        result.summary.cp_max,
        result.extremes["drum"]["max"],
        result.extremes_over(1.0)["drum"]["max"],
        result.cp_at(result.surface.centres).max(),
        result.meridian.max(),
    ]
    assert highest == pytest.approx([0.5] * 5)
    assert result.surface.cp.max() == result.solved_cp.max() == 1.6


@pytest.mark.parametrize("value", [0.99, -9.0])
def test_a_possible_pressure_and_any_suction_at_an_edge_are_shown(tmp_path, value):
    result = store(tmp_path, DRUM_AND_CONE, band(4, value), drum=5)
    assert value in result.skin[1] and value in result.extremes["drum"].values()


@pytest.mark.parametrize(("value", "bound"), [(1.6, 1.1), (-4.0, -3.0)])
def test_a_fault_has_its_region_bound_and_area(tmp_path, value, bound):
    (fault,) = faults_in(store(tmp_path, DRUM_AND_CONE, band(2, value), drum=5).summary)
    ring, cone = 2 * np.pi * RADIUS, np.pi * RADIUS * np.hypot(RADIUS, 1)
    assert (fault.region, fault.value, fault.is_suction) == ("drum", value, value < 0)
    assert fault.bound == pytest.approx(bound, abs=1e-3)
    assert (fault.area, fault.share) == pytest.approx((ring, ring / (5 * ring + cone)), rel=0.01)
    (tmp_path / "surface.vtu").unlink()
    assert faults_in(read_result(tmp_path).summary)[0].area is None


@pytest.mark.parametrize("terrain", [0.0002, 0.005, 0.04])
def test_the_stagnation_cp_is_the_mean_square_speed_of_the_gusty_wind(terrain):
    inflow = resolve_inflow(Wind(profile="log", z0=terrain * 20), 20, 20, Path())
    gusts = np.random.default_rng(0).normal(size=(200_000, 3)) * Turbulence(inflow).sigmas
    squares = ((gusts / inflow.u_ref + [1, 0, 0]) ** 2).sum(axis=1)
    assert stagnation_cp(terrain) == pytest.approx(squares.mean(), abs=0.003)
