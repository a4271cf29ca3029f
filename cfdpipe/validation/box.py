"""A low-rise box with pressure taps: the Texas Tech building at 1:100."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.tables.table import Column, read_table
from cfdpipe.validation.downloads import from_github
from cfdpipe.validation.measured_set import (
    AIR,
    INPUTS,
    Agreement,
    CpAt,
    Finding,
    MeasuredSet,
    Overlay,
    Part,
    wind_table,
)

SIZE = LENGTH, WIDTH, HEIGHT = 0.13716, 0.09144, 0.039624
"""45 by 30 by 13 ft at 1:100, with the wind along the first."""
SPEED, EXPONENT, ROUGHNESS = 9.144, 0.1173, 0.0001
INTENSITIES = (0.15, 0.10, 0.06)
SECTIONS = (-0.0009, -0.0296, -0.0437)
"""y of the rows of taps that run up the windward wall, along the roof and down the back."""
SIDE_ROW = 0.0256
"""z of the row on the side wall."""
NEAR_EDGE = 0.004
OFF_EDGE = 0.0005
"""Taps are held this far from an edge, so that each is read on its own face."""
COLUMNS = (Column("position", unit="length"), Column("mean cp"))
STL, PROFILE = INPUTS / "box.stl", INPUTS / "box_wind.csv"


def section_points(position: Floats, y: float) -> Floats:
    """`position` is the distance along the surface from the foot of the windward wall."""
    windward, leeward = position <= HEIGHT, position >= HEIGHT + LENGTH
    along_roof = np.clip(position - HEIGHT, OFF_EDGE, LENGTH - OFF_EDGE)
    up_wall = np.minimum(position, 2 * HEIGHT + LENGTH - position).clip(0, HEIGHT - OFF_EDGE)
    x = np.select([windward, leeward], [0, LENGTH], along_roof) - LENGTH / 2
    return np.column_stack([x, np.full_like(x, y), np.where(windward | leeward, up_wall, HEIGHT)])


def side_points(position: Floats) -> Floats:
    """`position` is the distance from the windward edge."""
    x = np.clip(position, OFF_EDGE, LENGTH - OFF_EDGE) - LENGTH / 2
    return np.column_stack([x, np.full_like(x, -WIDTH / 2), np.full_like(x, SIDE_ROW)])


def edge_distance(points: Floats) -> Floats:
    """The nearest face is the point's own, so the second nearest gives the edge."""
    gaps = [LENGTH / 2, WIDTH / 2, HEIGHT] - np.abs(points)
    return np.sort(gaps, axis=1)[:, 1]


def row_labels(y: float | None) -> tuple[str, str]:
    """A title and an axis label, for a section or else for the row on the side wall."""
    if y is None:
        return f"Side wall, {1000 * SIDE_ROW:.0f} mm up", "from the windward edge (m)"
    return f"{-1000 * y:.0f} mm off the centre", "over front, roof and back (m)"


def compare(files: Sequence[Path], cp_at: CpAt) -> Agreement:
    overlays, points, measured = [], [], []
    for file, y in zip(files, (*SECTIONS, None), strict=True):
        table = read_table(file, COLUMNS)
        if y is None:
            line = np.linspace(0, LENGTH, 100)
            taps, curve = side_points(table["position"]), side_points(line)
        else:
            line = np.linspace(0, 2 * HEIGHT + LENGTH, 200)
            taps, curve = section_points(table["position"], y), section_points(line, y)
        near = edge_distance(taps) <= NEAR_EDGE
        marks = {
            label: (table["position"][chosen], table["mean cp"][chosen])
            for label, chosen in (("measured", ~near), ("measured, near an edge", near))
        }
        overlays.append(Overlay(*row_labels(y), (line, cp_at(curve)), marks))
        points.append(taps)
        measured.append(table["mean cp"])
    taps, theirs = np.vstack(points), np.concatenate(measured)
    ours, near = cp_at(taps), edge_distance(taps) <= NEAR_EDGE
    reach = f"{1000 * NEAR_EDGE:g} mm"
    parts = [
        Part(f"taps {where} an edge", kind, ours[chosen], theirs[chosen])
        for where, kind, chosen in (
            (f"over {reach} from", "Flat roofs and walls behind sharp edges", ~near),
            (f"within {reach} of", "Close to a sharp eave or corner", near),
        )
    ]
    return Agreement(parts, overlays, [_finding(part) for part in parts])


