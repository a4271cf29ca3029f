import numpy as np
from trimesh import creation

from cfdpipe.meshers.snappy.details import MOST_CELLS, MOST_TURN, details


def test_a_sphere_that_its_cells_resolve_has_none():
    assert details(creation.icosphere(3, radius=0.5), 0.03) == []


def test_a_cones_cells_halve_with_its_radius():
    """A cone curves by cos(half angle) / r, though its facets run from the base to the apex."""
    found = details(creation.cone(0.5, 1.0, sections=96), 0.03)
    reach = [np.hypot(points[:, 0], points[:, 1]).max() for points in found]
    exact = np.cos(np.arctan(0.5)) * 0.03 / MOST_TURN / 2 ** np.arange(3)
    assert np.abs(reach / exact - 1).max() < 0.25


def test_an_eave_is_halved_once_and_the_foot_not_at_all():
    (points,) = details(creation.box((1, 1, 0.5)), 0.03)
    on_edge = (np.abs(points) > np.array([0.5, 0.5, 0.25]) - 1e-9).sum(axis=1) >= 2
    assert on_edge.all() and (points[:, 2] > -0.25).all() and (points[:, 2] == 0.25).sum() > 200


def test_a_surface_that_is_tight_all_over_has_a_bounded_cost():
    found = details(creation.cylinder(0.02, 30, sections=24), 0.03)
    assert len(found) == 3 and max(map(len, found[1:])) == 4 * MOST_CELLS
