"""One study folder from version 0.1.0, through real Snakemake, with a home that cannot be made."""

import json
import os
import shutil
import signal
import time
from pathlib import Path

import pytest

from cfdpipe.files.shipped import shipped, shipped_names
from cfdpipe.files.upkeep.copies import FOLLOWING, LEDGER
from cfdpipe.foam.programs.install import release
from cfdpipe.workflow import paths
from tests.workflow.releases import copy_release

pytestmark = pytest.mark.xdist_group("upgrade")
CONFIG = "grid: draft\nmodels: [kEpsilon]\nsolver: {max_iterations: 10}\n"
DOME = "shape: spherical\nspan: 2\nrise: 0.3\n"
CASE = "results/cases/cap/kEpsilon/draft"
TARGET = f"{CASE}/summary.json"
UNASKED = "results/cases/other/kEpsilon/draft/summary.json"
EDITED = "templates/openfoam/0/p"


def contents(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {file: file.read_bytes() for file in files if ".snakemake" not in file.parts}


@pytest.fixture(scope="module")
def no_openfoam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bin")
    for name in ("bash", "which"):  # Slurm's plugin, if installed, calls the second
        (folder / name).symlink_to(shutil.which(name))
    return {"PATH": str(folder)}


@pytest.fixture(scope="module")
def study(make_study, no_openfoam):
    """Its results are newer than all else, and Snakemake has no record of them."""
    study = make_study(CONFIG, {"cap": DOME, "other": DOME})
    (study.folder / LEDGER).unlink()
    shutil.rmtree(study.folder / "templates")
    copy_release("first", study.folder)
    (study.folder / "templates/openfoam/0/k").unlink()
    study.write(EDITED, study.read(EDITED) + "// my edit\n")
    for name in ("results/meshes/cap/draft/mesh.json", TARGET, UNASKED):
        (study.folder / name).parent.mkdir(parents=True)
        study.write(name, '{"format_version": 1}')

    before = contents(study.folder)
    study.dry_run = study.run(TARGET, "--dry-run", env=no_openfoam, afresh=True)
    study.refusal = study.run(TARGET, code=1, env=no_openfoam)
    study.untouched = contents(study.folder) == before

    # Snakemake alone is killed, while a wrapper holds back the real solver.
    gate, wrapper = study.folder / "gate", study.folder.parent / "bin" / release().solver
    wrapper.parent.mkdir()
    wrapper.write_text(
        '#!/bin/sh\necho start >>"$GATE.log"\n'
        'for _ in $(seq 3000); do [ -e "$GATE" ] || sleep 0.1; done\n'
        "trap : TERM\n"  # cfdpipe ends the solver by a signal
        f'{shutil.which(release().solver)} "$@"\ncode=$?\necho end >>"$GATE.log"\nexit $code\n'
    )
    wrapper.chmod(0o755)
    env = {"PATH": f"{wrapper.parent}:{os.environ['PATH']}", "GATE": str(gate)}
    no_home = {"HOME": str(wrapper / "home"), "USER": "guest", "XDG_CACHE_HOME": ""}
    with study.start(TARGET, env=env) as first:
        try:
            deadline = time.monotonic() + 300
            while not gate.with_suffix(".log").exists() and time.monotonic() < deadline:
                assert first.poll() is None, first.stdout.read()
                time.sleep(0.05)
            first.kill()
            with study.start(TARGET, env=env | no_home) as second:
                study.waiting = next((line for line in second.stdout if "Waiting" in line), "")
                study.starts_while_waiting = study.read("gate.log").split()
                gate.touch()
                study.output = second.communicate(timeout=300)[0]
            assert second.returncode == 0, study.output
        except BaseException:
            os.killpg(first.pid, signal.SIGKILL)
            raise
    return study


def test_a_dry_run_needs_no_openfoam_and_tells_what_would_happen(study):
    assert "by an earlier version of cfdpipe" in study.dry_run
    assert {"mesh", "solve"} <= {line.partition(" ")[0] for line in study.dry_run.splitlines()}
    assert f"{EDITED} is edited" in study.dry_run and "+// my edit" in study.dry_run
    assert study.dry_run.count("is edited") == 1


def test_nothing_is_lost_while_it_cannot_be_made_anew(study):
    assert "OpenFOAM was not found" in study.refusal
    assert study.untouched


def test_old_results_are_made_anew_only_when_asked_for(study):
    assert json.loads(study.read(TARGET))["iterations"] >= 10
    assert study.read(UNASKED) == '{"format_version": 1}'


def test_unedited_copies_are_todays_and_the_edit_is_used(study):
    names = shipped_names(*FOLLOWING)
    assert [name for name in names if study.read(name) != shipped(name).read_text()] == [EDITED]
    assert study.read(f"{CASE}/case/0/p").endswith("// my edit\n")


def test_a_second_run_waits_for_the_solver_that_the_first_left(study):
    assert "still running in cap/draft-epsilon/kEpsilon" in study.waiting
    assert study.starts_while_waiting == ["start"]
    assert "start start" not in " ".join(study.read("gate.log").split())
    assert not list((study.folder / paths.LOCKS).iterdir())


def test_another_release_reruns_the_cases_but_none_does_not(study, no_openfoam):
    assert study.pending(TARGET, "--config", "solver={ranks: 2}", env=no_openfoam) == (0, 0)
    output = study.run(TARGET, "--dry-run", env={"WM_PROJECT_VERSION": "v9906"})
    assert {"mesh", "solve"} <= {line.partition(" ")[0] for line in output.splitlines()}
    assert "not openfoam.com v9906" in output and "v9906 is newer than" in output
