"""The process from which jobs are forked. It takes jobs until its standard input closes.

It stays in Snakemake's process group, so that Ctrl-Z or a kill of the group reaches every job.
"""

import atexit
import gc
import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from typing import Any

from cfdpipe.geometry.kernel.session import load_gmsh
from cfdpipe.workflow import job
from cfdpipe.workflow.forking.client import SERVER, is_own_user

LATE_IMPORTS = {
    "solve": ("meshio", "scipy.spatial"),
    "dome": ("meshio", "matplotlib.backends.backend_agg", "PIL.PngImagePlugin"),
}
"""What these jobs import only as they work."""
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
"""A process with threads is not safe to fork."""
Fork = multiprocessing.get_context("fork").Process


def start_server() -> subprocess.Popen[bytes] | None:
    """For the jobs that this process starts from now on. Without it they are only slower."""
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind("")  # Linux chooses a free name
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            env=os.environ | ONE_THREAD,
            pass_fds=[listener.fileno()],
        )
        atexit.register(stop_server, server)
        os.environ[SERVER] = listener.getsockname()[1:].decode()
        return server
    return None


def stop_server(server: subprocess.Popen[bytes]) -> None:
    """Waiting for it lets `time` count the jobs."""
    assert server.stdin
    server.stdin.close()
    with suppress(subprocess.TimeoutExpired):
        server.wait(job.CLEAN_UP_SECONDS)


def _serve(listener: socket.socket) -> None:
    with listener:
        while 0 not in wait([0, listener]):
            with listener.accept()[0] as client, suppress(OSError, ValueError):
                if is_own_user(client):
                    _take(client, listener)


def _take(client: socket.socket, listener: socket.socket) -> None:
    streams = socket.recv_fds(client, 1, 2)[1]
    try:
        with client.makefile("rb") as lines:
            request = json.loads(lines.readline())
        with suppress(Exception):  # the job meets the same error, and tells it
            _import_for(request["words"][0])
        gc.freeze()  # or each job's collector would copy all that it shares
        Fork(target=_attend, args=(client, listener, streams, request)).start()
    finally:
        for stream in streams:
            os.close(stream)


def _import_for(step: str) -> None:
    for name in ("cfdpipe.workflow.runner", f"cfdpipe.workflow.jobs.{step}"):
        import_module(name)
    for name in LATE_IMPORTS.get(step, ()):
        import_module(name)
    if step in ("mesh", "geometry"):
        load_gmsh()


def _attend(
    client: socket.socket, listener: socket.socket, streams: list[int], request: dict[str, Any]
) -> None:
    """Pass the client's signals on to the job, and the job's end back. It needs no server."""
    listener.close()
    for number, stream in enumerate(streams, start=1):
        os.dup2(stream, number)
    with suppress(ConnectionError):
        client.send(b"\0")
        (worker := Fork(target=_work, kwargs=request)).start()
        assert worker.pid
        try:
            while worker.sentinel not in wait([client, worker.sentinel]):
                os.kill(worker.pid, (client.recv(1) or [signal.SIGKILL])[0])
        except ConnectionError:
            worker.kill()
        worker.join()
        code = worker.exitcode or 0
        client.send(bytes([128 - code if code < 0 else code]))


def _work(words: list[str], folder: str, environment: dict[str, str]) -> None:
    gc.enable()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None  # each rule may have its own
    try:
        job.ignore_repeated_interrupts()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        sys.exit(job.main(words))
    except KeyboardInterrupt:
        sys.exit(job.INTERRUPTED)


if __name__ == "__main__":
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # only the jobs answer Ctrl-C
    gc.disable()  # imports leave little to collect
    _serve(socket.socket(fileno=int(sys.argv[1])))
    for attendant in multiprocessing.active_children():
        attendant.join()
    os._exit(0)  # sooner than by unloading every library
