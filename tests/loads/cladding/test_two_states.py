from pathlib import Path

import numpy as np
from pytest import approx

from cfdpipe.geometry.dome import make_dome
from cfdpipe.loads.cladding.estimate import estimate_cladding
from cfdpipe.loads.cladding.spec import CladdingKeys
from cfdpipe.loads.design import Design
from cfdpipe.loads.sources.patterns import cfd_source
from tests.pressure.stored import store


def test_each_place_takes_the_worse_of_two_steady_states(tmp_path):
    store(tmp_path / "second_state", 12, lambda at: np.where(at[:, 2] > 5, -0.5, -1.5))
    other = {"status": "converged", "rms": 1.0}
    run = store(tmp_path, 12, lambda at: np.where(at[:, 2] > 5, -2.0, -1.0), second_state=other)
    dome = make_dome("d", {"shape": "spherical", "span": 20, "rise": 10}, Path("d.yaml"))
    sets, design = [cfd_source({None: run}, "run", dome)], Design(1, 1, 1, (0.0,))
    found = estimate_cladding(CladdingKeys(), dome, sets, design, 1, [], None)
    suction, z = found.peaks[1], found.centres[:, 2]
    assert suction[z > 7] == approx(-2.0) and suction[z < 3] == approx(-1.5)
