"""`cfdpipe explore` and the data that it writes, without a browser."""

import math
import random
import re

import numpy as np
import pytest

from cfdpipe.atlas.family import Family
from cfdpipe.atlas.store import shipped_atlases
from cfdpipe.cli.main import main
from cfdpipe.report.explorer.shapes import MOST_OUTLINES, Shapes
from cfdpipe.report.explorer.steps import stops
from tests.report.explorer.own_atlases import own_file, write_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"))


def test_an_atlas_finds_its_shapes_in_its_study(study, tmp_path, capsys):
    out = tmp_path / "pages/own.html"
    assert main(["explore", "--atlas", str(own_file(study, 0)), "--out", str(out)]) == 0
    assert capsys.readouterr().out == f"{out}\n"
    assert re.findall(r'<option value="\d">(\w+)<', out.read_text(encoding="utf-8")) == ["lantern"]


def test_bad_arguments_get_one_message_and_lose_nothing(study, tmp_path, capsys):
    moved, out = tmp_path / "moved.npz", tmp_path / "page.html"
    moved.write_bytes(own_file(study, 0).read_bytes())
    out.write_text("earlier")
    for words, message in [
        (["--atlas", moved, "--out", out], "Run this in the study that made it"),
        (["--atlas", tmp_path / "missing.npz", "--out", out], "no such atlas"),
        (["--atlas", out, "--out", out], "not a whole atlas"),
        (["--out", moved], "End --out in .html"),
    ]:
        assert main(["explore", *map(str, words)]) == 2
        assert message in capsys.readouterr().err
    assert out.read_text() == "earlier" and moved.read_bytes() == own_file(study, 0).read_bytes()


def test_the_shipped_families_hold_at_any_span_and_drum(tmp_path):
    shapes = [Shapes(atlas, tmp_path) for atlas in shipped_atlases()]
    assert shapes and all(each.any_span and each.drum_stops for each in shapes)


@pytest.mark.parametrize("seed", range(8))
def test_stops_rise_from_end_to_end_within_their_number(seed):
    draw, vary = random.Random(seed), {}
    for key in ["rise", "a", "b", "c"][: 1 + seed % 4]:
        size, low = 10 ** draw.uniform(-4, 3), draw.uniform(-1, 2)
        vary[key] = low * size, (low + draw.uniform(0.1, 2)) * size
    chosen = stops(Family(dome={}, vary=vary).axes[:-1], MOST_OUTLINES)
    assert math.prod(map(len, chosen.values())) <= MOST_OUTLINES
    for key, values in chosen.items():
        assert (values[0], values[-1]) == vary[key] and len(values) > 2
        assert (np.diff(values) > 0).all()
