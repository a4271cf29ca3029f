"""STEP and IGES domes. Unless edited, gmsh's files state millimetres."""

import re
from math import pi

import numpy as np
import pytest
import trimesh
from pytest import approx

from cfdpipe.errors import InputError
from cfdpipe.geometry.export import write_geometry
from cfdpipe.geometry.kernel.session import in_session, load_gmsh
from cfdpipe.geometry.surfaces.cad.text import check_step

INCH = (
    "#{0} = ( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n"
    "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);\n"
    "#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
    "#9003 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
)

BARE_INCH = INCH.replace("LENGTH_MEASURE(25.4)", "25.4")
COMPLEX_INCH = INCH.replace(
    "LENGTH_MEASURE_WITH_UNIT", "(LENGTH_MEASURE_WITH_UNIT() MEASURE_WITH_UNIT"
)
COMPLEX_INCH = COMPLEX_INCH.replace("#9003);", "#9003));")
UNIT = r"#(\d+) = \( LENGTH_UNIT.*"
BESIDE = {"shape": "spherical", "span": 2, "rise": 1}


def box(occ):
    occ.addBox(0, 0, 0, 4000, 3000, 2000)


def two_boxes(occ):
    box(occ)
    occ.addBox(0, 0, 2000, 4000, 3000, 500)


def tent_with_y_up(occ):
    """Four loose faces without a floor, off the origin, and a construction line."""
    base = [(0, 0), (4000, 0), (4000, 4000), (0, 4000), (0, 0)]
    for a, b in zip(base, base[1:], strict=False):
        corners = [occ.addPoint(x, 500, z) for x, z in (a, b)] + [occ.addPoint(2000, 3500, 2000)]
        sides = [occ.addLine(corners[i - 1], corners[i]) for i in range(3)]
        occ.addPlaneSurface([occ.addCurveLoop(sides)])
    occ.addLine(occ.addPoint(0, 0, -9e6), occ.addPoint(0, 0, 9e6))


def hemisphere(occ):
    occ.addSphere(0, 0, 0, 10_000, angle1=0)


def spheroid_in_one_face(occ):
    arc = occ.addEllipse(0, 0, 0, 10_000, 4000, angle2=pi / 2, zAxis=[0, -1, 0], xAxis=[1, 0, 0])
    occ.revolve([(1, arc)], 0, 0, 0, 0, 0, 1, 2 * pi)


def street(occ):
    """A house with a penthouse that cuts into it, and a small round kiosk far from them."""
    occ.addBox(20_000, -5000, 0, 10_000, 10_000, 15_000)
    occ.addBox(22_000, -2000, 14_000, 4000, 4000, 3000)
    occ.addCylinder(-150_000, 0, 0, 0, 0, 500, 1000)


def only_a_line(occ):
    occ.addLine(occ.addPoint(0, 0, 0), occ.addPoint(1, 0, 0))


