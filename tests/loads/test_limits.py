"""The manual's limits on tables and structures are the code's."""

import re
from pathlib import Path

import pytest

from cfdpipe.errors import InputError
from cfdpipe.files.tables import lines, table, wind_table, workbook
from cfdpipe.files.yaml import parse, read
from cfdpipe.geometry.shapes import profile
from cfdpipe.geometry.surfaces import stl
from cfdpipe.loads.formats.abaqus import cards
from cfdpipe.loads.formats.csv import elements
from cfdpipe.loads.formats.csv.read import read_csv_structure
from cfdpipe.loads.formats.dxf.read import DEEPEST, MAX_ARCS
from cfdpipe.loads.lattice import bars
from cfdpipe.loads.structure import model
from cfdpipe.slender.response import building
from cfdpipe.validation import measurements

DOCS = Path(__file__).parents[2] / "docs"
SCALES = {"": 1, " kB": 1000, " MB": 1_000_000}
LIMITS = {
    "files.md": [
        [table.MAX_BYTES, table.MAX_ROWS],
        [profile.MAX_POINTS],
        [wind_table.MAX_ROWS],
        [measurements.MAX_POINTS],
        [building.MAX_LEVELS, building.MAX_TAPS],
        [workbook.MAX_BYTES, workbook.MAX_UNPACKED_BYTES, workbook.MAX_CELLS],
        [lines.MAX_PREAMBLE],
        [lines.MAX_LINE],
        [table.MAX_TEXT],
        [read.MAX_BYTES, parse.MAX_VALUES, parse.MAX_DEPTH],
    ],
    "structures.md": [
        [model.MAX_BYTES],
        [model.MAX_NODES, model.MAX_ELEMENTS],
        [elements.MAX_CORNERS],
        [model.MAX_BYTES, cards.MAX_FILES, cards.DEEPEST],
        [MAX_ARCS, DEEPEST],
        [stl.MAX_TRIANGLES],
        [bars.MOST_PAIRS],
    ],
}


@pytest.mark.parametrize("page", LIMITS)
def test_the_manual_gives_the_codes_limits(page):
    section = (DOCS / page).read_text(encoding="utf-8").partition("\n## Limits\n")[2]
    cells = re.findall(r"^\| \w.* \| (.*) \|$", section, re.MULTILINE)
    stated = [re.findall(r"(\d+(?:,\d{3})*)( [kM]B)?", cell) for cell in cells]
    values = [[int(n.replace(",", "")) * SCALES[unit] for n, unit in row] for row in stated]
    assert values == LIMITS[page]


@pytest.mark.parametrize("header", ["r,z\nm,m\n", ""])
def test_a_table_at_its_limits_is_read(tmp_path, header):
    (file := tmp_path / "t.csv").write_text("Survey\n" * lines.MAX_PREAMBLE + header + "1,2\n" * 5)
    assert table.read_table(file, profile.COLUMNS, max_rows=5)["z"].tolist() == [2] * 5
    with pytest.raises(InputError, match="limit of 4 rows"):
        table.read_table(file, profile.COLUMNS, max_rows=4)


def test_a_structures_tables_have_the_structures_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "MAX_BYTES", 1)
    (nodes := tmp_path / "n.csv").write_text("0 0 0\n1 0 0\n")
    (members := tmp_path / "b.csv").write_text("1 2\n")
    assert read_csv_structure(nodes, None, members).bars.tolist() == [[0, 1]]
