import numpy as np
import pytest

from benchmarks.common import TEMPLATES
from cfdpipe.errors import MeshError
from cfdpipe.foam.polymesh import write_polymesh
from cfdpipe.mesh.faces import connect
from cfdpipe.meshers.quality import check_mesh


def write_column(case, heights, shear=0.0):
    """Cells on a unit square, with their corners at `heights`; the top is moved by `shear`."""
    points = np.array([[x, y, z] for z in heights for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
    points[-4:, 0] += shear
    cells = 4 * np.arange(len(heights) - 1)[:, None] + np.arange(8)
    write_polymesh(connect(points, cells, lambda faces: {"dome": faces[:, 0] >= 0}), case)


def test_thin_wall_cells_pass_and_their_aspect_ratio_is_recorded(tmp_path):
    write_column(tmp_path, [0, 1e-5, 3e-5, 1])
    assert check_mesh(tmp_path, TEMPLATES)["max_aspect_ratio"] == pytest.approx(1e5, rel=1e-3)


@pytest.mark.parametrize(
    ("heights", "shear", "fault"),
    [([0, 1e-5, 1, 0.5], 0, "negative cell volume"), ([0, 1e-5, 1, 2], 40, "skewness")],
)
def test_thin_wall_cells_excuse_no_other_fault(heights, shear, fault, tmp_path):
    write_column(tmp_path, heights, shear)
    with pytest.raises(MeshError, match=fault) as refusal:
        check_mesh(tmp_path, TEMPLATES)
    assert "aspect" not in str(refusal.value)
