"""The sketch shows the patches and the regions where the results take them."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path as Polygon

from cfdpipe.pressure.places import PATCHES, patch_points
from cfdpipe.pressure.regions import region_masks
from cfdpipe.report import sketch

DOCS = Path(__file__).parents[2] / "docs"


def covered(svg, name, points):
    shapes = ElementTree.fromstring(svg).findall(f"{{*}}polygon[@class='{name}']")
    corners = ([pair.split(",") for pair in shape.get("points").split()] for shape in shapes)
    return np.any([Polygon(np.array(own, float)).contains_points(points) for own in corners], 0)


@pytest.mark.parametrize(
    ("view", "project", "lowest"),
    [
        (sketch.side_view, sketch.from_the_side, sketch.FOOT),
        (sketch.plan_view, sketch.from_above, 0),
    ],
)
def test_each_region_is_drawn_over_its_own_points(view, project, lowest):
    random = np.random.default_rng(0)
    points = sketch.on_dome(random.uniform(lowest, 90, 4000), random.uniform(-180, 180, 4000))
    svg, seen = view(), project(points)
    for name, mask in region_masks(points, sketch.DRUM, 2 * sketch.RADIUS).items():
        drawn = covered(svg, name, seen)
        # From the side, the points next to the meridian lie on the drawing's very edge.
        assert drawn[mask].mean() > 0.85 and drawn[~mask].mean() < 0.005, name


@pytest.mark.parametrize("name", PATCHES)
def test_each_patch_is_drawn_over_the_points_of_its_mean(name):
    points, _ = patch_points(lambda theta: sketch.on_dome(np.linspace(0, 90, 91), theta), name)
    svg = sketch.plan_view()
    for other in PATCHES:
        share = covered(svg, other, sketch.from_above(points)).mean()
        assert share == pytest.approx(float(other == name), abs=0.05)


@pytest.mark.parametrize(("name", "view"), [("side", sketch.side_view), ("plan", sketch.plan_view)])
def test_the_manual_has_todays_sketch(name, view):
    stored = (DOCS / f"sketch-{name}.svg").read_text(encoding="utf-8")
    assert stored == view(), "Run python scripts/manual_sketch.py"
