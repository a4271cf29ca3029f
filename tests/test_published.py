"""The code still gives what is published. If not, raise METHOD and publish again."""

import re
from pathlib import Path

import pandas as pd
import pytest

from benchmarks import common
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.studies.config import Config
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.uncertainty.steady_limits import WEAK_LEE

PUBLISHED = Path(__file__).parents[1] / "results/published"
SAME_GRID = dict.fromkeys(("A", "B", "C", "drag", "uplift"), 0.01)
COARSER_GRID = dict.fromkeys(SAME_GRID, 0.02) | {"C": 0.04}
"""The coarse grid's own error, and the tables' rounding."""


def rerun(name, model, folder, grids=("coarse", "medium")):
    """As the workflow does: each grid from the one before."""
    problem, start = StudyFolder(Config()).problem(name), None
    for grid in grids:
        common.mesh(problem, GRIDS[grid], folder / grid, model)
        summary, start = common.solve(problem, model, folder / grid, start), folder / grid
    return summary


def assert_published(summary, file, within=SAME_GRID, **row):
    table = pd.read_csv(PUBLISHED / file)
    (published,) = table[(table[list(row)] == pd.Series(row)).all(axis=1)].to_dict("records")
    for name, tolerance in within.items():
        assert summary[name] == pytest.approx(published[name], abs=tolerance), name


@pytest.mark.parametrize("model", ["kEpsilon", "kOmegaSST"])
def test_the_tables_hemisphere(model, tmp_path):
    summary = rerun("table.r0.5.d0", model, tmp_path)
    assert_published(summary, "coefficients.csv", model=model, rise_ratio=0.5, drum_ratio=0)


@pytest.mark.parametrize("model", ["RNGkEpsilon", "realizableKE", "kOmega"])
def test_the_hemisphere_with_the_other_models(model, tmp_path):
    summary = rerun("models.bare", model, tmp_path, ["coarse"])
    assert_published(summary, "models/models.csv", COARSER_GRID, Model=model, Dome="bare")


def test_the_transition_model(tmp_path):
    summary = rerun("validation.turbulent.d1.2.u25", "kOmegaSSTLM", tmp_path, ["coarse"])
    row = {"Flow": "turbulent", "Model": "kOmegaSSTLM", "Re": 2_000_000}
    assert_published(summary, "validation/reynolds.csv", COARSER_GRID, **row)


def test_the_caution_about_the_lee_has_the_published_figures():
    findings = pd.read_csv(PUBLISHED / "validation/findings.csv")

    def shortfalls(start):
        for text in findings.Measured[findings.Subject.str.fullmatch(f"{start}.*: kOmegaSST")]:
            ours, measured = (re.findall(r"0\.\d+", part) for part in text.split("against"))
            yield from (float(value) - float(ours[0]) for value in measured)

    rounded = max(*shortfalls("The drag at Re"), *shortfalls("The rings' force"))
    drum = shortfalls("The ring's drag")
    assert re.findall(r"0\.\d+", WEAK_LEE) == [f"{each:.2f}" for each in (rounded, *drum)]
