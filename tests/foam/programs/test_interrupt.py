"""Ctrl-C reaches the solver, and no other process."""

import signal
from types import SimpleNamespace

import pytest

from cfdpipe.foam.programs import runner


@pytest.mark.parametrize(("pid", "signalled"), [(4321, [4321]), (-1, [])])
def test_a_solver_that_ends_while_pyfoam_announces_the_signal(monkeypatch, pid, signalled):
    assert runner.FoamThread.kill is runner._signal_solver  # or this would send real signals
    sent, thread = [], runner.FoamThread.FoamThread("", None)
    monkeypatch.setattr(runner, "os", SimpleNamespace(kill=lambda *given: sent.append(given)))
    monkeypatch.setattr(runner.FoamThread, "print_", lambda _: setattr(thread, "threadPid", pid))
    thread.stateLock.release()
    thread.threadPid, thread.timeStart = 4321, 1.0
    thread.interrupt(pass_int=True)
    assert sent == [(each, signal.SIGINT) for each in signalled]
