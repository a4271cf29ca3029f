from pathlib import Path

import pytest

from cfdpipe.codes.registry import dome_code
from cfdpipe.codes.velocity.en1991 import TERRAINS as EUROCODE
from cfdpipe.codes.velocity.site import TERRAINS, Site
from cfdpipe.geometry.dome import make_dome
from cfdpipe.loads.checks.terrain import site_roughness, terrain_warnings

DOME = make_dome("d", {"shape": "spherical", "span": 20, "rise": 4.98}, Path("d.yaml"))


def site(terrain="II", code="en1991", **keys):
    region = "A1" if code == "asnzs-2021" else None
    return Site(code=code, speed=25, terrain=terrain, region=region, **keys)


@pytest.mark.parametrize("terrain", EUROCODE)
def test_the_eurocodes_roughness_comes_back_from_its_profile(terrain):
    assert site_roughness(site(terrain, topography=1.3)) == EUROCODE[terrain][0]


@pytest.mark.parametrize("code", TERRAINS)
def test_every_code_has_smooth_and_rough_terrain_and_a_cp(code):
    lengths = [site_roughness(site(terrain, code)) for terrain in TERRAINS[code]]
    assert min(lengths) < 0.01 < 0.04 < max(lengths)
    assert dome_code(code)


def test_the_terrain_warning_offers_a_roughness_that_a_run_accepts():
    assert not list(terrain_warnings(site(), DOME, 0.02, False))
    assert "a uniform wind" in next(terrain_warnings(site(), DOME, None, False))
    assert "z0: 0.99}" in next(terrain_warnings(site("IV"), DOME, 0.02, True))


def test_the_australian_codes_roughness_is_that_of_its_clause():
    assert [site_roughness(site(terrain, "asnzs")) for terrain in "23"] == [0.02, 0.2]
