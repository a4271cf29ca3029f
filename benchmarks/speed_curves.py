"""Read the speed benchmark's curves of error against CPU time, and publish them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.speed_trials import BASELINES, OURS, Trial
from cfdpipe.report.charts import Panel, Series, chart

METHODS = (OURS, *BASELINES)


def curve(trials: Sequence[Trial]) -> list[tuple[float, float, str]]:
    """Seconds, error and status of the trials that ended, the quickest first."""
    return sorted((t.seconds, t.error, t.status) for t in trials if t.error is not None)


def time_to_reach(trials: Sequence[Trial], target: float) -> tuple[float, str] | None:
    """Where the curve first falls to `target`, on log-log axes and never beyond its last trial.

    With it comes the status of the trials that it lies between.
    """
    points = curve(trials)
    if points and points[0][1] <= target:
        return points[0][0], points[0][2]
    for (quick, above, status), (slow, below, next_status) in pairwise(points):
        if below <= target:
            share = np.log(above / target) / np.log(above / below)
            return float(quick * (slow / quick) ** share), f"{status}, {next_status}"
    return None


def compare(trials: Sequence[Trial]) -> Iterator[dict[str, Any]]:
    """For one dome, cfdpipe against the faster baseline, at every error that both reach.

    The curves are straight between their trials, so those errors hold the ratio's extremes.
    """
    ladders = {name: [trial for trial in trials if trial.method == name] for name in METHODS}
    curves = [points for ladder in ladders.values() if (points := curve(ladder))]
    loosest = min(max(error for _, error, _ in points) for points in curves)
    for error in sorted({e for _, e, _ in curve(trials) if e <= loosest}, reverse=True):
        times = {n: time for n in METHODS if (time := time_to_reach(ladders[n], error))}
        if (ours := times.pop(OURS, None)) and times:
            fastest = min(times, key=times.__getitem__)
            yield {
                "dome": trials[0].dome,
                "model": trials[0].model,
                "error": error,
                "ratio": times[fastest][0] / ours[0],
                "cfdpipe_seconds": ours[0],
                "cfdpipe_status": ours[1],
                "baseline": fastest,
                "baseline_seconds": times[fastest][0],
                "baseline_status": times[fastest][1],
                "reference_status": trials[0].reference_status,
            }


def publish(trials: Sequence[Trial], reference: float, folder: Path) -> pd.DataFrame:
    """Write timings.csv, ratios.csv and error_against_time.png, and return the ratios."""
    trials = sorted(trials, key=lambda t: (t.dome, METHODS.index(t.method), t.refinement))
    domes = [[t for t in trials if t.dome == name] for name in sorted({t.dome for t in trials})]
    ratios = pd.DataFrame(row for dome in domes if curve(dome) for row in compare(dome))
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in (("timings", pd.DataFrame(map(vars, trials))), ("ratios", ratios)):
        table.assign(reference=reference).to_csv(
            folder / f"{name}.csv", index=False, float_format="%.4g"
        )
    picture = chart([_panel(dome) for dome in domes if curve(dome)], columns=3)
    (folder / "error_against_time.png").write_bytes(picture)
    return ratios


def _panel(trials: Sequence[Trial]) -> Panel:
    series, every = [], curve(trials)
    for colour, method in enumerate(METHODS):
        if points := curve([trial for trial in trials if trial.method == method]):
            seconds, errors, _ = zip(*points, strict=True)
            series.append(Series(method, seconds, errors, "joined", colour=colour))
    if unsettled := [point for point in every if point[2] != "converged"]:
        seconds, errors, _ = zip(*unsettled, strict=True)
        series.append(Series("did not converge", seconds, errors, "points", colour=6))
    title = f"{trials[0].dome}, {trials[0].model} (reference {trials[0].reference_status})"
    return Panel(title, "CPU seconds", "RMS error of Cp", series, logx=True, logy=True)
