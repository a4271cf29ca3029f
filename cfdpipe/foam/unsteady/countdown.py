"""Tell how far an unsteady run is, and how long it has left."""

import time

from cfdpipe.foam.steady.watch import PROGRESS_SECONDS, Progress
from cfdpipe.foam.unsteady.clock import SAMPLE


class Countdown:
    def __init__(self, progress: Progress, done: int) -> None:
        """The pace is that since now, when so many samples are `done`."""
        self.progress, self.first = progress, done
        self.began = self._spoke = time.monotonic()

    def __call__(self, done: float, total: int) -> None:
        now = time.monotonic()
        if now - self._spoke > PROGRESS_SECONDS and done > self.first:
            self._spoke = now
            left = (now - self.began) * (total - done) / (done - self.first)
            reached = f"time {SAMPLE * done:.1f} of {SAMPLE * total:g} span/U"
            self.progress(f"{reached}, about {in_words(left)} left")


def in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
