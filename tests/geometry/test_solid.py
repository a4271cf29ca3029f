import re
from math import pi

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cfdpipe import InputError
from cfdpipe.geometry.solid import frontal_area, measure_solid, read_solid, section, turned
from cfdpipe.geometry.surfaces import stl


def lofted(rings):
    """Triangles between closed rings of points, which run anticlockwise and upwards."""
    beside = np.roll(rings, -1, axis=1)
    lower = np.stack([rings[:-1], beside[:-1], beside[1:]], axis=2)
    upper = np.stack([rings[:-1], beside[1:], rings[1:]], axis=2)
    return np.stack([lower, upper], axis=2).reshape(-1, 3, 3)


def revolved(r, z, around=48):
    angle = np.linspace(0, 2 * pi, around, endpoint=False)
    r, z = np.array(r, float)[:, None], np.array(z, float)[:, None]
    return lofted(np.stack(np.broadcast_arrays(r * np.cos(angle), r * np.sin(angle), z), axis=-1))


def cap(low=0, high=90, rings=12, around=48):
    angle = np.radians(np.linspace(low, high, rings + 1))
    return revolved(np.cos(angle), np.sin(angle), around)


def prism(plan, height):
    plan = np.array(plan, float)
    rings = [np.column_stack([plan * s, np.full(len(plan), z)]) for s, z in height]
    return lofted(np.array(rings))


def binary(triangles, header=b""):
    records = np.zeros(len(triangles), "3<f4, (3,3)<f4, <u2")
    records["f1"] = triangles
    return header.ljust(80) + len(triangles).to_bytes(4, "little") + records.tobytes()


def text(triangles):
    facet = "facet normal 0 0 0\nouter loop\n" + "vertex %e %e %e\n" * 3 + "endloop\nendfacet\n"
    facets = "".join(facet % tuple(corners.ravel()) for corners in triangles)
    return f"solid vertex of a dome\n{facets}endsolid vertex of a dome\n"


HEMISPHERE = cap()
FLOOR = revolved([0, 1], [0, 0])
BOX = prism([(2, -1), (2, 1), (-2, 1), (-2, -1)], [(1, 0), (1, 3), (0, 3)])
SOME = np.random.default_rng(0).random(len(HEMISPHERE)) < 0.3
SHAKE = np.random.default_rng(1).uniform(-1, 1, HEMISPHERE.shape)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("stl") / "dome.stl"

    def read(content, **keys):
        content = content.encode() if isinstance(content, str) else content
        file.write_bytes(content if isinstance(content, bytes) else binary(content))
        solid = read_solid(file, **keys)
        assert solid.is_watertight and solid.is_winding_consistent and solid.volume > 0
        assert solid.bounds[0, 2] == 0
        return solid

    return read


def test_a_hemisphere_has_the_exact_measures(read):
    solid = read(cap(rings=45, around=180))
    assert measure_solid(solid) == approx((2, 1, 2 * pi, 2 * pi / 3), rel=1e-3)
    assert frontal_area(solid) == approx(pi / 2, rel=1e-3)
    assert solid.metadata["mends"] == []


@pytest.mark.parametrize(
    "content",
    [
        binary(BOX, header=b"solid box"),
        text(BOX),
        text(BOX).upper().replace("\n", "\r\n"),
        text(BOX).replace(".", ","),
        text(BOX).replace("\n", " "),
        text(BOX).encode("utf-16"),
        text(BOX).encode("utf-8-sig"),
        text(BOX[:5]) + text(BOX[5:]),
    ],
    ids=range(8),
)
def test_files_as_programs_write_them(read, content):
    assert measure_solid(read(content)) == approx((2 * np.sqrt(8 / pi), 3, 44, 24))


def with_t_junctions(triangles):
    a, b, c = triangles[SOME].transpose(1, 0, 2)
    halves = [np.stack(corners, axis=1) for corners in ((a, (a + b) / 2, c), ((a + b) / 2, b, c))]
    return np.vstack([triangles[~SOME], *halves])


