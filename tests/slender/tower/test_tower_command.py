import json
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx

from cfdpipe.cli.main import main
from cfdpipe.files.yaml.read import read_yaml
from cfdpipe.report.page import write_page
from cfdpipe.slender.tower import study
from cfdpipe.slender.tower.building import Tower

EXAMPLES = Path(__file__).parents[3] / "examples" / "slender"


def test_files_agree_with_the_json(tmp_path, capsys):
    assert main(["tower", str(EXAMPLES / "tower.yaml"), "--json", "--out", str(tmp_path)]) == 0
    codes = json.loads(capsys.readouterr().out)["codes"]
    summary = pd.read_csv(tmp_path / "summary.csv", index_col="code")
    storeys = pd.read_csv(tmp_path / "storeys.csv").groupby("code")
    assert len(codes) == 5
    for code, result in codes.items():
        assert storeys.force.sum()[code] == approx(result["base_shear"], rel=1e-6)
        assert summary.base_moment[code] == approx(result["base_moment"], rel=1e-6)
    assert (tmp_path / "loads.png").read_bytes().startswith(b"\x89PNG")


def test_text_carries_the_notes(capsys):
    assert main(["tower", str(EXAMPLES / "tower-stepped.yaml")]) == 0
    text = capsys.readouterr().out
    assert "aij: Not for design" in text and "up to 200 m" in text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("damping: 0.01", "damping: 1", "damping"),
        ("width: 33", "width: 33000", "sections[1].width"),
        ("sections:", "sections:\n  - {height: 900, width: 9, depth: 9}", "add up to 1100 m"),
        ("terrain: B", "terrain: IV", "sites[3].terrain"),
        ("code: aij", "code: en1991", "listed twice"),
        ("  - {code: aij", "dynamic_factors: {aij: 2}\n#", "not among the sites"),
        ("terrain: rough", "terrain: rough, return_period: 5, speed_10_years: 2", "no positive"),
    ],
)
def test_mistakes_are_refused_with_their_cause(old, new, cause, tmp_path, capsys):
    file = tmp_path / "tower.yaml"
    text = (EXAMPLES / "tower.yaml").read_text().partition("  - {code: asnzs")[0]
    file.write_text(text.replace(old, new))
    assert main(["tower", str(file), "--out", str(tmp_path / "out")]) == 2
    message = capsys.readouterr().err
    assert cause in message and str(file) in message
    assert not (tmp_path / "out").exists()


def test_the_examples_are_the_studys_towers():
    assert read_yaml(EXAMPLES / "tower.yaml", Tower) == study.paper_tower("constant", "proper")
    stepped = read_yaml(EXAMPLES / "tower-stepped.yaml", Tower)
    assert stepped == study.paper_tower("stepped", "proper")


@pytest.mark.parametrize("holds", [True, False])
def test_verdicts_follow_the_numbers(holds):
    rows = [("iran", 4, 1, 4), ("en1991", 2, 3, 2), ("aij", 1, 2, 1)]
    if not holds:
        rows = [("iran", 1, 3, 1), ("en1991", 2, 1, 1), ("aij", 4, 2, 1.1)]
    results = [
        SimpleNamespace(code=code, base_shear=shear, q=[q], dynamic_factor=factor)
        for code, shear, q, factor in rows
    ]
    assert [judge(results).holds for judge in study.CONCLUSIONS.values()] == [holds] * 3


def test_study_judges_every_conclusion_on_every_run(tmp_path, monkeypatch):
    monkeypatch.setattr(study, "figure", lambda results: b"")  # drawn in the command's test
    write_page(tmp_path / "page.html", "Towers", study.run_study(tmp_path))
    verdicts = pd.read_csv(tmp_path / "tower_verdicts.csv")
    assert len(verdicts.drop_duplicates(["conclusion", "tower", "way"])) == 3 * 2 * 3
    assert all(
        claim in (tmp_path / "page.html").read_text() for claim in list(study.CONCLUSIONS)[1:]
    )
    paper, proper = (
        pd.read_csv(tmp_path / f"tower_constant_{way}_summary.csv", index_col="code")
        for way in ("paper", "proper")
    )
    assert set(paper.basic_speed) == {27.7} and proper.basic_speed["asce7"] > 40
    assert (proper.base_shear > 1.4 * paper.base_shear).all()
