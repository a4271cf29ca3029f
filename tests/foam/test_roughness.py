import numpy as np
import pytest

from benchmarks import common
from cfdpipe.errors import InputError
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.studies.plans import HEMISPHERE
from cfdpipe.studies.verification.flat_wall import solve_flat_wall


@pytest.mark.parametrize("roughness", [0.001, 0.016])
def test_a_flat_wall_follows_the_rough_wall_law(roughness, tmp_path):
    layer = solve_flat_wall("kOmegaSST", roughness, tmp_path, common.TEMPLATES)
    assert len(layer.heights) >= 3
    assert layer.speeds == pytest.approx(np.log(layer.heights) / 0.41 + 8.5, rel=0.04)


def test_a_template_that_would_drop_the_roughness_is_refused(tmp_path):
    problem = common.problem_of(HEMISPHERE | {"roughness": 0.003})
    common.mesh(problem, 0.25, tmp_path)
    (tmp_path / "templates/0").mkdir(parents=True)
    text = (common.TEMPLATES / "0/nut").read_text()
    (tmp_path / "templates/0/nut").write_text(text.replace("if roughness", "if false"))
    folders = (tmp_path / name for name in ("case", "mesh", "templates"))
    with pytest.raises(InputError, match="0/nut.*leaves out the dome's roughness"):
        Case(*folders, "kOmegaSST", problem.inflow, Solver(), roughness=0.003).write()


def test_millimetres_given_for_metres_are_refused():
    with pytest.raises(InputError, match="roughness: 5 m is more than the 0.04 m.*in metres"):
        common.problem_of(HEMISPHERE | {"roughness": 5})
