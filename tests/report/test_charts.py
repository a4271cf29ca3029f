from io import BytesIO

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread

from cfdpipe.report.charts import COLOURS, Band, Panel, Series, Shade, chart, to_png

BAD_MATH = r"$\frac{$ گنبد"


def shows(png, colour):
    pixels = imread(BytesIO(png))[..., :3]
    return bool((np.abs(pixels - to_rgb(colour)).max(axis=-1) < 0.01).any())


def test_series_can_share_a_colour():
    series = [Series("a", [0, 1], [0, 1], colour=2), Series("b", [0], [1], "points", [0.1], 2)]
    png = chart([Panel("", "", "", series)])
    assert [shows(png, colour) for colour in COLOURS[:3]] == [False, False, True]


def test_text_is_not_mathtext_and_output_repeats():
    series = [Series(BAD_MATH, [1, 100], [1, 100], "dashed")]
    panels = [Panel(BAD_MATH, BAD_MATH, BAD_MATH, series, logy=True)]
    assert chart(panels) == chart(panels)


def test_any_figure_keeps_its_dollar_signs():
    figure = Figure(figsize=(2, 1))
    figure.suptitle(BAD_MATH)
    assert imread(BytesIO(to_png(figure))).shape[:2] == (100, 200)


def test_shades_and_bands_are_tinted():
    def tinted(shades, index):
        png = chart([Panel("", "", "", [Series("", [0, 2], [0, 2], "joined")], shades=shades)])
        return shows(png, tuple(0.8 + 0.2 * np.array(to_rgb(COLOURS[index]))))

    assert not tinted([], 1)
    assert tinted([Shade("range", 0.5, 1, 1)], 1)
    assert tinted([Band("band", [0, 2], [0, 1], [1, 2], 1)], 1)


@pytest.mark.parametrize("y", [[-1, 1], [-0.00021, -0.0002], [-95000, 0], [1e-9, 1], [0.2, 0.3]])
def test_no_text_is_cut_off(y):
    panel = Panel("Title", "x", "y", [Series("a", [0, 100000], y)], logy=y[0] > 0)
    pixels = imread(BytesIO(chart([panel] * 2)))
    assert (pixels[[0, -1]] == 1).all() and (pixels[:, [0, -1]] == 1).all()
