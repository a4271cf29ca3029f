"""Every code of the registry reaches the commands, and a superseded one says so."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from pytest import approx

from cfdpipe.cli.main import main
from cfdpipe.codes.registry import DESIGN_CODES, DOME_RULES, WIND_RULES, dome_code
from scripts import code_reference

LATER = {"asce7": "7-22", "asce7-16": "7-22", "aij": "2015", "asnzs": "2021"}
LATER |= {"en1991": "2026"}
TOWER = {"sections": [{"height": 200, "width": 30, "depth": 30}], "storey_height": 50}
TOWER |= {"frequency": 0.3, "damping": 0.01, "density": 180}


def site_of(code, **keys):
    region = {"region": "A1"} if code == "asnzs-2021" else {}
    return {"code": code, "speed": 40, "terrain": [*WIND_RULES[code].highest][1]} | region | keys


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, content, *flags):
        (tmp_path / "in.yaml").write_text(yaml.safe_dump(content))
        assert main([command, str(tmp_path / "in.yaml"), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def assert_later_edition(code, notes):
    told = [note for note in notes if "A later edition exists" in note]
    assert [LATER[code] in note for note in told] == [True] * (code in LATER)


@pytest.mark.parametrize("code", WIND_RULES)
def test_velocity_pressure(code, capsys):
    flags = [f"--{key}={value}" for key, value in site_of(code, height=10).items()]
    assert main(["velocity-pressure", *flags]) == 0
    assert_later_edition(code, capsys.readouterr().out.splitlines())
    assert main(["velocity-pressure", *flags, "--json"]) == 0
    assert_later_edition(code, json.loads(capsys.readouterr().out)["notes"])


def test_tower(run):
    codes = run("tower", TOWER | {"sites": [site_of(code) for code in WIND_RULES]})["codes"]
    assert list(codes) == list(WIND_RULES)
    for code, result in codes.items():
        assert_later_edition(code, result["notes"])
    assert codes["asnzs-2021"]["base_shear"] == approx(codes["asnzs"]["base_shear"])


@pytest.mark.parametrize(("terrain", "intensity"), [(1, 0.087), (2.5, 0.123)])
def test_tower_takes_its_editions_turbulence(run, terrain, intensity):
    codes = run("tower", TOWER | {"sites": [site_of("asnzs-2021", terrain=terrain)]})["codes"]
    assert codes["asnzs-2021"]["terms"]["Ih"] == approx(intensity)


@pytest.mark.parametrize(
    ("code", "q"),
    [
        ("asce7", 0.613 * 40**2 * 2.01 * (10 / 274.32) ** (2 / 9.5) * 0.85),
        ("asce7-16", 0.613 * 40**2 * 2.01 * (10 / 274.32) ** (2 / 9.5)),
        ("asce7-22", 0.613 * 40**2 * 2.41 * (10 / 749.808) ** (2 / 9.8)),
        ("asnzs-2021", 0.6 * 40**2),
    ],
)
def test_loads_on_a_dome_with_its_own_kd(run, tmp_path, code, q):
    (tmp_path / "dome.yaml").write_text("{shape: spherical, span: 20, rise: 10}")
    content = {"dome": "dome.yaml", "site": site_of(code), "cp": "iso", "compare": []}
    summary = run("loads", content, "--out", str(tmp_path / "out"))
    assert summary["q"] == approx(q)
    assert_later_edition(code, summary["notes"])
    page = (tmp_path / "out/report.html").read_text()
    assert ("A later edition exists" in page) == (code in LATER)


@pytest.mark.parametrize(("cp", "told"), [("asce7", True), ("en1991", True), ("iso", False)])
def test_loads_from_an_older_editions_cp_say_so(run, tmp_path, cp, told):
    (tmp_path / "dome.yaml").write_text("{shape: spherical, span: 20, rise: 10}")
    content = {"dome": "dome.yaml", "site": site_of("asce7-22"), "cp": cp, "compare": []}
    notes = run("loads", content, "--out", str(tmp_path / "out"))["notes"]
    assert any("not been checked against the later" in note for note in notes) == told


def test_each_site_has_the_cp_of_its_own_code():
    borrowed = {"iran": "iso", "asce7-16": "asce7", "asce7-22": "asce7", "asnzs-2021": "asnzs"}
    assert {name: dome_code(name) for name in borrowed} == borrowed
    assert all(dome_code(name) == name for name in DOME_RULES)
    assert {code.dome_from for code in DESIGN_CODES.values()} <= {None, *DOME_RULES}


def test_the_manual_lists_the_registry():
    assert code_reference.PAGE.read_text(encoding="utf-8") == code_reference.page()


NEW_ENTRY = '"annex": DesignCode(en1991.WIND, three_point.EN1991, "en1991"),'
USE_IT = """
from cfdpipe.cli.main import main
from scripts import code_reference
for code in ("annex", "en1991"):
    for command in ("tower", "loads"):
        assert main([command, f"{command}-{code}.yaml", "--json", "--out", command + code]) == 0
assert main("velocity-pressure --code annex --speed 25 --terrain II --height 10".split()) == 0
print(*code_reference.rows())
main(["velocity-pressure", "--help"])
"""


def test_one_entry_adds_a_code_everywhere(tmp_path):
    """In a copy of the package, the Eurocode under a second name must do all that it does."""
    root = Path(__file__).parents[2]
    for folder in ("cfdpipe", "scripts", "results/published"):
        shutil.copytree(root / folder, tmp_path / folder)
    registry = tmp_path / "cfdpipe/codes/registry.py"
    start = "DESIGN_CODES = {"
    registry.write_text(registry.read_text().replace(start, start + NEW_ENTRY))
    (tmp_path / "dome.yaml").write_text("{shape: spherical, span: 20, rise: 10}")
    for code in ("annex", "en1991"):
        site = site_of("en1991") | {"code": code}
        loads = {"dome": "dome.yaml", "site": site, "cp": code, "compare": []}
        for command, content in (("tower", TOWER | {"sites": [site]}), ("loads", loads)):
            (tmp_path / f"{command}-{code}.yaml").write_text(yaml.safe_dump(content))
    done = subprocess.run(
        [sys.executable, "-c", USE_IT], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    results, rest = [], done.stdout
    for _ in range(4):
        result, end = json.JSONDecoder().raw_decode(rest)
        results.append(result)
        rest = rest[end:].lstrip()
    tower, loads, known_tower, known_loads = results
    assert tower["codes"]["annex"]["base_shear"] == known_tower["codes"]["en1991"]["base_shear"]
    assert loads["q"] == known_loads["q"] and loads["cases"] == known_loads["cases"]
    assert "| `annex` | EN 1991-1-4:2005 | EN 1991-1-4 | no | yes |" in rest
    assert "annex: 0, I, II" in " ".join(rest.split())
