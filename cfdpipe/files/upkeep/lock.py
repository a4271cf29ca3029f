"""A lock that works across machines without flock, and that is freed when its job dies.

A job writes a claim, which is a file of its own, and goes ahead if it then finds no other live
claim. On the same machine a claim is live while its process runs. From another machine it is live
while its keeper (lock_keeper.py) keeps updating the file's time. The programs that a dead job
started are ended before its claim is removed.
"""

# filelock has no nested scopes, and would free a dead job's lock while its solver still writes.

import errno
import json
import os
import random
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from cfdpipe.files.output import write_json
from cfdpipe.files.upkeep import lock_keeper

EXPIRY_SECONDS = 120
"""Twice as long as NFS may cache a file's times by default."""
POLL_SECONDS = 1.0

Say = Callable[[str], None]


@dataclass(frozen=True)
class Claim:
    scope: list[str]
    machine: str
    host: str
    pid: int
    started: str | None
    """When the process began, which tells it from a later one with the same number."""
    slurm_job: str

    def overlaps(self, scope: Sequence[str]) -> bool:
        return all(mine == other for mine, other in zip(self.scope, scope, strict=False))

    def __str__(self) -> str:
        how = f"scancel {self.slurm_job}" if self.slurm_job else f"kill {self.pid}"
        return (
            f"Another job is still running in {'/'.join(self.scope)}: process {self.pid} on "
            f"{self.host}. Waiting for it to end; `{how}` there ends it now. If it has died, the "
            f"wait is over within {EXPIRY_SECONDS} s."
        )


@contextmanager
def locked(folder: Path, scope: Sequence[str], say: Say) -> Iterator[None]:
    """Wait for `scope`, then hold it. Two scopes exclude each other if one begins with the other.

    Should the block fail or the process die, programs that were started within it are ended.
    """
    folder, pid = folder.absolute(), os.getpid()
    job = os.environ.get("SLURM_JOB_ID", "")
    claim = Claim(list(scope), _machine(), socket.gethostname(), pid, _started(pid), job)
    file = folder / f"{secrets.token_hex(8)}.json"
    while True:
        wait_until_free(folder, [scope], say)
        write_json(file, asdict(claim))
        if not _blocking_claim(folder, [scope], own=file):
            break
        file.unlink()  # two came at once, and both may have seen the other
        time.sleep(random.SystemRandom().uniform(0, POLL_SECONDS))
    keeper, outcome = None, b""
    try:
        # In its own session, so that it outlives whatever kills the job's process group.
        keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", lock_keeper.__file__, file, str(pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.environ[lock_keeper.mark(file)] = "1"
        yield
        outcome = lock_keeper.DONE
    finally:
        os.environ.pop(lock_keeper.mark(file), None)
        if keeper:
            keeper.communicate(outcome or b"failed")
        file.unlink(missing_ok=True)


def wait_until_free(folder: Path, scopes: Sequence[Sequence[str]], say: Say) -> None:
    """Wait until no job holds any of the scopes, and tell `say` which job is in the way."""
    told = None
    while blocking := _blocking_claim(folder, scopes):
        if blocking != told:
            say(str(told := blocking))
        time.sleep(POLL_SECONDS)


def _blocking_claim(
    folder: Path, scopes: Sequence[Sequence[str]], own: Path | None = None
) -> Claim | None:
    """A live claim on any of the scopes. Those of dead jobs are removed."""
    for file in folder.glob("[!.]*.json"):
        try:
            with file.open("rb") as stream:  # opening makes NFS fetch its times anew
                claim, touched = Claim(**json.load(stream)), os.fstat(stream.fileno()).st_mtime
        except (FileNotFoundError, ValueError, TypeError):
            continue  # released, or damaged by a crash (a live job's claim is always whole)
        except OSError as error:
            if error.errno == errno.ESTALE:
                continue  # released on another machine
            raise
        if file == own or not any(map(claim.overlaps, scopes)):
            continue
        if claim.machine == _machine():
            if _started(claim.pid) == claim.started or not lock_keeper.end_programs(file):
                return claim
        elif _file_system_time(folder) - touched < EXPIRY_SECONDS:
            return claim
        file.unlink(missing_ok=True)
    return None


def _file_system_time(folder: Path) -> float:
    """The present time on the file system, since the clocks of two machines may differ."""
    with tempfile.NamedTemporaryFile(dir=folder, prefix=".") as stream:
        return os.fstat(stream.fileno()).st_mtime


def _machine() -> str:
    """A name shared by the processes that can end each other: same boot, container and user."""
    parts = [socket.gethostname(), str(os.getuid())]
    with suppress(OSError):
        parts.append(str(Path("/proc/self/ns/pid").readlink()))
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text().strip())
    return " ".join(parts)


def _started(pid: int) -> str | None:
    """When the process began, or None if it has ended. psutil's time would shift with the clock."""
    try:
        state, *fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
    except (OSError, ValueError):
        return None
    return None if state in (b"Z", b"X") else fields[18].decode()
