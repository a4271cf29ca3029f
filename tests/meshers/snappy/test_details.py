import numpy as np
import pytest
from trimesh import creation

from cfdpipe.meshers.snappy.details import MOST_CELLS, MOST_TURN, WAKE, details


def test_a_sphere_that_its_cells_resolve_has_none():
    assert details(creation.icosphere(3, radius=0.5), 0.03) == []


def test_a_cones_cells_halve_with_its_radius():
    """A cone curves by cos(half angle) / r, though its facets run from the base to the apex."""
    found = details(creation.cone(0.5, 1.0, sections=96), 0.03)
    reach = [-points[:, 0].min() for points in found]
    exact = np.cos(np.arctan(0.5)) * 0.03 / MOST_TURN / 2 ** np.arange(3)
    assert np.abs(reach / exact - 1).max() < 0.25
    trails = [points[:, 0].max() + points[:, 0].min() for points in found]
    assert trails == pytest.approx(max(WAKE) * 0.03 / 2 ** np.arange(3), rel=0.15)


def test_a_bend_on_the_ground_is_no_detail():
    line = [[0, -0.1], [0.5, -0.1], [0.5, 0], [0.4, 0.3], [0, 0.3]]
    sunk = creation.revolve(np.array(line), sections=96)
    assert np.vstack(details(sunk, 0.03))[:, 2].min() < 0.01
    assert np.vstack(details(sunk, 0.03, ground=0))[:, 2].min() > 0.2


def test_an_eave_is_halved_once_and_the_foot_not_at_all():
    (points,) = details(creation.box((1, 1, 0.5)), 0.03)
    on_edge = (np.abs(points) > np.array([0.5, 0.5, 0.25]) - 1e-9).sum(axis=1) >= 2
    assert on_edge.all() and (points[:, 2] > -0.25).all() and (points[:, 2] == 0.25).sum() > 200


def test_a_surface_that_is_tight_all_over_has_a_bounded_cost():
    found = details(creation.cylinder(0.02, 30, sections=24), 0.03)
    assert len(found) == 3 and 4 * MOST_CELLS <= max(map(len, found[1:])) < 7 * MOST_CELLS