def _finding(part: Part) -> Finding:
    scores = part.scores
    return Finding(
        f"Cp against the measured values, at {part.name}",
        f"{scores.rms:.2f} RMS; within 0.1 or 20% at {scores.hit_rate * scores.count:.0f} of "
        f"{scores.count} ({scores.hit_rate:.0%})",
    )


def _stl() -> str:
    from trimesh.creation import box  # slow to import

    solid = box(bounds=[[-LENGTH / 2, -WIDTH / 2, 0], [LENGTH / 2, WIDTH / 2, HEIGHT]])
    return solid.export(file_type="stl_ascii")


def _profile() -> str:
    z = HEIGHT * 2 ** np.arange(-8, 5.1, 0.25)
    k = SPEED**2 * np.sum(np.square(INTENSITIES)) / 2
    return wind_table(z, SPEED * (z / HEIGHT) ** EXPONENT, np.full_like(z, k))


BOX = MeasuredSet(
    title="A low-rise box in a power law",
    source="Alan G. Davenport Wind Engineering Group, University of Western Ontario, Test 7; "
    "from NIST",
    setup=f"A box {LENGTH:.3f} m along the wind, {WIDTH:.3f} m across and {HEIGHT:.4f} m high, in "
    f"a power law of exponent {EXPONENT} with {SPEED} m/s at the roof. The turbulence has, at "
    "every height, the energy of the three intensities stated for the roof: 15%, 10% and 6%.",
    caveats="The wind is that of NIST's input files for this test, not of the tunnel's report. "
    "The turbulent length scale is not known; ours, and the ground's roughness, follow from the "
    "profile. That the side wall's positions start at the windward edge is inferred from the "
    "values. Taps near an edge lie within about a cell of it, so they are scored apart.",
    dome={"shape": "stl", "file": STL.as_posix(), "units": "m"},
    wind=AIR | {"profile": "table", "table": PROFILE.as_posix(), "speed": SPEED},
    compare=compare,
    downloads=from_github(
        "firemodels/exp",
        "39d8b735870826430a69cfb95681db67cfd36bbf",
        "UWO_Wind_Tunnel",
        {
            "UWO_exp_180_-0p0009y.csv": (
                "92d3c6d99e16839c9c266c7b75770d016d810b69547e7bcd57a2bd46e8e06c55"
            ),
            "UWO_exp_180_-0p0296y.csv": (
                "eccd070f59ebf461be850380c1980be9562c606c4a8dc8567d66c51b2d455e49"
            ),
            "UWO_exp_180_-0p0437y.csv": (
                "934076fb33e09130d2d02b668933cf6bd0d219ab299a3a797f604d5b120fb457"
            ),
            "UWO_exp_180_0p0256z.csv": (
                "800cac4468cbb3c5a75bc33149fda7e4a4a619c66d2ab5823ca994f6470af522"
            ),
        },
    ),
    inputs={STL: _stl, PROFILE: _profile},
)
BOX_IN_LOG_LAW = replace(
    BOX,
    title="A low-rise box in a log law",
    setup=f"The same box and taps, in a log law with z0 = {ROUGHNESS} m and {SPEED} m/s at the "
    "roof. No steady profile has the stated exponent, roughness and turbulence at once, so both "
    "readings are run. Their difference shows how much of the error may come from the inflow.",
    caveats="This wind has nearly the stated turbulence, but is slower near the ground than the "
    "stated exponent gives. It takes the ground's stated roughness for z0, though in NIST's "
    "files it is a sand-grain height, which is about 30 z0.",
    wind=AIR | {"profile": "log", "z0": ROUGHNESS, "speed": SPEED},
    inputs={STL: _stl},
)
