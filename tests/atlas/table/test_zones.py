"""The zones' loads against exact ones, and the interpolation between rows."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path as Polygon

from cfdpipe.atlas.family import Family
from cfdpipe.atlas.table.grid import Grid
from cfdpipe.atlas.table.zones import ZONES, ZonedDome
from cfdpipe.report.onion_table.sketch import drawn_dome, zones_sketch
from cfdpipe.studies.atlas.plan import AtlasPlan

ONIONS = AtlasPlan().families["onion"]
DOME = ZonedDome.at(ONIONS, {"rise": 1.2, "bulge": 1.3, "drum_height": 0.5})


def loads(*zones):
    return DOME.levers @ np.isin(ZONES, zones)


def test_a_uniform_pressure_only_presses_on_the_footprint():
    assert DOME.cover.sum(axis=0) == pytest.approx(1)
    assert loads(*ZONES) == pytest.approx([0, -1, 0, 0, 0], abs=2e-3)


def test_a_zone_of_the_drum_gives_the_force_on_its_chord_at_half_its_height():
    drag = 0.5 * np.sin(np.radians(45)) / DOME.outline.frontal_area
    assert loads("W1") == pytest.approx([drag, 0, drag * 0.25 / 1.7, 0, 0], abs=1e-4)


def test_pressure_under_the_bulge_lifts_the_overhang():
    assert loads("W2", "S2", "L2")[1] == pytest.approx(1.3**2 - 1, abs=5e-3)


def test_the_domes_moment_has_that_of_the_vertical_forces():
    """The windward quarter's sides and floor would close it, and a closed body has no load."""
    r, z = DOME.outline.points[1:].T - [[0], [0.5]]
    width = 2 * np.sin(np.radians(45))
    moment = width * (np.trapezoid(r * z, z) - 0.5**3 / 3)
    expected = [width / 2, moment / (DOME.dome_area * 1.2)]
    assert loads("W2", "W3", "W4")[3:] == pytest.approx(expected, abs=2e-3)


def test_interpolation_is_linear_in_each_key():
    grid, random = Grid.of(ONIONS), np.random.default_rng(0)
    products = [np.prod(list(row.values())) for row in grid.rows]
    for shares in random.random((20, 4)):
        values = ONIONS.values(shares)
        assert grid.weights(values) @ products == pytest.approx(np.prod(list(values.values())[:3]))


def test_the_rows_of_a_narrow_range_stay_in_it():
    family = Family(dome={"shape": "onion"}, vary={"rise": (1.013, 1.05)})
    assert Grid.of(family).stops == {"rise": [1.013, 1.02, 1.03, 1.04, 1.05]}


def test_the_sketch_shows_each_zone_over_its_own_panels_and_is_the_manuals():
    svg, (dome, scale) = zones_sketch(ONIONS), drawn_dome(ONIONS)
    seen = scale * dome.panels.points.reshape(-1, 3)[:, [0, 2]] * (1, -1)
    for zone, areas in zip(ZONES, dome.areas, strict=True):
        points = ElementTree.fromstring(svg).find(f"{{*}}polygon[@class='{zone}']").get("points")
        shape = Polygon(np.array([pair.split(",") for pair in points.split()], float))
        assert np.average(shape.contains_points(seen), weights=areas) > 0.9, zone
    assert (Path(__file__).parents[3] / "docs/onion-zones.svg").read_text(encoding="utf-8") == svg
