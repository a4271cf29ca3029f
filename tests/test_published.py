"""The code still gives what is published. If not, raise the method's number and publish again."""

import re
from pathlib import Path

import pandas as pd
import pytest

from benchmarks import common
from cfdpipe.foam.programs.install import installed_release
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.studies.config import Config
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.uncertainty.steady_limits import (
    TALL_DRUM,
    fast_wind,
    lee_cautions,
    model_error,
    slow_wind,
)
from cfdpipe.uncertainty.unsteady_limits import unsteady_cautions

PUBLISHED = Path(__file__).parents[1] / "results/published"


def rerun(name, model, folder):
    """As the workflow does: the coarse grid, then the medium one from it."""
    problem = StudyFolder(Config()).problem(name)
    for grid, start in (("coarse", None), ("medium", folder / "coarse")):
        common.mesh(problem, GRIDS[grid], folder / grid, model)
        summary = common.solve(problem, model, folder / grid, start)
    return summary


def assert_published(summary, file, **row):
    table = pd.read_csv(PUBLISHED / file)
    (published,) = table[(table[list(row)] == pd.Series(row)).all(axis=1)].to_dict("records")
    # The published runs are of v1912. Later builds have other wall functions on the ground.
    limit = 0.01 if str(installed_release()) == "openfoam.com v1912" else 0.02
    for name in ("A", "B", "C", "drag", "uplift"):
        assert summary[name] == pytest.approx(published[name], abs=limit), name


@pytest.mark.parametrize("model", ["kEpsilon", "kOmegaSST"])
def test_the_tables_hemisphere(model, tmp_path):
    summary = rerun("table.r0.5.d0", model, tmp_path)
    assert_published(summary, "coefficients.csv", model=model, rise_ratio=0.5, drum_ratio=0)


@pytest.mark.parametrize("model", ["RNGkEpsilon", "realizableKE", "kOmega"])
def test_the_hemisphere_with_the_other_models(model, tmp_path):
    summary = rerun("models.bare", model, tmp_path)
    assert_published(summary, "models/models.csv", Model=model, Dome="bare")


def test_the_transition_model(tmp_path):
    summary = rerun("validation.turbulent.d1.2.u25", "kOmegaSSTLM", tmp_path)
    row = {"Flow": "turbulent", "Model": "kOmegaSSTLM", "Re": 2_000_000}
    assert_published(summary, "validation/reynolds.csv", **row)


def test_the_caution_about_the_lee_has_the_published_figures():
    findings = pd.read_csv(PUBLISHED / "validation/findings.csv")

    def shortfalls(start):
        for text in findings.Measured[findings.Subject.str.fullmatch(f"{start}.*: kOmegaSST")]:
            ours, measured = (re.findall(r"0\.\d+", part) for part in text.split("against"))
            yield from (float(value) - float(ours[0]) for value in measured)

    rounded = max(*shortfalls("The drag at Re"), *shortfalls("The rings' force"))
    drum = shortfalls("The ring's drag")
    told = " ".join(lee_cautions(TALL_DRUM))
    assert re.findall(r"0\.\d+", told) == [f"{each:.2f}" for each in (*drum, rounded)]


@pytest.mark.parametrize("model", ["kEpsilon", "kOmegaSST"])
def test_the_caution_about_the_model_has_the_published_figures(model):
    table = pd.read_csv(PUBLISHED / "validation/sets.csv")
    table = table[table.Run.isin([model, f"{model} (not physical)"])]
    at_edges = table.Part.str.contains("within")
    rms, worst = table.RMS[~at_edges], table["Largest error"].groupby(at_edges).max()
    figures = [f"{each:.2f}" for each in (rms.median(), rms.max(), *worst)]
    assert re.findall(r"0\.\d+", model_error(model)) == figures


def test_the_cautions_about_rough_ground_have_the_published_figures():
    table = pd.read_csv(PUBLISHED / "builds/drift.csv")
    drift = table.groupby(["build", "z0_over_height"]).largest_drift_percent
    fast, slow = drift.max()["openfoam.com v1912"], -drift.min()["openfoam.com v2412"].min()
    assert re.findall(r"(\d+)%", fast_wind()[0]) == [f"{fast[z0]:.0f}" for z0 in (0.03, 0.06)]
    assert re.findall(r"(\d+)%", " ".join(slow_wind())) == [
        f"{slow:.0f}",
        f"{100 / (1 - slow / 100) ** 2 - 100:.0f}",
    ]


def test_the_caution_about_unsteady_means_has_the_published_figures():
    table = pd.read_csv(PUBLISHED / "unsteady/hemisphere.csv", index_col=0).loc[["drag", "uplift"]]
    less = 100 * (1 - table["Mean: kOmegaSSTDDES"] / table["kOmegaSST"])
    assert re.findall(r"(\d+)% less", " ".join(unsteady_cautions(0, True))) == [
        f"{each:.0f}" for each in less
    ]
