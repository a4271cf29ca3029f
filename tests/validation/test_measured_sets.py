"""The comparisons with the wind-tunnel tests, on made-up files in their format."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.plans import ellipsoid_cp
from cfdpipe.reference.tables import reference_table
from cfdpipe.validation import box, cylinders, hill, sphere, spheroid


def written(file, header, *columns):
    np.savetxt(file, np.column_stack(columns), delimiter=",", header=header, comments="")
    return file


def test_positions_run_up_the_front_along_the_roof_and_down_the_back():
    half, top = box.LENGTH / 2, box.HEIGHT
    points = box.section_points(np.array([0.01, top + 0.02, top + 2 * half + 0.03]), -0.03)
    expected = [[-half, -0.03, 0.01], [0.02 - half, -0.03, top], [half, -0.03, top - 0.03]]
    assert points == pytest.approx(np.array(expected))
    assert box.edge_distance(points) == pytest.approx([box.WIDTH / 2 - 0.03] * 3)


@given(st.floats(0, 2 * box.HEIGHT + box.LENGTH), st.sampled_from(box.SECTIONS))
def test_every_tap_lies_on_exactly_one_face(position, y):
    points = np.vstack(
        [box.section_points(np.array([position]), y), box.side_points(np.array([position]))]
    )
    gaps = np.sort([box.LENGTH / 2, box.WIDTH / 2, box.HEIGHT] - np.abs(points), axis=1)
    assert gaps[:, 0] == pytest.approx(0, abs=1e-12)
    assert (gaps[:, 1] > 0.0004).all()


def test_taps_near_an_edge_are_scored_apart(tmp_path):
    header = "Position (m),Mean Cp,RMS Cp,Max Cp,Min Cp"
    position, others = [0.02, 0.041, 0.1], np.full((3, 3), 9)
    # Made to match Cp = 10 x, but for the second tap of each section, just behind the eave.
    exact = 10 * np.array([0, 0.0014, 0.0604]) - 5 * box.LENGTH
    section = written(tmp_path / "y.csv", header, position, exact - [0, 0.5, 0], others)
    side = written(
        tmp_path / "z.csv", header, position, 10 * np.array(position) - 5 * box.LENGTH, others
    )
    found = box.compare([section] * 3 + [side], lambda points: 10 * points[:, 0])
    away, near = (part.scores for part in found.parts)
    assert (away.count, near.count) == (7, 5)  # the third section runs 2 mm from the side
    assert away.max_error < 1e-3
    assert near.bias == pytest.approx(0.5 * 3 / 5, abs=1e-3)
    assert [finding.found for finding in found.findings] == [
        "0.00 RMS; within 0.1 or 20% at 7 of 7 (100%)",
        "0.39 RMS; within 0.1 or 20% at 2 of 5 (40%)",
    ]


def cylinder_curve(theta, strength, stall):
    """Potential flow for a strength of 4, level behind the angle `stall`."""
    return 1 - strength * np.sin(np.radians(np.minimum(theta, stall))) ** 2


@pytest.mark.parametrize(("strength", "outside"), [(3.3, 0), (2.0, 0.5), (4.0, 0.5)])
def test_a_run_is_scored_by_its_distance_from_the_band(tmp_path, strength, outside):
    files = []
    for first, own, stall in ((0, 3.5, 130), (0, 3.2, 125), (20, 2.5, 120)):
        theta = np.arange(first, 181.0, 5)
        curve = cylinder_curve(theta, own, stall)
        files.append(written(tmp_path / f"{own}.csv", "Theta, Cp", theta, curve))

    def cp_at(points):
        assert np.hypot(points[:, 0], points[:, 1]) == pytest.approx(1)
        assert points[:, 2] == pytest.approx(10)
        return cylinder_curve(np.degrees(np.arctan2(points[:, 1], -points[:, 0])), strength, 125)

    found = cylinders.compare(files, cp_at)
    front, wake = found.parts
    assert "120°" in front.name
    assert (front.scores.count, wake.scores.count) == (25, 12)
    assert front.scores.max_error == pytest.approx(outside)
    distance, suction, *_ = (finding.found for finding in found.findings)
    assert distance.startswith(f"at most {outside:.2f} outside it")
    assert distance.endswith("at 25 of 25 angles") == (not outside)
    assert suction == f"Cp {1 - strength:.2f}, against -1.50 to -2.50"


@pytest.mark.parametrize("scale", [1.0, 0.5])
def test_the_hill_is_scored_on_its_shape_alone(scale):
    table = reference_table("faith_hill_centreline")

    def cp_at(points):
        x, z = points[:, 0], points[:, 2]
        assert z == pytest.approx(0.0762 * (1 + np.cos(np.pi * x / 0.2286)))
        return scale * np.interp(x, table["x"], table["cp"]) + 0.4

    found = hill.compare([], cp_at)
    assert found.parts[0].scores.rms == pytest.approx((1 - scale) * table["cp"].std())
    offset = 0.4 - (1 - scale) * table["cp"].mean()
    assert found.findings[0].found == (
        f"{(1 - scale) * table['cp'].std():.2f} RMS, once an offset of {offset:+.2f} is removed"
    )


def test_a_rings_drag_is_exact():
    theta = np.linspace(0, 180, 181)
    assert cylinders.drag(theta, cylinder_curve(theta, 4, 180)) == pytest.approx(0, abs=1e-9)
    assert cylinders.drag(theta, np.where(theta < 90, 1.0, 0)) == pytest.approx(1, abs=0.005)
    phi = np.tile(theta, 2)
    share = np.repeat([0.2, 0.6], 181)
    assert spheroid.cross_force(share, phi, np.where(phi < 90, 1.0, 0)) == pytest.approx(1, 0.005)


@pytest.mark.parametrize(("test", "incidence"), [("onera_f1", 30), ("goettingen", 29.7)])
def test_the_spheroids_windward_taps_are_near_potential_flow(test, incidence):
    """So the taps stand on the right side and the right end."""
    half_axes = np.array([spheroid.LENGTH, spheroid.SPAN, spheroid.SPAN]) / 2
    found = spheroid.compare(test, [], lambda points: ellipsoid_cp(points, half_axes, incidence))
    whole, lee = found.parts
    taps = spheroid.taps_of(test)
    windward = (taps["phi"] < 65) & (taps["x_over_l"] < 0.4)  # further back, the wake acts on them
    assert (whole.scores.count, lee.scores.count, len(found.overlays)) == (95, 35, 5)
    assert whole.ours[windward] == pytest.approx(whole.measured[windward], abs=0.08)
    assert lee.scores.rms > 0.15


def test_the_sphere_is_run_at_measured_points():
    table = reference_table(sphere.TABLE)
    assert set(sphere.REYNOLDS) <= set(table["reynolds"])
    wind = sphere.wind(6e6)
    assert wind["speed"] * sphere.SPAN / wind["viscosity"] == pytest.approx(6e6)
    assert sphere.measured_drag(6e6) == pytest.approx(0.188)
    assert sphere.steepest_fall(np.array([1, 2, 200.0]), np.array([1, 0.8, 0.1])) == (1, 2)
