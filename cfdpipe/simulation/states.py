"""Look for a second steady state, on a dome whose tip is sharp enough to have one."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.errors import DivergenceError
from cfdpipe.foam.case import Case
from cfdpipe.foam.models import MODELS
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.steady.settle import Part
from cfdpipe.foam.steady.watch import Progress
from cfdpipe.geometry.tip import DEFAULT_TIP
from cfdpipe.pressure.extract import Gauge, extract
from cfdpipe.records.summary import QUANTITIES

SECOND_STATE = "second_state"
"""The second steady state's key in the summary, and the name of its folder."""
DISTINCT = 0.1
"""Two runs are in two states if a coefficient differs by this much more than their swings."""


def may_have_two_states(gauge: Gauge, model: str) -> bool:
    """Whether the dome ends in a point that is sharper than the default tip."""
    dome, kind = gauge.dome, MODELS[model]
    if kind.procedure != "steady" or not kind.turbulent:
        return False
    narrow, depth = 0.9 * DEFAULT_TIP * dome.span, 0.4 * DEFAULT_TIP * dome.span
    lines = [gauge.exposure.section(theta) for theta in (0, 90, 180)]
    if dome.form:  # whose default tip is narrower than that between its corners
        lines = [np.insert(dome.form.outline.points, 1, 0, axis=1)]
    return all(_height_at(narrow, line) < line[-1, 2] - depth for line in lines)


def _height_at(radius: float, section: Floats) -> float:
    """Where a section first gets this far from the axis, going down from the apex."""
    x, y, z = section[::-1].T
    return float(np.interp(radius, np.maximum.accumulate(np.hypot(x, y)), z))


def solve_both_states(
    gauge: Gauge, case: Case, folder: Path, progress: Progress, others: Sequence[Part] = ()
) -> tuple[Solution, dict[str, Any] | None]:
    """The solution with more suction, in the case's folder, and the figures of any other.

    From the wind the flow separates at the tip, and from first-order iterations it stays attached
    if it can.
    """
    if case.coarser and (case.coarser.parent / SECOND_STATE).exists():
        case = replace(case, coarser=None)  # which is the attached one
    first = solve_steady(case, gauge.on_mesh, progress, others=others)
    if first.retried:  # and so began at first order itself
        return first, None
    progress("looking for a second steady state")
    probe = replace(case, folder=case.folder.with_name("attached"))
    try:
        second = solve_steady(probe, gauge.on_mesh, progress, attached=True, others=others)
    except DivergenceError:
        second = first
    gaps = gauge.on_mesh @ (second.mean_cp - first.mean_cp)
    swings = sum((each.window @ gauge.on_mesh.T).std(axis=0) for each in (first, second))
    other = None
    if (np.abs(gaps) > DISTINCT + 2 * swings).any():
        if gaps[QUANTITIES.index("B")] < 0:
            shutil.rmtree(case.folder)
            probe.folder.rename(case.folder)
            first, second = replace(second, fields=case.folder / second.fields.name), first
        figures = extract(gauge, case, second, folder / SECOND_STATE).figures
        areas = gauge.skin.areas[: len(first.mean_cp)]
        other = {name: figures[name] for name in (*QUANTITIES, "cp_min")} | {
            "status": second.verdict.status,
            "rms": surface_rms(second.mean_cp - first.mean_cp, areas),
        }
    shutil.rmtree(probe.folder, ignore_errors=True)
    return first, other
