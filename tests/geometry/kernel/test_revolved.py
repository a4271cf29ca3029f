import subprocess
import sys
from math import pi

import numpy as np
import pytest
import trimesh
from pytest import approx

from benchmarks.robustness import random_dome
from cfdpipe.geometry.export import write_geometry
from cfdpipe.geometry.kernel.revolved import (
    add_outline,
    measure_outline,
    ring_facets,
    write_outline,
)
from cfdpipe.geometry.kernel.segments import Arc, segments_of
from cfdpipe.geometry.kernel.session import in_session, load_gmsh, set_options
from cfdpipe.geometry.outline import Outline

T = np.linspace(0, 1, 361)


def volume_in(step):
    """As any program would read it that works in millimetres."""
    set_options({"Geometry.OCCTargetUnit": "MM"})
    occ = load_gmsh().model.occ
    (solid,) = occ.importShapes(str(step))
    return occ.getMass(*solid) / 1e9


def kinds_of_faces(outline):
    model = load_gmsh().model
    add_outline(outline)
    model.occ.synchronize()
    return {model.getType(*face) for face in model.getEntities(2)} - {"Plane"}


@pytest.mark.parametrize(
    ("shape", "rise", "volume"),
    [
        ("spherical", 1, pi * (3 * 100 + 1) / 6),
        ("spherical", 30, pi * 30 * (3 * 100 + 900) / 6),
        ("conical", 9, pi * 100 * 3),
        ("ellipsoid", 3, pi * 100 * 2),
        ("ellipsoid", 30, pi * 100 * 20),
        ("paraboloid", 8, pi * 100 * 4),
    ],
)
def test_the_solid_is_the_true_shape_and_not_its_polyline(ideal, shape, rise, volume):
    made = ideal(shape=shape, span=20, rise=rise, drum_height=2)
    assert made.volume == approx(volume + pi * 200, rel=1e-10)
    assert made.outline.volume != approx(made.volume, rel=1e-8) or shape == "conical"


def test_spheres_cones_and_drums_are_such_surfaces(dome):
    for shape, kind in (("spherical", "Sphere"), ("conical", "Cone")):
        outline = dome(shape=shape, span=20, rise=7, drum_height=2).outline
        assert in_session(kinds_of_faces, outline) == {kind, "Cylinder"}


@pytest.mark.parametrize(
    ("shape", "centre", "radii"), [("pointed", -15, (25, 25)), ("ellipsoid", 0, (10, 20))]
)
def test_arcs_have_their_centres_and_radii(ideal, shape, centre, radii):
    (arc,) = segments_of(ideal(shape=shape, span=20, rise=20).outline).values()
    assert (*arc.centre, *arc.radii) == approx((centre, 0, *radii), abs=1e-9)


def test_points_to_the_millimetre_give_an_arc_unless_they_leave_it(profile):
    angles = np.linspace(0, pi / 2, 19)
    points = 20 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert in_session(kinds_of_faces, profile(points.round(3)).outline) == {"Sphere"}
    points[9] *= 1.001
    assert not any(isinstance(s, Arc) for s in segments_of(profile(points).outline).values())


def test_arcs_that_meet_smoothly_stay_two_arcs():
    low, high = T * pi / 3, pi / 3 + T * pi / 6
    knuckle = np.column_stack([1 + np.cos(low), np.sin(low)])
    crown = 3 * np.column_stack([np.cos(high), np.sin(high)]) - [0, 3**0.5]
    outline = Outline.from_pieces([knuckle, crown])
    assert [arc.radii[0] for arc in segments_of(outline).values()] == approx([1, 3])
    assert in_session(kinds_of_faces, outline) == {"Surface of Revolution", "Sphere"}


def test_a_corner_within_a_piece_is_kept():
    outline = Outline.from_pieces([np.column_stack([1 - T, np.minimum(2 * T, 1)])])
    assert list(segments_of(outline)) == [(0, 180), (180, 360)]
    assert in_session(measure_outline, outline)[1] == approx(pi / 3 * 1.75)


def test_a_drum_too_low_for_the_kernel_is_passed_over(ideal):
    made = ideal(shape="conical", span=0.01, rise=0.003, drum_height=2e-8)
    assert made.volume == approx(pi * 0.005**2 * 0.001, rel=1e-4)


def test_solids_can_be_placed_and_united(dome):
    def on_a_box(outline):
        occ = load_gmsh().model.occ
        box, solid = occ.addBox(0, 0, 0, 4, 4, 1), add_outline(outline, at=(2, 2, 1))
        (united,), _ = occ.fuse([(3, box)], [(3, solid)])
        return occ.getMass(*united), occ.getBoundingBox(*united)[-1]

    outline = dome(shape="spherical", span=2, rise=1).outline
    assert in_session(on_a_box, outline) == approx((16 + 2 * pi / 3, 2))


@pytest.mark.parametrize("seed", range(28))
def test_any_dome_is_a_solid_that_comes_back_from_step(dome, seed, tmp_path):
    made = dome(**random_dome(seed))
    line = made.outline
    assert (made.surface_area, made.volume) == approx((line.surface_area, line.volume), rel=5e-5)
    in_session(write_outline, line, tmp_path / "dome.step")
    assert in_session(volume_in, tmp_path / "dome.step") == approx(made.volume, rel=1e-7)
    surface = trimesh.Trimesh(*in_session(ring_facets, line), process=False)
    assert surface.is_volume
    assert surface.volume == approx(made.volume, rel=2e-3)


def test_the_files_are_in_metres_and_written_in_silence(dome, tmp_path, capfd):
    write_geometry(
        dome(shape="spherical", span=20, rise=10, drum_height=4),
        tmp_path / "dome.step",
        tmp_path / "dome.stl",
    )
    assert capfd.readouterr() == ("", "")
    assert "SI_UNIT($,.METRE.)" in (tmp_path / "dome.step").read_text()
    assert in_session(volume_in, tmp_path / "dome.step") == approx(pi * (2000 / 3 + 400))
    surface = trimesh.load(tmp_path / "dome.stl")
    assert surface.is_volume
    assert surface.bounds == approx(np.array([[-10, -10, 0], [10, 10, 14]]))


def test_triangles_become_a_faceted_solid(dome, tmp_path):
    trimesh.creation.cone(2000, 3000, sections=4).export(tmp_path / "geometries/pyramid.stl")
    write_geometry(
        dome(shape="stl", file="pyramid.stl", units="mm"),
        tmp_path / "dome.step",
        tmp_path / "dome.stl",
    )
    assert in_session(volume_in, tmp_path / "dome.step") == approx(8)
    assert trimesh.load(tmp_path / "dome.stl").volume == approx(8)


def test_reading_a_dome_does_not_load_gmsh(tmp_path):
    (tmp_path / "dome.yaml").write_text("shape: onion\nspan: 2\nrise: 2\n")
    code = (
        "import sys; from cfdpipe.api.domes import open_dome; "
        "open_dome(sys.argv[1]); sys.exit('gmsh' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path / "dome.yaml"], check=True, timeout=120)
