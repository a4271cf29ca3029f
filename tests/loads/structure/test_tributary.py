from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from cfdpipe.errors import InputError
from cfdpipe.loads.structure.shell import RevolvedShell
from cfdpipe.loads.structure.solid_shell import SolidShell
from cfdpipe.loads.structure.tributary import tributary_areas


def drape(structure, outline):
    return tributary_areas(structure, structure.points, RevolvedShell(outline), 0.4)


def linear_resultant(tributary):
    """Of p = x - 100, which by Gauss's theorem is (-volume, 0, 100 plan area)."""
    return tributary.forces(tributary.centres[:, 0] - 100).sum(axis=0)


@settings(max_examples=12)
@given(
    rise=st.floats(2, 30),
    rings=st.integers(2, 8),
    sectors=st.integers(5, 30),
    top=st.sampled_from(["fan", "polygon"]),
)
def test_any_lattice_carries_the_exact_resultant(outline_of, lattice, rise, rings, sectors, top):
    outline = outline_of(rise)
    tributary = drape(lattice(outline, rings, sectors, top), outline)
    volume = np.pi * rise * (3 * 20**2 + rise**2) / 6
    fx, fy, fz = linear_resultant(tributary)
    assert (fx, fz) == pytest.approx((-volume, 100 * np.pi * 400), rel=1e-3)
    assert abs(fy) < 1e-3 * volume
    assert tributary.coverage == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("from_ground", [False, True])
def test_an_onion_with_and_without_its_drum(outline_of, lattice, from_ground):
    outline = outline_of(50, 10, "onion")
    tributary = drape(lattice(outline, 4, 8, from_ground=from_ground), outline)
    volume = outline.volume - (0 if from_ground else np.pi * 400 * 10)
    assert tributary.on_drum == from_ground
    assert linear_resultant(tributary)[0] == pytest.approx(-volume, rel=2e-3)


def test_each_node_gets_its_own_zone_along_the_normal(outline_of, lattice):
    outline = outline_of(20)
    structure = lattice(outline, 9, 36)
    tributary = drape(structure, outline)
    ring = slice(3 * 36, 4 * 36)  # 30 degrees up
    zone = 2 * np.pi * 400 * (np.sin(np.radians(35)) - np.sin(np.radians(25))) / 36
    forces = tributary.forces(np.ones(len(tributary.centres)))
    assert tributary.areas[ring] == pytest.approx(zone, rel=1e-3)
    assert forces[ring] == pytest.approx(-zone * structure.points[ring] / 20, abs=0.005 * zone)


def test_an_opening_stays_unloaded(outline_of, lattice):
    outline = outline_of(20)
    tributary = drape(lattice(outline, 3, top="open"), outline)
    assert tributary.coverage == pytest.approx(np.sin(np.radians(60)), rel=1e-3)


def test_nodes_just_inside_the_skin_carry_all_of_it(outline_of, lattice):
    outline = outline_of(10, 4)
    structure = lattice(outline)
    centre = np.array([0, 0, -11])
    inside = replace(structure, points=centre + 0.99 * (structure.points - centre))
    assert linear_resultant(drape(inside, outline))[2] == pytest.approx(4e4 * np.pi, rel=1e-3)


def test_a_second_skin_is_refused(outline_of, lattice):
    outline = outline_of()
    one = lattice(outline)
    panels = tuple(np.vstack([block, block + len(one.points)]) for block in one.panels)
    with pytest.raises(InputError, match="overlap: they cover 200%"):
        drape(replace(one, points=np.tile(one.points, (2, 1)), panels=panels), outline)


def test_a_coarse_lattice_on_an_stl_dome(outline_of, lattice):
    outline = outline_of(10)
    profile = outline.at(np.linspace(0, outline.length, 20))
    solid = trimesh.creation.revolve(np.vstack([[0, 0], profile]), sections=48)
    structure = lattice(outline, 3, 8)
    tributary = tributary_areas(structure, structure.points, SolidShell(solid), 0.4)
    plan = 24 * 400 * np.sin(2 * np.pi / 48)
    assert linear_resultant(tributary)[[0, 2]] == pytest.approx([-solid.volume, 100 * plan], 5e-3)
