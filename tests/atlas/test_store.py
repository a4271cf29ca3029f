"""Atlases that users made with a release still open.

That release's own code wrote bulbs.npz, from seven of its onions, and estimate.json from that.
"""

import json
from pathlib import Path

import pytest

import cfdpipe
from cfdpipe.atlas.estimate import CAUTIONS

RELEASE = Path(__file__).parent / "release-4727133"


def test_an_atlas_of_the_last_release_gives_the_estimate_that_it_gave():
    then, atlas = json.loads((RELEASE / "estimate.json").read_text()), RELEASE / "bulbs.npz"
    pointed = cfdpipe.estimate(then["dome"] | {"tip_radius": 0}, atlas=atlas)
    for key, value in then["summary"].items():
        assert pointed.summary[key] == pytest.approx(value, abs=1e-6), key
    with_tip = cfdpipe.estimate(then["dome"], atlas=atlas)
    assert with_tip.summary["drag"] == pytest.approx(then["summary"]["drag"], rel=0.01)
    assert CAUTIONS["point"] in with_tip.cautions
