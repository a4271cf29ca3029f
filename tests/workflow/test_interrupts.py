"""A job's answer to Ctrl-C."""

import signal

import pytest

from cfdpipe.workflow import job


def test_a_second_interrupt_leaves_the_clean_up_alone_but_a_later_one_counts(monkeypatch):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        job.ignore_repeated_interrupts()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        monkeypatch.setattr(job, "CLEAN_UP_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, before)
