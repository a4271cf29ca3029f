"""The manual's limits for domes and scenes are the code's: each is reached, then passed."""

import re
from pathlib import Path

import pytest
import trimesh

from cfdpipe import InputError
from cfdpipe.geometry.surfaces import ply, stl, surface_file

MANUAL = "".join(
    (Path(__file__).parents[2] / "docs" / page).read_text() for page in ("shapes.md", "scenes.md")
)
DOME = {"shape": "spherical", "span": 20, "rise": 10}
CONE = {"shape": "conical", "span": 10}
HALL = {"width": 30, "depth": 30, "height": 5}


def stated(row):
    """The numbers in the last cell of the table's row that starts so."""
    (cell,) = re.findall(rf"^\| {re.escape(row)}.*\| (.*) \|$", MANUAL, re.MULTILINE)
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\.?\d*", cell)]


def boxes(count):
    return [{"box": [2, 2, 2], "at": [30 + 3 * (n % 15), 3 * (n // 15)]} for n in range(int(count))]


def beside(**entry):
    return DOME | {"surroundings": [{"box": [2, 2, 2], "at": [1050, 0]} | entry]}


LIMITS = [
    ("Span", 0, 0.99, lambda x: DOME | {"span": x, "rise": x / 2}),
    ("Span", 1, 1.01, lambda x: DOME | {"span": x, "rise": x / 2}),
    ("Height /", 0, 0.99, lambda x: CONE | {"rise": 10 * x}),
    ("Height /", 1, 1.01, lambda x: CONE | {"rise": 10 * x}),
    ("Rise / span", 0, 0.99, lambda x: CONE | {"rise": 10.001 * x, "drum_height": 5}),
    ("Bodies in", 0, 1.006, lambda x: DOME | {"base": HALL, "surroundings": boxes(x)}),
    ("Reach", 0, 1.01, lambda x: beside(at=[20 * x - 1, 0])),
    ("A side", 0, 1.01, lambda x: beside(box=[2, x, 2])),
    ("A side", 0, 1.01, lambda x: DOME | {"base": HALL | {"depth": x}}),
    ("`turn`, or", 0, 1.01, lambda x: beside(turn=-x)),
    ("Wind directions", 0, 1.02, lambda x: DOME | {"directions": list(range(int(x)))}),
]


@pytest.mark.parametrize(
    ("row", "number", "beyond", "keys"), LIMITS, ids=[row[0] for row in LIMITS]
)
def test_a_limit_is_reached_but_not_passed(dome, row, number, beyond, keys):
    limit = stated(row)[number]
    dome(**keys(limit))
    with pytest.raises(InputError):
        dome(**keys(limit * beyond))


def test_each_body_of_a_file_counts(dome, tmp_path):
    (most,) = map(int, stated("Bodies in"))
    cube = trimesh.creation.box(bounds=[[30, 0, 0], [32, 2, 2]])
    row = [cube.copy().apply_translation([3 * n, 0, 0]) for n in range(most)]
    trimesh.util.concatenate(row).export(tmp_path / "geometries/row.stl")
    assert len(dome(**DOME, base=HALL, surroundings=[{"file": "row.stl"}]).scene) == most + 2
    with pytest.raises(InputError, match=f"over {most} bodies"):
        dome(**DOME, surroundings=[{"file": "row.stl"}, *boxes(1)])


def test_the_limits_of_files(dome, profile, tmp_path):
    assert stated("A model's file") == [stl.MAX_TRIANGLES, stl.MAX_BYTES / 1e6]
    assert stated("Corners of") == [surface_file.MAX_CORNERS]
    assert stated("Points of a PLY") == [ply.MAX_POINTS]
    (across,) = stated("A file of bodies")
    wall = trimesh.creation.box(bounds=[[200, -0.505 * across, 0], [210, 0.505 * across, 9]])
    wall.export(tmp_path / "geometries/wall.stl")
    with pytest.raises(InputError, match=f"over the limit of {across:g} m"):
        dome(**DOME | {"span": 40}, surroundings=[{"file": "wall.stl"}])
    (most,) = map(int, stated("Points in an outline"))
    with pytest.raises(InputError, match=f"{most:,}"):
        profile([(most - n, n) for n in range(most + 1)])
