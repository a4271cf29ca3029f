"""The files of the onions' table, and the cautions that go with it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cfdpipe.atlas.estimate import CAUTIONS
from cfdpipe.atlas.store import Atlas
from cfdpipe.atlas.table.checks import EQUATION, Check, Field, check_table
from cfdpipe.atlas.table.design import OnionTable, make_table
from cfdpipe.files.output import write_csv, write_text
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure.plausibility import ROUGHEST
from cfdpipe.report.onion_table.formats import latex, markdown
from cfdpipe.report.onion_table.sheet import check_columns, columns, sheet
from cfdpipe.report.onion_table.sketch import zones_sketch
from cfdpipe.report.page import Block
from cfdpipe.studies.atlas.selection import unconverged_warnings


def write_table(name: str, atlas: Atlas, folder: Path, tests: Sequence[Field] = ()) -> list[Block]:
    """Writes `<name>.table.*`, and returns the same for a page."""
    table, svg = make_table(atlas), zones_sketch(atlas.family)
    checks = check_table(table, tests)
    warnings = list(_warnings(table, checks))
    blocks = sheet(name, table, checks, svg, warnings)
    stem = f"{name}.table"
    write_csv(folder / f"{stem}.csv", columns(table, warnings))
    write_csv(folder / f"{stem}.checks.csv", check_columns(checks))
    write_text(folder / f"{stem}.svg", svg)
    write_text(folder / f"{stem}.md", markdown(blocks, f"{stem}.svg"))
    write_text(folder / f"{stem}.tex", latex(blocks, f"{stem}.svg"))
    return blocks


def remove_tables(folder: Path) -> None:
    """Or that of a family that is gone would linger, and be published."""
    for suffix in ("csv", "checks.csv", "svg", "md", "tex"):
        for file in folder.glob(f"*.table.{suffix}"):
            file.unlink()


def _warnings(table: OnionTable, checks: Sequence[Check]) -> Iterator[str]:
    atlas = table.atlas
    counts = Counter(run["status"] for run in atlas.about["runs"])
    yield from unconverged_warnings(atlas)
    if counts["oscillating"]:
        yield f"{counts['oscillating']} of the atlas's {counts.total()} runs kept oscillating."
    if faulty := atlas.physical.count(False):
        yield f"Cp is not physical in {faulty} of the atlas's {counts.total()} runs."
    if atlas.has_ideal_points:
        yield CAUTIONS["point"]
    if atlas.family.terrain[1] > ROUGHEST:
        yield f"In the roughest terrain {CAUTIONS['terrain']}"
    if atlas.about["grid"] not in COARSER:
        yield f"The margin leaves out the error of the atlas's {atlas.about['grid']} grid."
    if not table.reaches_margin:
        yield "NOT on the safe side: the zones cannot reach the resultants plus their uncertainty."
    for domes in dict.fromkeys(check.domes for check in checks):
        own = [c for c in checks if c.domes == domes and c.part != EQUATION and c.too_low]
        if own:
            worst = -min(check.values.min() for check in own)
            yield f"NOT on the safe side for {domes}: a resultant is up to {worst:.1f}% too low."
