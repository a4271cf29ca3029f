"""Atlases and the tips of pointed domes, and the runs that earlier atlases marked."""

from dataclasses import replace

import numpy as np
import pytest

import cfdpipe
from cfdpipe.atlas.build import build_atlas
from cfdpipe.atlas.estimate import CAUTIONS
from cfdpipe.atlas.family import Family
from cfdpipe.atlas.panels import DRUM_ROWS
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.studies.atlas.plan import AtlasPlan
from tests.atlas.made_up import made_up_atlas
from tests.pressure.stored import RADIUS, potential, store

RUNS = {"span": 25, "reynolds": 5e7, "grid": "medium"}
RISE = {"rise": (0.6, 1.0)}
OWN_SHAPE = """
from cfdpipe import Shape

class Spike(Shape):
    name = "spike"
    tip_radius: float
    finial: bool = True

    def meridian(self, t):
        return [(self.span / 2 * (1 - t), self.rise * t**self.tip_radius)]
"""


def cones(folder, method=3, dome=None, vary=RISE):
    family = Family(dome={"shape": "conical"} | (dome or {}), vary=vary)
    return made_up_atlas("own", family, folder, method=method, **RUNS)


def estimate(folder, atlas, **keys):
    atlas.write(folder / "own.npz")
    dome = {"shape": "conical", "span": 40, "rise": 32}
    return cfdpipe.estimate(dome | keys, atlas=folder / "own.npz")


@pytest.mark.parametrize(
    ("method", "dome", "covered", "refused"),
    [
        (2, {}, [None, 0, 0.8], [0.2]),
        (3, {}, [None, 0.8], [0, 0.4]),
        (3, {"tip_radius": 0.03}, [1.2], [None, 0, 0.5]),
        (3, {"tip_radius": 0}, [0], [None]),
    ],
)
def test_an_atlas_answers_for_the_tips_that_it_has(tmp_path, method, dome, covered, refused):
    atlas = cones(tmp_path, method, dome)
    for tip in covered:
        told = estimate(tmp_path, atlas, tip_radius=tip).cautions
        assert told.count(CAUTIONS["point"]) == (method < 3) and max(map(len, told)) < 95
    for tip in refused:
        with pytest.raises(cfdpipe.OutOfRangeError, match="has a tip_radius of"):
            estimate(tmp_path, atlas, tip_radius=tip)


def test_a_rounded_dome_is_told_nothing_of_points(tmp_path):
    atlas = cones(tmp_path, 2, {"shape": "ellipsoid"})
    assert CAUTIONS["point"] not in estimate(tmp_path, atlas, shape="ellipsoid").cautions


def test_a_tip_that_varies_is_in_spans(tmp_path):
    atlas = cones(tmp_path, vary=RISE | {"tip_radius": (0.005, 0.03)})
    for tip, share in ((None, 0.02), (1.0, 0.025)):
        values = estimate(tmp_path, atlas, tip_radius=tip).summary["provenance"]["values"]
        assert values["tip_radius"] == pytest.approx(share)
    with pytest.raises(cfdpipe.OutOfRangeError, match="tip_radius from 0.005 to 0.03"):
        estimate(tmp_path, atlas, tip_radius=0)
    plan, config = AtlasPlan(families={"own": atlas.family}), tmp_path / "config.yaml"
    assert plan.run_named("atlas.own.0.8_0.02_0.001", config).base["tip_radius"] == 0.5
    with pytest.raises(cfdpipe.InputError, match="it is in spans"):
        plan.run_named("atlas.own.0.8_0.25_0.001", config)
    with pytest.raises(cfdpipe.InputError, match="tip_radius is not a number"):
        cones(tmp_path, dome={"tip_radius": "25 cm"})


@pytest.mark.parametrize("method", [2, 3])
def test_a_shapes_own_keys_of_those_names_stay_its_own(tmp_path, monkeypatch, method):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shapes").mkdir()
    (tmp_path / "shapes/spike.py").write_text(OWN_SHAPE)
    atlas = cones(tmp_path, method, {"shape": "spike"}, RISE | {"tip_radius": (1, 1.2)})
    found = estimate(tmp_path, atlas, shape="spike", tip_radius=1.1)
    assert found.summary["provenance"]["values"]["tip_radius"] == 1.1
    assert (CAUTIONS["point"] in found.cautions) == (method < 3)


def test_runs_that_are_marked_are_judged_by_their_panels(tmp_path):
    atlas = cones(tmp_path, 2, {"drum_height": 0.5})
    spots = [(-5, -6.5), (-1, 1.5), (DRUM_ROWS, -4), (-5, -10), (-5, 1.5), (DRUM_ROWS + 5, -4)]
    cp = np.zeros_like(atlas.cp[: len(spots)])
    for field, (row, value) in zip(cp, spots, strict=True):
        field[row, 20] = value
    about = atlas.about | {"runs": [atlas.about["runs"][0] | {"physical": False}] * len(spots)}
    assert replace(atlas, about=about, cp=cp).physical == [True] * 3 + [False] * 3


def test_an_estimates_bars_cover_its_runs_second_states(tmp_path):
    family = Family(dome={"shape": "ellipsoid"}, vary={"rise": (0.49, 0.51)}, terrain=(0.01, 0.01))
    results = []
    for share in (0.49, 0.5, 0.505, 0.51):
        folder = tmp_path / str(share) / "draft"
        other = store(folder / "second_state", 6, lambda p: potential(p) + 0.5, B=-0.75).summary
        other = other.as_dict()
        made = {"file": "dome.yaml", "wind": {"z0": 0.2 * share}, "numerics": "", "versions": {}}
        made["dome"] = family.keys({"rise": share}, 2 * RADIUS)
        keys = {"provenance": other["provenance"] | made | {"grid": "draft"}, "reynolds": 5e7}
        state = {key: other[key] for key in (*QUANTITIES, "status")} | {"rms": 0.5}
        results.append(store(folder, 6, second_state=state, **keys))
    atlas = build_atlas("own", family, results)
    summary = estimate(tmp_path, atlas, shape="ellipsoid", rise=20, wind={"z0": 0.2}).summary
    crown = summary["patch_extremes"][0]["uncertainty"]["crown"]["min"]
    assert (summary["uncertainty"]["B"], crown) == pytest.approx((0.5, 0.5), abs=0.03)
