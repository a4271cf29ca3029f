"""A sweep takes a unit for whatever its dome's family declares as a length."""

import pytest

from cfdpipe.errors import InputError
from cfdpipe.studies.config import read_config
from cfdpipe.studies.folder import StudyFolder

SHAPES = """
from cfdpipe import Metres, Shape

class Frustum(Shape):
    name = "frustum"
    top: Metres = 1
    def meridian(self, t):
        r = self.top / 2
        return [(self.span / 2 * (1 - t) + r * t, self.rise * t), (r * (1 - t), self.rise)]

class Share(Frustum):
    name = "share"
    top: float = 0.5
"""
OWN = "{Shape: Frustum, span: 20, rise: 6}"


@pytest.fixture
def swept(tmp_path):
    for name, text in {"shapes/own.py": SHAPES, "geometries/hall.yml": OWN}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)

    def read(dome, key):
        file = tmp_path / "config.yaml"
        file.write_text(f"sweeps:\n  s:\n    dome: {dome}\n    vary:\n      {key}: [10 ft, 2]\n")
        return read_config(file, {})

    return read


@pytest.mark.parametrize("dome", ["hall", OWN])
def test_a_length_of_a_users_own_shape(swept, tmp_path, dome):
    study = StudyFolder(swept(dome, "top"), tmp_path)
    assert [study.problem(f"sweep.s.{top}").dome.shape.top for top in (3.048, 2)] == [3.048, 2]


@pytest.mark.parametrize("key", ["tip_radius", "wind.z0", "drum_plan.length", "base.depth"])
def test_a_length_that_is_optional_or_of_a_part(swept, key):
    assert swept("hall", key).sweeps["s"].vary[key] == (3.048, 2)


@pytest.mark.parametrize(("dome", "key"), [("{shape: share}", "top"), ("hall", "plan.depth")])
def test_a_share_with_the_name_of_a_length_takes_no_unit(swept, dome, key):
    with pytest.raises(InputError, match=rf"line 5, sweeps.s.vary.{key}\[1\]: '10 ft'"):
        swept(dome, key)
