"""The rules of CONTRIBUTING.md on imports and folders."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

pytestmark = pytest.mark.xdist_group("architecture")
ROOT = Path(__file__).parents[1]
PACKAGE, TESTS = ROOT / "cfdpipe", ROOT / "tests"
MANUAL = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
LAYERS = MANUAL.partition("## The layers")[2].partition("\n## ")[0]
ORDER = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|[^|]*", LAYERS, re.MULTILINE)))
ONLY_IN = {"gmsh": "geometry", "PyFoam": "foam", "matplotlib": "report"}
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
}


def imported(file):
    """With the imports inside functions, and those for type checking."""
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


@cache
def imports(module):
    return set(imported(FILES[module]))


@pytest.mark.parametrize(
    "layer", sorted({m.split(".")[1] for m in FILES if "." in m} - {"__main__"})
)
def test_imports_flow_one_way(layer):
    own = [module for module in FILES if module.split(".")[1:2] == [layer]]
    names = {name.removeprefix("cfdpipe.").split(".")[0] for m in own for name in imports(m)}
    assert not names & set(ORDER[ORDER.index(layer) + 1 :])
    assert not {library for library in names if ONLY_IN.get(library, layer) != layer}


def test_no_modules_import_each_other_in_a_circle():
    TopologicalSorter({m: imports(m) for m in FILES}).prepare()  # its CycleError lists them


def test_no_folder_is_a_heap():
    for folder in {file.parent for file in FILES.values()}:
        assert len([*folder.glob("[!_]*.py")]) <= (15 if folder.name == "report" else 14), folder


def test_the_tests_mirror_the_package():
    folders = {file.parent.relative_to(TESTS) for file in TESTS.glob("*/**/test_*.py")}
    assert {folder for folder in folders if not (PACKAGE / folder).is_dir()} == {Path("benchmarks")}
    packages = {file.parent.name for file in PACKAGE.glob("*/__init__.py")}
    assert packages <= {folder.parts[0] for folder in folders}


def test_one_module_knows_snakemakes_internals():
    inner = re.compile(r"\bworkflow\.(?:dag|scheduler|\w+_settings|\w+_exec|is_main)|_workflow\b")
    files = [*FILES.values(), *PACKAGE.rglob("*.smk")]
    assert [f for f in files if inner.search(f.read_text("utf-8"))] == [
        PACKAGE / "workflow/engine.py"
    ]


def test_one_module_loads_and_starts_gmsh():
    starts = re.compile(r"^\s*import gmsh|gmsh\.(?:initialize|finalize)\(", re.MULTILINE)
    files = [f for f in FILES.values() if starts.search(f.read_text(encoding="utf-8"))]
    assert files == [PACKAGE / "geometry/kernel/session.py"]
