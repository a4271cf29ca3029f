"""`python -m snakemake` or `cfdpipe` without the imports, which take longer than most runs here.

Each run is a process of its own, forked from one that has made the imports and nothing else. These
runs share one job server too. A Snakemake that `cfdpipe run` starts is a new one, with its own.
"""

import atexit
import gc
import multiprocessing
import os
import runpy
import signal
import sys
import tempfile
from functools import cache

from cfdpipe.workflow.forking.client import SERVER
from cfdpipe.workflow.forking.server import start_server

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        "snakemake.cli",
        "snakemake.report.html_reporter",
        "smart_open",
        "scipy.spatial",
        "cfdpipe.cli.run.command",
        "cfdpipe.studies.site_loads",
        "cfdpipe.workflow.wiring.session",
    ]
)


def run_forked(words, folder, env, seconds):
    """Return the exit code and all that it printed."""
    with tempfile.NamedTemporaryFile("r", encoding="utf-8") as output:
        env = env | {SERVER: _job_server()}
        run = FORKS.Process(target=_run_module, args=(words, folder, env, output.name))
        run.start()
        try:
            run.join(seconds)
        finally:
            if run.is_alive():
                os.killpg(run.pid, signal.SIGKILL)
                run.join()
        return run.exitcode, output.read()


@cache
def _job_server():
    assert start_server()
    return os.environ.pop(SERVER)


def _run_module(words, folder, env, output):
    from cfdpipe.workflow.wiring import session

    gc.freeze()
    session.start_server = lambda: None
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    sys.argv = words
    try:
        runpy.run_module(words[0], run_name="__main__", alter_sys=True)
    finally:
        atexit._run_exitfuncs()  # which multiprocessing leaves out
