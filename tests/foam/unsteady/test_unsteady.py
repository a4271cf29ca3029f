"""Tiny unsteady runs: a hemisphere in uniform wind, for a moment."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import common
from cfdpipe.errors import DivergenceError, SetupError
from cfdpipe.foam.controls import Unsteady
from cfdpipe.foam.polymesh import read_field, read_polymesh
from cfdpipe.foam.programs import install
from cfdpipe.foam.unsteady import stretches, trial
from cfdpipe.pressure.result import read_result
from cfdpipe.simulation.cautions import cautions
from cfdpipe.studies.chapter import Chapter
from cfdpipe.studies.plans import HEMISPHERE
from cfdpipe.studies.unsteady import analysis as unsteady
from cfdpipe.studies.unsteady import box as unsteady_box
from cfdpipe.studies.unsteady.plan import UnsteadyChecks
from cfdpipe.validation import box
from cfdpipe.validation.box_gusts import Row

pytestmark = pytest.mark.xdist_group("unsteady")
MODEL = "kOmegaSSTDDES"
PUBLISHED = Path(__file__).parents[3] / "results/published"
PROBLEM = common.problem_of(HEMISPHERE | {"wind": {"profile": "uniform"}})


def solve(folder, duration=0.4, **solver):
    timing = Unsteady(duration=duration)
    common.solve(PROBLEM, MODEL, Path(folder), unsteady=timing, max_iterations=30, **solver)
    return read_result(Path(folder, MODEL))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unsteady")
    common.mesh(PROBLEM, 0.4, folder, MODEL)
    return solve(folder)


def test_the_whole_domain_is_solved(plain):
    mesh, surface = read_polymesh(plain.folder / "case"), plain.surface
    assert set(mesh.patches) == {"ground", "dome", "inlet", "outlet"}
    assert surface.areas.sum() == pytest.approx(2 * np.pi, rel=0.01)
    assert plain.summary.cp_max == pytest.approx(1, abs=0.06)  # Bernoulli
    assert abs(plain.summary.side) > 1e-4


def test_the_published_runs_have_todays_numerics(plain):
    """They take hours, so they cannot be solved again here."""
    published = json.loads((PUBLISHED / "unsteady/provenance.json").read_text())
    numerics = {run["numerics"] for run in published["runs"] if run["model"] == MODEL}
    assert numerics == {plain.summary.provenance.numerics}


def test_the_statistics_are_those_of_the_record(plain):
    record, faces, history = plain.record(), plain.table("surface"), plain.table("history")
    cp = record["cp"] * record["scale"]
    assert record["time"] == pytest.approx(np.array([0.45, 0.55, 0.65, 0.75]) * 2 / 20)
    assert faces["cp"] == pytest.approx(cp.mean(axis=0), abs=5e-4)
    assert faces["cp_rms"] == pytest.approx(cp.std(axis=0), abs=5e-4)
    assert faces["cp_rms"].max() > 0.005
    side = -cp @ (faces["area"] * faces["ny"]) / (np.pi / 2)
    assert history["side"][history["start_up"] == 0] == pytest.approx(side, abs=1e-4)


def test_each_probe_reads_its_own_face(plain):
    mesh = read_polymesh(plain.folder / "case")
    (last,) = (plain.folder / "case").glob("0.*")
    at_the_end = read_field(last / "p")[mesh.owner[mesh.patches["dome"]]] / (20**2 / 2)
    assert plain.record()["cp"][-1] / 1000 == pytest.approx(at_the_end, abs=0.05)


def test_a_short_record_gives_no_peaks_and_says_that_it_did_not_converge(plain):
    faces, summary = plain.table("surface"), plain.summary
    assert np.isnan(faces["cp_peak_min"]).all() and np.isnan(faces["cp_peak_max"]).all()
    assert (summary.status, summary.unsteady.peaks) == ("unconverged", None)
    told = " ".join(cautions(MODEL, plain))
    assert "did NOT converge: its record of 0.4" in told and "not validated" in told


def test_the_study_publishes_the_meridian_with_the_runs_status(plain, tmp_path):
    chapter, plan = Chapter(tmp_path), UnsteadyChecks(checks=["hemisphere"])
    graded = {"provenance": plain.summary.provenance.model_copy(update={"grid": "draft"})}
    unsteady.analyse(
        plan,
        {("hemisphere", MODEL): replace(plain, summary=plain.summary.model_copy(update=graded))},
        chapter,
    )
    meridian = pd.read_csv(tmp_path / "hemisphere.meridian.csv")
    assert set(meridian["status"]) == {"unconverged"}
    for column in ("cp", "cp_rms"):
        ours = plain.table("meridian")[column]
        assert meridian[column].to_numpy() == pytest.approx(ours, abs=0.006)


def test_the_box_is_scored_tap_by_tap(plain, tmp_path, monkeypatch):
    """The hemisphere stands in for the box, and its own values for the measured ones."""
    rows = []
    for y, factor in ((box.SECTIONS[0], 1.2), (None, 2.0)):
        row = Row(y, np.linspace(0.01, 0.1, 3 if y else 5), {})
        for column in ("cp", "cp_rms"):
            ours = plain.skin[0].interpolate(plain.on_faces(column), row.points(row.positions))
            row.measured[column] = ours * (factor if column == "cp_rms" else 1)
        rows.append(row)
    monkeypatch.setattr(unsteady_box, "fetch", lambda download: None)
    monkeypatch.setattr(unsteady_box, "read_rows", lambda files: rows)
    monkeypatch.setattr(box, "NEAR_EDGE", 0.012)
    unsteady_box.analyse_box({MODEL: plain}, Chapter(tmp_path))
    table = pd.read_csv(tmp_path / "box.csv").query("Taps == 'all'").set_index("Statistic")
    assert table["Within 30%"].to_dict() == {"Mean": 8, "RMS": 3}
    assert table["Weaker than that"].to_dict() == {"Mean": 0, "RMS": 5}
    assert table["Median ratio"].to_dict() == {"Mean": 1, "RMS": 0.5}


def test_a_run_killed_on_two_ranks_goes_on_with_one_and_loses_nothing(plain, tmp_path_factory):
    unbroken, tmp_path = (tmp_path_factory.mktemp("copy") for _ in range(2))
    for folder in (unbroken, tmp_path):
        shutil.copytree(plain.folder.parent, folder, dirs_exist_ok=True)
    call = f"solve({str(tmp_path)!r}, 0.7, ranks=2)"
    script = f"from tests.foam.unsteady.test_unsteady import solve; {call}"
    kept, deadline = tmp_path / MODEL / "checkpoint", time.monotonic() + 200
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[3], start_new_session=True
    ) as job:
        while not (kept / "record/10.npy").exists() and time.monotonic() < deadline:
            assert job.poll() is None
            time.sleep(0.01)
        os.killpg(job.pid, signal.SIGKILL)
    assert (kept / "processor1").exists()
    resumed, whole = solve(tmp_path, 0.7), solve(unbroken, 0.7)
    steps = resumed.summary.iterations
    assert plain.summary.iterations < resumed.summary.resumed_from < steps
    assert steps == whole.summary.iterations
    assert resumed.record()["cp"] / 1000 == pytest.approx(whole.record()["cp"] / 1000, abs=0.01)
    for column in ("cp", "cp_rms"):
        ours, theirs = (run.table("surface")[column] for run in (resumed, whole))
        assert ours == pytest.approx(theirs, abs=0.005)
    assert len(list(kept.glob("[0-9]*"))) == 1 and not list(kept.glob("processor*"))


def test_a_longer_duration_goes_on_and_a_divergence_halves_the_time_step(
    plain, tmp_path, monkeypatch
):
    shutil.copytree(plain.folder.parent, tmp_path, dirs_exist_ok=True)
    solver, runs = stretches.run_solver, []

    def diverging_once(*arguments, **keys):
        runs.append(solver(*arguments, **keys))
        if len(runs) == 1:
            raise DivergenceError("The solution diverged.")

    monkeypatch.setattr(stretches, "run_solver", diverging_once)
    longer = solve(tmp_path, duration=0.5)
    before, after = plain.summary.as_dict(), longer.summary.as_dict()
    assert after["resumed_from"] == before["iterations"] and after["retried"]
    assert after["unsteady"]["time_step"] == before["unsteady"]["time_step"] / 2
    drag = longer.table("history")["drag"]
    assert np.array_equal(drag[:8], plain.table("history")["drag"])
    assert drag[8:] == pytest.approx([drag[7]] * 2, abs=0.02)


def test_a_checkpoint_has_the_name_that_openfoam_looks_for(plain, tmp_path):
    shutil.copytree(
        plain.folder.parent, tmp_path, ignore=shutil.ignore_patterns(MODEL), dirs_exist_ok=True
    )
    slow = common.problem_of(HEMISPHERE | {"wind": {"profile": "uniform", "speed": 0.3}})
    common.solve(slow, MODEL, tmp_path, unsteady=Unsteady(duration=0.4), max_iterations=30)
    (kept,) = (tmp_path / MODEL / "checkpoint").glob("[0-9]*")
    assert float(kept.name) == pytest.approx(0.8 * 2 / 0.3) and len(kept.name) <= 13


@pytest.fixture
def untried():
    trial.require_unsteady.cache_clear()
    yield
    trial.require_unsteady.cache_clear()


def test_a_build_without_function_objects_is_refused_before_meshing(tmp_path, monkeypatch, untried):
    (tmp_path / "pimpleFoam").write_text("#!/bin/sh\necho 'error in IOstream \"sha1\"'; exit 1\n")
    (tmp_path / "pimpleFoam").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    with pytest.raises(SetupError, match="cannot run function objects.*Use a steady model"):
        common.mesh(PROBLEM, 0.4, tmp_path, MODEL)
    assert not (tmp_path / "mesh").exists()


def test_openfoam_org_is_refused(tmp_path, monkeypatch, untried):
    monkeypatch.setattr(trial, "release", lambda: install.Release(12))
    with pytest.raises(SetupError, match="openfoam.org 12 has no kOmegaSSTDDES"):
        common.mesh(PROBLEM, 0.4, tmp_path, MODEL)
