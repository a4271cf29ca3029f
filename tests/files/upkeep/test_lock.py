"""The lock, between real processes."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from cfdpipe.files.upkeep import lock
from cfdpipe.files.upkeep.lock import locked

HOLDER = """
import subprocess, sys, time
from pathlib import Path
from cfdpipe.files.upkeep.lock import locked
with locked(Path(sys.argv[1]), sys.argv[2:], print):
    print(subprocess.Popen(["sleep", "100"], start_new_session=True).pid, flush=True)
    time.sleep(100)
"""
COUNTER = """
import sys, time
from pathlib import Path
from cfdpipe.files.upkeep import lock
lock.POLL_SECONDS = 0.02
for _ in range(3):
    with lock.locked(Path(sys.argv[1]), ["case"], len):
        count = Path(sys.argv[1], "count")
        before = int(count.read_text())
        time.sleep(0.02)
        count.write_text(str(before + 1))
"""


class Waits(Exception):
    pass


def refuse(message):
    raise Waits(message)


def is_free(folder, *scope):
    with suppress(Waits), locked(folder, scope, refuse):
        return True
    return False


def lives(pid):
    return lock._started(pid) is not None


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@contextmanager
def holder(folder, *scope):
    """A job that holds the scope, and the number of its stand-in for a solver."""
    words = [sys.executable, "-c", HOLDER, folder, *scope]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as job:
        try:
            yield job, int(job.stdout.readline())
        finally:
            job.kill()


def move_to_another_machine(folder):
    (file,) = folder.glob("*.json")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"machine": "elsewhere"}))
    return file


def test_cases_share_their_mesh_but_exclude_its_maker(tmp_path):
    with holder(tmp_path, "onion", "fine", "kEpsilon") as (job, _):
        assert is_free(tmp_path, "onion", "fine", "kOmegaSST")
        assert is_free(tmp_path, "onion", "coarse")
        assert not is_free(tmp_path, "onion", "fine")
        with pytest.raises(Waits, match=f"still running in onion/fine/kEpsilon: process {job.pid}"):
            lock.wait_until_free(tmp_path, [["onion", "fine", "kEpsilon"]], refuse)


def test_jobs_that_come_at_once_take_turns(tmp_path):
    (tmp_path / "count").write_text("0")
    jobs = [subprocess.Popen([sys.executable, "-c", COUNTER, tmp_path]) for _ in range(4)]
    assert [job.wait(timeout=120) for job in jobs] == [0] * 4
    assert (tmp_path / "count").read_text() == "12"
    assert [file.name for file in tmp_path.iterdir()] == ["count"]


def test_a_killed_job_takes_its_solver_and_its_claim_with_it(tmp_path):
    with holder(tmp_path, "case") as (job, solver):
        job.kill()
        assert eventually(lambda: not list(tmp_path.iterdir()))
        assert not lives(solver)


def test_the_next_job_ends_a_solver_that_has_lost_its_keeper_too(tmp_path):
    with holder(tmp_path, "case") as (job, solver):
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                mine = f"\nPPid:\t{job.pid}\n" in (process / "status").read_text()
                if mine and int(process.name) != solver:
                    os.kill(int(process.name), signal.SIGKILL)
        job.kill()
        job.wait()
        assert lives(solver) and list(tmp_path.iterdir())
        assert is_free(tmp_path, "case")
        assert not lives(solver)


def test_a_claim_from_another_machine_lives_while_it_is_touched(tmp_path):
    with holder(tmp_path, "case"):
        file = move_to_another_machine(tmp_path)
        os.utime(file, (0, 0))
        assert eventually(lambda: file.stat().st_mtime > 0)
        assert not is_free(tmp_path, "case")
        left = file.read_text()
    assert eventually(lambda: not file.exists())
    file.write_text(left)  # as a node that loses its power leaves it
    assert not is_free(tmp_path, "case")
    os.utime(file, (0, time.time() - lock.EXPIRY_SECONDS - 1))
    assert is_free(tmp_path, "case")


def test_a_job_that_was_taken_for_dead_stops(tmp_path):
    with holder(tmp_path, "case") as (job, solver):
        move_to_another_machine(tmp_path).unlink()
        assert job.wait(timeout=60) == -signal.SIGKILL
        assert eventually(lambda: not lives(solver))


def test_a_failed_block_ends_its_programs_and_frees_the_lock(tmp_path):
    (tmp_path / "cut short.json").write_text('{"scope": ["ca')
    with pytest.raises(ZeroDivisionError), locked(tmp_path, ["case"], refuse):
        solver = subprocess.Popen(["sleep", "100"])
        raise ZeroDivisionError
    assert solver.wait(timeout=60) == -signal.SIGTERM
    assert is_free(tmp_path, "case")
