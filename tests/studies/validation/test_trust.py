import numpy as np
import pytest

from cfdpipe.studies.validation.trust import _suction
from cfdpipe.validation.measured_set import Part


@pytest.mark.parametrize(
    ("ours", "measured", "verdict"),
    [
        ([-0.9, -0.4, -0.4], [-0.9, -0.7, -0.7], "mean suction 0.20 too weak; peak matches"),
        ([-1.0, -0.2], [-0.9, -0.7], "mean suction 0.20 too weak; peak 0.10 too strong"),
        ([-0.6, -0.6], [-0.9, -0.7], "0.30 too weak"),
        ([-0.9, 0.9], [-0.9, 0.5], "matches"),  # too much pressure is no lack of suction
        ([0.5, 0.9], [0.5, 0.7], "matches"),
    ],
)
def test_a_matching_peak_does_not_hide_weak_suction_behind_it(ours, measured, verdict):
    assert _suction(Part("wake", "the lee", np.array(ours), np.array(measured))) == verdict