MENDED = {
    "closed": (np.vstack([HEMISPHERE, FLOOR]), ""),
    "ground plate": (np.vstack([HEMISPHERE, revolved([3, 1], [0, 0])]), ""),
    "inside out": (np.vstack([HEMISPHERE, FLOOR])[:, ::-1], "inside-out"),
    "mixed": (np.where(SOME[:, None, None], HEMISPHERE[:, ::-1], HEMISPHERE), r"Turned \d+ tri"),
    "floating": (HEMISPHERE + [0, 0, 5], "from z = 5 m"),
    "sunk": (HEMISPHERE - [0, 0, 0.5], "from z = -0.5 m"),
    "off centre": (HEMISPHERE + [30, -4, 0], "x = 30 m, y = -4 m"),
    "leaky": (np.delete(HEMISPHERE, [300, 301, 700], axis=0), "Filled 2 holes"),
    "holes that touch": (np.delete(HEMISPHERE, [300, 302], axis=0), "Filled"),
    "notched rim": (np.delete(HEMISPHERE, [10], axis=0), "Filled 1 hole "),
    "repeated": (np.vstack([HEMISPHERE, HEMISPHERE[:9, ::-1]]), "9 repeated"),
    "cracked": (HEMISPHERE + 3e-5 * SHAKE, "seams"),
    "t junctions": (with_t_junctions(HEMISPHERE), "seams"),
    "stray": (np.vstack([HEMISPHERE, HEMISPHERE[:1] / 10 - 3]), "1 loose triangle"),
    "thick shell": (
        np.vstack([HEMISPHERE, 0.9 * HEMISPHERE[:, ::-1], revolved([0.9, 1], [0, 0])]),
        "1 inner surface",
    ),
    "inner floor": (
        np.vstack([HEMISPHERE, revolved([0.75**0.5, 0], [0.5, 0.5])]),
        "48 triangles of floors and inner walls",
    ),
    "floor that ends on the wall": (
        np.vstack([HEMISPHERE, revolved([0.75**0.5, 0], [0.499, 0.499], around=47)]),
        "1 inner surface",
    ),
    "uneven rim": (HEMISPHERE + (HEMISPHERE[..., :1] > 0.999) * [0, 0, 0.004], "uneven rim"),
}


@pytest.mark.parametrize("case", MENDED)
def test_faults_are_mended_and_told(read, case):
    triangles, told = MENDED[case]
    solid = read(triangles)
    assert measure_solid(solid) == approx(measure_solid(read(HEMISPHERE)), rel=1e-3)
    assert solid.bounds == approx(np.array([[-1, -1, 0], [1, 1, 1]]), abs=1e-3)
    mends = " ".join(solid.metadata["mends"])
    assert re.search(told, mends) if told else not mends


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6))
def test_any_mix_of_faults_gives_the_same_body(read, seed):
    random = np.random.default_rng(seed)
    triangles = random.permutation(np.vstack([HEMISPHERE, FLOOR]))[random.integers(0, 8) :]
    flip = random.random((len(triangles), 1, 1)) < random.random()
    triangles = np.where(flip, triangles[:, ::-1], triangles) + random.uniform(-5, 5, 3)
    solid = read(triangles * 1000, units="mm")
    assert measure_solid(solid) == approx(measure_solid(read(HEMISPHERE)), rel=1e-3)


@pytest.mark.parametrize(("units", "metres"), [("cm", 0.01), ("in", 0.0254), ("ft", 0.3048)])
def test_units(read, units, metres):
    assert read(BOX, units=units).extents == approx(np.array([4, 2, 3]) * metres)


@pytest.mark.parametrize("up", ["x", "y", "-x", "-y", "-z"])
@pytest.mark.parametrize("closed", [False, True])
def test_another_up_axis_is_named_then_taken(read, up, closed):
    axis = np.eye(3)["xyz".index(up[-1])] * (-1 if "-" in up else 1)
    rotation = trimesh.geometry.align_vectors([0, 0, 1], axis)[:3, :3]
    lying = (np.vstack([HEMISPHERE, FLOOR]) if closed else HEMISPHERE) @ rotation.T
    with pytest.raises(InputError, match=f"suggests up: {up}"):
        read(lying)
    solid = read(lying, up=up)
    assert solid.metadata["mends"] == []
    assert measure_solid(solid) == approx(measure_solid(read(HEMISPHERE)))


def test_a_floor_stays_inside_a_footprint_with_a_recess(read):
    plan = [(-3, -2), (0, -2), (3, -2), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (-3, 2)]
    solid = read(prism(plan, [(1, 0), (1, 1), (0, 2)]))
    assert solid.area - measure_solid(solid)[2] == approx(23)


REFUSED = {
    "empty": (b"", "is empty"),
    "no triangles": (binary(BOX[:0]), "no triangles"),
    "no facets": (text(BOX[:0]), "no triangles"),
    "cut binary": (binary(BOX, b"solid")[:-70], "announces 16 triangles but the file holds 14"),
    "cut text": (text(BOX)[:900], "cut short"),
    "other text": ("v 0 0 0\nv 1 0 0\n", "not an STL"),
    "picture": (b"\x89PNG\0" + b"\xff" * 200, "not an STL"),
    "nan": (np.vstack([BOX, BOX[:1] * np.nan]), "triangle 17: a corner is NaN"),
    "nan text": (text(BOX * np.nan), "triangle 1: a corner is NaN"),
    "word": (text(BOX).replace("2.0", "two", 1), "not three numbers"),
    "quad": (text(BOX).replace("endloop", "vertex 0 0 0 endloop", 1), "three each"),
    "point": (BOX * 0, "no area"),
    "flat": (FLOOR, "flat"),
    "millimetres": (HEMISPHERE * 1000, "units: mm"),
    "wide oculus": (cap(high=60), r"near \(0, 0, 0.866\) m: the surface is leaky"),
    "half": (HEMISPHERE[HEMISPHERE[..., 1].mean(axis=1) > 0], "leaky|upright"),
    "ball": (cap(low=-90), "no flat base"),
    "two domes": (np.vstack([HEMISPHERE, HEMISPHERE / 2 + [3, 0, 0]]), "2 separate parts"),
    "loose lantern": (np.vstack([HEMISPHERE, BOX / 10 + [0, 0, 0.9]]), "2 separate parts"),
    "ring": (revolved([2, 1.5, 1], [0, 1, 0]), "hollow"),
    "fin": (np.vstack([HEMISPHERE, revolved([0.75**0.5, 1], [0.5, 0.6])]), "a fin"),
    "site coordinates": (HEMISPHERE * 10 + [5e5, 4e6, 0], "far from the origin"),
}


