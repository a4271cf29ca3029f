"""The import rules of CONTRIBUTING.md."""

import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "cfdpipe"
ORDER = [
    "files",
    "reference",
    "signals",
    "wind",
    "geometry",
    "mesh",
    "foam",
    "meshers",
    "pressure",
    "equation",
    "uncertainty",
    "validation",
    "codes",
    "simulation",
    "atlas",
    "loads",
    "report",
    "studies",
    "slender",
    "api",
    "workflow",
    "cli",
]
ONLY_IN = {"gmsh": "geometry", "PyFoam": "foam", "matplotlib": "report"}


@pytest.mark.parametrize("name", ORDER)
def test_imports_flow_one_way(name):
    source = "\n".join(file.read_text(encoding="utf-8") for file in (PACKAGE / name).rglob("*.py"))
    imports = set(re.findall(r"^\s*(?:from|import) (?:cfdpipe\.)?(\w+)", source, re.MULTILINE))
    assert imports
    assert not imports & set(ORDER[ORDER.index(name) + 1 :])
    assert not {library for library in imports if ONLY_IN.get(library, name) != name}


def test_one_module_loads_and_starts_gmsh():
    starts = re.compile(r"^\s*import gmsh|gmsh\.(?:initialize|finalize)\(", re.MULTILINE)
    files = [f for f in PACKAGE.rglob("*.py") if starts.search(f.read_text(encoding="utf-8"))]
    assert files == [PACKAGE / "geometry/kernel/session.py"]
