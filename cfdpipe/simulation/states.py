"""Look for a second steady state, on a dome whose top may give it one."""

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
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.tip import DEFAULT_TIP
from cfdpipe.pressure.extract import Gauge, extract
from cfdpipe.records.summary import QUANTITIES

SECOND_STATE = "second_state"
"""The second steady state's key in the summary, and the name of its folder."""
DISTINCT = 0.1
"""Two runs are in two states if a coefficient differs by this much more than their swings."""
ONE_STATE = {"rise": 1.2, "eave": 0.3, "terrain": 0.01}
"""The nearest rise and eave height in spans, and z0 / H, at which the default tip had one state."""
NARROW_TIP = 1.5 * DEFAULT_TIP
"""In spans. The default tip barely holds a second state, so a much wider one is not searched."""
STEEPENING = 1.0
"""In degrees. A crown whose slope grows by more on the way up is a spire."""


def may_have_two_states(gauge: Gauge, model: str, z0: float | None = None) -> bool:
    """Whether a dome is solved from both starts. `z0` is the ground's roughness length, in m."""
    is_sharp = _can_separate(model) and _is_sharp(gauge.dome, gauge.exposure)
    return is_sharp or _is_prone(gauge.dome, model, z0)


def is_searched_though_blunt(dome: Dome, model: str, z0: float | None) -> bool:
    """Whether it is solved from both starts, although its end is no sharper than the default tip.

    Only such a case records the search, so that the results of sharper ones stay current.
    """
    return _is_prone(dome, model, z0) and not _is_sharp(dome, Exposure.of(dome, 0))


def is_slender_and_low(dome: Dome, z0: float | None) -> bool:
    """Whether a dome with a flat tip lies where benchmarks/two_states.py finds two states."""
    eave, terrain = dome.eave, (z0 or 0) / dome.top
    return (
        has_narrow_tip(dome)
        and round(dome.rise / dome.span, 6) > ONE_STATE["rise"]
        and round(eave / dome.span, 6) < ONE_STATE["eave"]
        and round(terrain, 6) < ONE_STATE["terrain"]
    )


def has_narrow_tip(dome: Dome) -> bool:
    return bool(dome.meridian and 0 < dome.meridian.tip_radius < NARROW_TIP * dome.span)


def _can_separate(model: str) -> bool:
    return MODELS[model].procedure == "steady" and MODELS[model].turbulent


def _is_prone(dome: Dome, model: str, z0: float | None) -> bool:
    if not _can_separate(model) or MODELS[model].log_layer:  # k-ε is not physical on a spire
        return False
    return is_slender_and_low(dome, z0) or bool(dome.meridian and _has_round_cap(dome.meridian))


def _has_round_cap(outline: Outline) -> bool:
    """Whether the crown steepens into a spire, and has no rim at which the flow must separate."""
    crown = outline.stations[outline.points[:, 0] >= outline.width / 3][-1]
    if outline.tip_radius or (outline.stations[list(outline.corners)] > crown).any():
        return False
    inward, upward = np.diff(outline.at(np.linspace(crown, outline.length, 20)), axis=0).T
    slopes = np.degrees(np.arctan2(upward, -inward))
    return bool((slopes - np.minimum.accumulate(slopes)).max() > STEEPENING)


def _is_sharp(dome: Dome, exposure: Exposure) -> bool:
    """Whether the dome ends in a point that is sharper than the default tip."""
    narrow, depth = 0.9 * DEFAULT_TIP * dome.span, 0.4 * DEFAULT_TIP * dome.span
    lines = [exposure.section(theta) for theta in (0, 90, 180)]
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
    """Return the solution with more suction, in the case's folder, and the figures of any other.

    From the wind the flow separates at the tip, and from first-order iterations it stays attached
    if it can. On a blunt tip, an attached flow that never settles does not replace one that did.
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
        is_passing = first.verdict.status != second.verdict.status == "unconverged"
        is_passing &= not _is_sharp(gauge.dome, gauge.exposure)
        if gaps[QUANTITIES.index("B")] < 0 and not is_passing:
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