def test_a_room_behind_a_small_oculus_is_left_out(read):
    outer, inner = cap(high=84), 0.9 * cap(high=84)
    (r, z), shrunk = np.array([np.cos(np.radians(84)), np.sin(np.radians(84))]), np.array([1, 0.9])
    solid = read(np.vstack([outer, revolved(r * shrunk, z * shrunk), inner[:, ::-1]]))
    assert measure_solid(solid) == approx((2, 1, 2 * pi, 2 * pi / 3), rel=0.02)
    assert "inner surface behind small openings" in " ".join(solid.metadata["mends"])


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_mended_is_named(read, case):
    content, message = REFUSED[case]
    with pytest.raises(InputError, match=message) as caught:
        read(content)
    assert caught.value.file.name == "dome.stl"


@pytest.mark.parametrize(
    ("count", "message"), [(stl.MAX_TRIANGLES + 1, "1,000,000"), (3_000_000, "100 MB")]
)
def test_limits(tmp_path, count, message):
    with (tmp_path / "big.stl").open("wb") as stream:
        stream.write(bytes(80) + count.to_bytes(4, "little"))
        stream.truncate(84 + 50 * count)
    with pytest.raises(InputError, match=f"over the limit of {message}"):
        read_solid(tmp_path / "big.stl")


def test_the_eave_lies_below_the_apex(tmp_path, dome):
    (tmp_path / "geometries/box.stl").write_bytes(binary(BOX * 1000))
    keys = {"shape": "stl", "file": "box.stl", "units": "mm"}
    assert dome(**keys, drum_height=1).rise == approx(2)
    with pytest.raises(InputError, match="dome.yaml: drum_height: the eave at 1000 m"):
        dome(**keys, drum_height=1000)


@settings(max_examples=10)
@given(direction=st.floats(-360, 360))
def test_turning_brings_the_wind_along_x(read, direction):
    solid, angle = read(BOX), np.radians(direction)
    after = turned(solid, direction)
    assert after.vertices[:, 0] == approx(solid.vertices @ [np.cos(angle), np.sin(angle), 0])
    assert after.volume == approx(24)
    assert frontal_area(after) == approx(6 * abs(np.cos(angle)) + 12 * abs(np.sin(angle)))


def test_lobes_behind_one_another_cast_one_shadow(read):
    waisted = [(2, -1), (2, 1), (0, 0.3), (-2, 1), (-2, -1), (0, -0.3)]
    assert frontal_area(read(prism(waisted, [(1, 0), (1, 3), (0, 3)]))) == approx(6)


@settings(max_examples=20)
@given(theta=st.sampled_from([0, 90, -90, 180, 7.5]) | st.floats(-180, 180))
def test_a_section_follows_an_overhang_and_a_recess(read, theta):
    line = section(read(revolved([1, 1, 2, 2, 1, 0], [0, 1, 1, 2, 3, 2])), theta, 0.5)
    r = np.hypot(line[:, 0], line[:, 1])
    outward = [-np.cos(np.radians(theta)), np.sin(np.radians(theta))]
    assert line[:, :2] == approx(np.outer(r, outward), abs=1e-6)
    assert (r[0], line[0, 2], r[-1], line[-1, 2]) == approx((1, 0.5, 0, 2), abs=3e-3)
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    assert steps.min() > 0
    assert steps.sum() == approx(2.5 + 2 * 2**0.5, rel=3e-3)


@pytest.mark.parametrize(("eave", "start"), [(0, [-1, 0, 0]), (0.7, [-1, 0, 0.7])])
def test_a_section_starts_at_the_eave_even_if_the_roof_dips_to_it(read, eave, start):
    solid = read(revolved([1, 1, 0.5, 0], [0, 0.7, 1, 0.6]))
    line = section(solid, 0, eave)
    assert line[[0, -1]] == approx(np.array([start, [0, 0, 0.6]]), abs=1e-6)
