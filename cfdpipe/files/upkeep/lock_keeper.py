"""Keep a job's claim fresh, and end its programs if it dies: `lock_keeper.py CLAIM PID`.

It is a separate process, because a solver keeps running when the job that started it is killed. It
knows that the job has ended when its standard input closes. To start fast, it imports only the
standard library.
"""

import os
import select
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

TOUCH_SECONDS = 2
GRACE_SECONDS = 5
DONE = b"done"
"""What a job that has ended well sends."""


def mark(claim: Path) -> str:
    """The environment variable that the job's programs, and theirs, inherit."""
    return f"CFDPIPE_LOCK_{claim.stem}"


def end_programs(claim: Path) -> bool:
    """End the programs that the claim's job started. Returns whether they have all ended."""
    start, asked = time.monotonic(), set[int]()
    while programs := _programs(claim):
        waited = time.monotonic() - start
        if waited > 2 * GRACE_SECONDS:
            return False
        late = waited > GRACE_SECONDS
        for pid in programs if late else programs - asked:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL if late else signal.SIGTERM)
        asked |= programs
        time.sleep(0.05)
    return True


def _programs(claim: Path) -> set[int]:
    entry, found = f"{mark(claim)}=1".encode(), set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if entry in (process / "environ").read_bytes().split(b"\0"):
                found.add(int(process.name))
    return found - {os.getpid()}


def _touch(claim: Path) -> bool:
    """Update the claim's time. Returns False if the claim has been removed."""
    try:
        os.utime(claim)
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    return True


def keep(claim: Path, job: int) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # Slurm sends it to us too; outlive the job
    outcome = b""
    while os.getppid() == job:
        if select.select([sys.stdin], [], [], TOUCH_SECONDS)[0]:
            outcome = os.read(sys.stdin.fileno(), 100)
            break
        if not _touch(claim):
            # The job was suspended for so long that another machine took it for dead.
            os.kill(job, signal.SIGKILL)
            with suppress(OSError):
                print(f"cfdpipe: the job lost its lock, {claim}. Run it again.", file=sys.stderr)
            break
    while outcome != DONE and not end_programs(claim):
        _touch(claim)
    claim.unlink(missing_ok=True)


if __name__ == "__main__":
    keep(Path(sys.argv[1]), int(sys.argv[2]))
