"""The files of an atlas's table of zones, and the cautions that go with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cfdpipe.atlas.estimate import CAUTIONS, terrain_caution
from cfdpipe.atlas.family import LABELS, TERRAIN, Values
from cfdpipe.atlas.store import OWN_ATLASES, Atlas, read_atlas
from cfdpipe.atlas.table.checks import unsafe_warnings
from cfdpipe.atlas.table.of_atlas import Field, check_table, make_table, zoned_dome
from cfdpipe.files.output import write_csv, write_text
from cfdpipe.files.shipped import shipped
from cfdpipe.geometry.dome import make_dome
from cfdpipe.geometry.shape import Revolved
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure.plausibility import ROUGHEST
from cfdpipe.report.documents.conditions import PROFILES, Conditions, from_to
from cfdpipe.report.page import Block, Notice, write_page
from cfdpipe.report.zones.sheet import Origin, check_columns, zones_document
from cfdpipe.report.zones.sketch import zones_svg
from cfdpipe.simulation.states import ONE_STATE, is_slender_and_low
from cfdpipe.studies.atlas.selection import unconverged_warnings

COLUMN_NAMES = {"rise": "rise_ratio", "drum_height": "drum_ratio"}
"""The names of the keys' columns, as in the table of A, B and C."""
CHECKED_DOMES = (
    "Each dome stands in its own terrain. Random estimates lie between the rows. Test runs are "
    "not in the atlas."
)
DRAWN = {"rise": 0.8, "drum_height": 0.7}
"""Shares of the ranges, which leave room for the sketch's labels."""


def write_table(name: str, atlas: Atlas, folder: Path, tests: Sequence[Field] = ()) -> list[Block]:
    """Write `<name>.table.*`, and return the same for a page."""
    table, svg = make_table(atlas), _sketch(atlas)
    checks = check_table(table, atlas, tests)
    warnings = [*_warnings(atlas), *unsafe_warnings(table, checks)]
    document = zones_document(table, _origin(name, atlas, len(table.cp)), checks, svg, warnings)
    stem = f"{name}.table"
    document.write(folder, stem, f"{stem}.svg")
    write_csv(folder / f"{stem}.checks.csv", check_columns(checks))
    write_text(folder / f"{stem}.svg", svg)
    return list(document.blocks)


def write_stored_tables(folder: Path, shape: str = "") -> list[str]:
    """Write the tables of the study's own atlases, or else of cfdpipe's, and return what to tell.

    With `shape`, only the atlases of that family count.
    """
    files = _atlases(OWN_ATLASES, shape) or _atlases(shipped("results/published/atlas"), shape)
    remove_tables(folder)
    blocks = [block for f in files for block in write_table(f.stem, read_atlas(f), folder)]
    write_page(folder / "report.html", "Wind pressure coefficients in zones", blocks)
    warnings = dict.fromkeys(block.text for block in blocks if isinstance(block, Notice))
    return [*warnings, f"written to {folder}, from {', '.join(map(str, files))}"]


def remove_tables(folder: Path) -> None:
    """Remove all tables of zones, or that of a family that is gone would be published."""
    for suffix in ("csv", "checks.csv", "svg", "md", "tex", "xlsx"):
        for file in folder.glob(f"*.table.{suffix}"):
            file.unlink()


def _atlases(home: Path, shape: str) -> list[Path]:
    return [
        file
        for file in sorted(home.glob("[!.]*.npz"))
        if shape in ("", read_atlas(file).about["first_dome"]["keys"]["shape"])
    ]


def _sketch(atlas: Atlas) -> str:
    family = atlas.family
    values = family.values(np.array([DRAWN.get(axis.name, 0.5) for axis in family.axes]))
    outline = zoned_dome(atlas, values).outline
    return zones_svg(outline.points, outline.drum_height)


def _origin(name: str, atlas: Atlas, rows: int) -> Origin:
    about, family, first = atlas.about, atlas.family, atlas.about["first_dome"]["keys"]
    counts = Counter(run["status"] for run in about["runs"])
    runs = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    own = {key: first[key] for key in first if key not in (*Revolved.model_fields, "span", "rise")}
    fixed = ", ".join(
        f"the default {key}" if value is None else f"{key} {value}"
        for key, value in (own | {"drum_height": 0} | family.dome).items()
        if key not in family.vary
    )
    description = (
        f"From an atlas of {counts.total()} smooth domes ({runs}), as an envelope over its "
        f"terrains. They have {fixed}; lengths are in spans."
    )
    terrain = f"{PROFILES['log']} with z0 / H = {from_to(family.terrain)}"
    made = first["span"], about["grid"], about["model"]
    conditions = [Conditions(about["reynolds"], terrain, None, *made)] * rows
    wording = "terrain", CHECKED_DOMES, not atlas.has_plans
    return Origin(name, description, conditions, *wording, LABELS, COLUMN_NAMES)


def _is_slender_and_low(atlas: Atlas, values: Values) -> bool:
    keys = atlas.family.keys(values, atlas.about["first_dome"]["keys"]["span"])
    dome = make_dome("dome", keys, Path("dome.yaml"))
    return is_slender_and_low(dome, values[TERRAIN] * dome.height)


def _warnings(atlas: Atlas) -> Iterator[str]:
    counts = Counter(run["status"] for run in atlas.about["runs"])
    yield from unconverged_warnings(atlas)
    if counts["oscillating"]:
        yield f"{counts['oscillating']} of the atlas's {counts.total()} runs kept oscillating."
    if faulty := atlas.physical.count(False):
        yield f"Cp is not physical in {faulty} of the atlas's {counts.total()} runs."
    if any(_is_slender_and_low(atlas, run["values"]) for run in atlas.about["runs"]):
        yield (
            "A dome with a rise over {rise} spans on a drum under {eave} can have a second steady "
            "state, with more suction on the crown than this table. Solve it.".format(**ONE_STATE)
        )
    if atlas.has_ideal_points:
        yield CAUTIONS["point"]
    if atlas.family.terrain[1] > ROUGHEST:
        yield f"In the roughest terrain {CAUTIONS[terrain_caution(atlas)]}"
    if atlas.about["grid"] not in COARSER:
        yield f"The margin leaves out the error of the atlas's {atlas.about['grid']} grid."
