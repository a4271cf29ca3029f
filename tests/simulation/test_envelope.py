import pytest

from benchmarks.common import problem_of
from cfdpipe.report.scenes.directions import direction_blocks
from cfdpipe.simulation.directions import Bearing
from cfdpipe.simulation.envelope import Envelope
from tests.pressure.stored import RADIUS, store


@pytest.mark.parametrize("status", ["converged", "unconverged"])
def test_the_report_names_an_unconverged_run_behind_a_directions_bars(tmp_path, status):
    store(tmp_path / "coarse", 8, status=status)
    runs = {Bearing(0, 0, False, {}, "cap"): store(tmp_path / "medium", 12, frontal_area=1)}
    dome = problem_of({"shape": "spherical", "span": 2 * RADIUS, "rise": RADIUS}).dome
    blocks = direction_blocks({"SST": Envelope(dome, runs, {}).write(tmp_path)})
    assert ("cap on the coarser grid" in str(blocks)) == (status == "unconverged")