@pytest.fixture
def drawn(tmp_path, dome):
    def write(draw, file):
        gmsh = load_gmsh()
        draw(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        gmsh.write(str(file))
        return file

    return lambda draw, name: in_session(write, draw, tmp_path / "geometries" / name)


@pytest.fixture
def without_children(monkeypatch):
    """Saves half a second a file where silence and time limits are not the point."""
    monkeypatch.setattr("cfdpipe.geometry.surfaces.cad.read.in_child", in_session)


def edit(file, pattern, new):
    text, count = re.subn(pattern, new, file.read_text(), count=1)
    assert count
    file.write_text(text)


def test_a_hemisphere_is_finely_covered_and_stays_a_sphere(dome, drawn, tmp_path, capfd):
    drawn(hemisphere, "dome.stp")
    capfd.readouterr()
    made = dome(shape="step", file="dome.stp")
    assert made.mends == []
    assert (made.span, made.height) == approx((20, 10), rel=2e-4)
    assert (made.surface_area, made.volume) == approx((200 * pi, 2000 * pi / 3))
    skin = made.solid.triangles_center[made.solid.triangles_center[:, 2] > 0]
    assert np.linalg.norm(skin, axis=1) == approx(10, abs=20 * 4e-4)
    write_geometry(made, tmp_path / "dome.step", tmp_path / "dome.stl")
    assert re.search(r"SPHERICAL_SURFACE\('',#\d+,10\.\)", (tmp_path / "dome.step").read_text())
    assert capfd.readouterr() == ("", "")


def test_a_face_all_round_a_tip_is_read_and_always_alike(dome, drawn, tmp_path, monkeypatch):
    drawn(spheroid_in_one_face, "dome.step")
    made = []
    for cache in ("one", "two"):
        monkeypatch.setenv("CFDPIPE_CACHE", str(tmp_path / cache))
        made.append(dome(shape="stl", file="dome.step").solid)
    assert np.array_equal(made[0].triangles, made[1].triangles)
    assert made[0].volume == approx(2 / 3 * pi * 400, rel=2e-3)


@pytest.mark.parametrize("name", ["tent.igs", "tent.step"])
@pytest.mark.usefixtures("without_children")
def test_loose_faces_are_sewn_stood_up_and_scaled(dome, drawn, tmp_path, name):
    drawn(tent_with_y_up, name)
    made = dome(shape="iges", file=name, up="y", span=16 / pi**0.5, drum_height=1)
    assert (made.height, made.rise) == approx((6, 5))
    write_geometry(made, tmp_path / "dome.step", tmp_path / "dome.stl")
    assert (tmp_path / "dome.step").read_text().count("ADVANCED_FACE") == 5
    again = dome(shape="stl", file=str(tmp_path / "dome.step"))
    assert again.mends == []
    assert again.solid.bounds == approx(np.array([[-4, -4, 0], [4, 4, 6]]), abs=1e-6)
    assert trimesh.load(tmp_path / "dome.stl").volume == approx(128)


@pytest.mark.parametrize(
    ("name", "pattern", "new", "unit", "metres"),
    [
        ("box.step", UNIT, lambda m: INCH.format(m[1]), "in", 0.0254),
        ("box.step", UNIT, lambda m: BARE_INCH.format(m[1]), "in", 0.0254),
        ("box.step", UNIT, lambda m: COMPLEX_INCH.format(m[1]), "in", 0.0254),
        ("box.iges", ",2,2HMM,", ",3,2HIN,", "in", 0.0254),
        ("box.step", r"\.MILLI\.", ".CENTI.", "cm", 0.01),
        ("box.iges", ",2,2HMM,", ",1,2HIN,", "in", 0.0254),
    ],
)
@pytest.mark.usefixtures("without_children")
def test_the_stated_unit_holds_unless_units_names_another(
    dome, drawn, name, pattern, new, unit, metres
):
    edit(drawn(box, name), pattern, new)
    for keys in ({}, {"units": unit}):
        made = dome(shape="stl", file=name, **keys)
        assert made.height == approx(2000 * metres)
        assert not any("states" in mend for mend in made.mends)
    made = dome(shape="stl", file=name, units="mm")
    assert made.height == approx(2)
    assert made.mends[0] == f"Took the lengths as mm, though the file states {unit}."


@pytest.mark.usefixtures("without_children")
def test_an_unlikely_size_is_put_down_to_the_unit(dome, drawn):
    edit(drawn(box, "box.step"), r"\.MILLI\.", "$")
    with pytest.raises(InputError, match=r"4000 m across .* give that as units"):
        dome(shape="stl", file="box.step")


@pytest.mark.parametrize(
    ("finial", "volume"),
    [
        (lambda occ: occ.addCone(0, 0, 500, 0, 0, 2000, 200, 0), pi * 0.2**2 * 2 / 3),
        (lambda occ: occ.addCylinder(0, 0, 500, 0, 0, 2000, 20), pi * 0.02**2 * 2),
    ],
    ids=["cone", "rod"],
)
@pytest.mark.usefixtures("without_children")
def test_a_finial_thinner_than_the_triangles_is_kept_whole(dome, drawn, finial, volume):
    def roof(occ):
        occ.fuse([(3, occ.addBox(-10e3, -10e3, 0, 20e3, 20e3, 500))], [(3, finial(occ))])

    made = dome(shape="step", file=str(drawn(roof, "roof.step")))
    assert made.mends == []
    assert made.height == approx(2.5)
    assert made.solid.volume - 200 == approx(volume, rel=0.15)


@pytest.mark.usefixtures("without_children")
def test_each_solid_of_the_surroundings_is_a_body(dome, drawn):
    file = str(drawn(street, "street.step"))
    for _ in ("read", "cached"):
        _, house, penthouse, kiosk = dome(**BESIDE, surroundings=[{"file": file}]).scene
        assert (*house.plan.bounds, *house.levels) == approx((20, -5, 30, 5, 0, 15))
        assert (house.section(14.5).area, *penthouse.levels) == approx((100, 14, 17))
        assert (kiosk.plan.area, kiosk.doubts) == (approx(pi, rel=1e-3), ())
    with pytest.raises(InputError, match="3 separate bodies"):
        dome(shape="step", file=file)


@pytest.mark.parametrize(
    ("units", "height", "told"),
    [("m", 2, None), ("mm", 2, None), ("cm", 20, "Took the lengths as cm")],
)
@pytest.mark.usefixtures("without_children")
def test_units_replaces_the_unit_of_surroundings_too(dome, drawn, units, height, told):
    entry = {"file": str(drawn(box, "box.step")), "at": [5, 0], "units": units}
    body = dome(**BESIDE, surroundings=[entry]).scene[1]
    assert body.levels == approx((0, height))
    assert [told in doubt for doubt in body.doubts] == [True] * bool(told)


@pytest.mark.usefixtures("without_children")
def test_units_that_would_make_surroundings_absurd_are_left_out(dome, drawn):
    edit(file := drawn(lambda occ: occ.addBox(5, 0, 0, 4, 3, 2), "box.step"), r"\.MILLI\.", "$")
    body = dome(**BESIDE, surroundings=[{"file": str(file), "units": "mm"}]).scene[1]
    assert body.levels == approx((0, 2))
    assert "Left out units: mm" in body.doubts[0]


@pytest.mark.usefixtures("without_children")
def test_the_cache_goes_by_content_and_may_be_damaged(dome, drawn, tmp_path, monkeypatch):
    monkeypatch.setenv("CFDPIPE_CACHE", str(tmp_path / "cache"))
    file = drawn(box, "box.step")
    dome(shape="stl", file="box.step")
    (kept,) = (tmp_path / "cache/surfaces").iterdir()
    kept.write_bytes(kept.read_bytes()[:-50])
    assert dome(shape="stl", file="box.step").height == approx(2)
    monkeypatch.setattr(
        "cfdpipe.geometry.surfaces.cad.read.in_child", lambda *_: pytest.fail("gmsh ran")
    )
    file.with_name("Kopie ü.txt").write_text(file.read_text(), "utf-8-sig", newline="\r\n")
    assert dome(shape="stl", file="Kopie ü.txt").height == approx(2)
    edit(file, r"\.MILLI\.", ".CENTI.")
    with pytest.raises(pytest.fail.Exception, match="gmsh ran"):
        dome(shape="stl", file="box.step")


@pytest.mark.parametrize(
    ("draw", "name", "damage", "message"),
    [
        (two_boxes, "a.step", None, "2 separate bodies. Unite"),
        (only_a_line, "a.step", None, "no surfaces"),
        (box, "a.step", (r"(?s)#200 =.*", ""), "cut short"),
        (box, "a.step", (r"#22 =.*", ""), "#22 is missing"),
        (box, "a.step", (r"(?s)HEADER;.*DATA;", "(("), "its text is damaged"),
        (box, "a.step", (r"(?s).*", "Dear colleague"), "neither a STEP nor an IGES"),
        (box, "a.igs", (r"(?s)P0000020.*", ""), "cut short"),
        (box, "a.igs", (r".*P0000020\n", ""), "section P has"),
    ],
)
def test_a_bad_file_gets_one_message(dome, drawn, capfd, draw, name, damage, message):
    file = drawn(draw, name)
    if damage:
        edit(file, *damage)
    capfd.readouterr()
    with pytest.raises(InputError, match=message) as refusal:
        dome(shape="stl", file=name)
    assert refusal.value.file == file
    assert capfd.readouterr() == ("", "")


def test_names_and_comments_are_not_taken_for_entities():
    assert check_step("/* it's #4 */ #1=A('Part #2; it''s /*'); END-ISO-10303-21;") is None
