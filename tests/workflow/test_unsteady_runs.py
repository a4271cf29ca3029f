"""Unsteady runs in gusts through the workflow: tiny, so only the empty domain means much."""

import json

import pandas as pd
import pytest

from cfdpipe.cli.main import main
from cfdpipe.pressure.result import read_result
from cfdpipe.studies.config import STUDIES, Config

pytestmark = pytest.mark.xdist_group("unsteady_runs")
CONFIG = """
models: [kOmegaSSTDDES]
grid: draft
solver: {max_iterations: 20, ranks: 1}
unsteady: {duration: 0.4}
studies: {unsteady: {checks: [empty]}}
"""
DOME = "shape: spherical\nspan: 40\nrise: 16\nwind: {z0: 0.05}\n"
CASE = "results/cases/cap/kOmegaSSTDDES/draft"


@pytest.fixture(scope="module")
def study(make_study):
    study = make_study(CONFIG, {"cap": DOME})
    study.printed = study.run("run", "cap", program=("cfdpipe",))
    return study


def test_the_terminal_and_the_report_say_what_is_not_validated(study):
    (caution, *_) = json.loads(study.read(f"{CASE}/summary.json"))["unsteady"]["not_validated"]
    page = study.read("results/report.html")
    for text in (study.printed, page):
        assert caution in text and "did NOT converge" in text and "standard error" in text
    assert "Fluctuations and peaks" in page and "so there are none" in page
    assert "from steady RANS: they hold no gusts" not in page


def test_loads_take_the_mean_and_say_so(study, capsys):
    site = "{code: en1991, speed: 25, terrain: II}"
    study.write("loads/cap.yaml", f"dome: ../geometries/cap.yaml\nsite: {site}\ncp: cfd\n")
    assert main(["loads", str(study.folder / "loads/cap.yaml")]) == 0
    printed = " ".join("".join(capsys.readouterr()).split())
    assert "kOmegaSSTDDES, draft grid, unconverged" in printed and "its peaks are not" in printed
    study.write("geometries/cap.yaml", DOME.replace("0.05", "0.05, length_scale: 90"))
    assert main(["loads", str(study.folder / "loads/cap.yaml")]) == 2
    assert "wind.length_scale was not set and is now 90" in capsys.readouterr().err


def test_gusts_cross_the_empty_domain_and_make_little_pressure(study):
    study.run("unsteady", "--config", "unsteady={duration: 6}", "domes=[]")
    run = read_result(study.folder / "results/empty/unsteady.empty/kOmegaSSTDDES/draft")
    along, record = run.table("probes")["x"], run.record()
    u, cp = (
        s[:, along == along[0]].std(axis=0) for s in (record["velocity"][..., 0], record["cp"])
    )
    # Gusts that brought a net flow in would give an RMS Cp of the order of 1.
    assert record["scale"] * u.mean() > 0.05 and record["scale"] * cp.max() < 0.04
    profiles = pd.read_csv(study.folder / "results/unsteady/empty.profiles.csv")
    assert profiles["U"].to_numpy() == pytest.approx(profiles["U asked"], abs=0.15)
    assert (study.folder / "results/unsteady/empty.png").exists()


def test_no_default_and_no_other_study_runs_unsteady():
    chosen = Config(models=["kOmegaSSTDDES"])
    for name in set(STUDIES) - {"unsteady"}:
        assert "kOmegaSSTDDES" not in {run.model for run in chosen.runs(name).values()}
    assert "kOmegaSSTDDES" not in Config().models
