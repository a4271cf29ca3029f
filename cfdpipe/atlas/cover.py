"""Which atlas covers a dome in its wind, if any does."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cfdpipe.atlas.family import OVAL_LENGTHS, PLANS, TERRAIN, TIP, Axis, Values, takes_tip
from cfdpipe.atlas.panels import Panels
from cfdpipe.atlas.store import OWN_ATLASES, Atlas, atlases_in, read_atlas, shipped_atlases
from cfdpipe.atlas.tips import check_tip, without_tip
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.geometry.dome import Dome, make_dome
from cfdpipe.geometry.plan import PlanKeys
from cfdpipe.geometry.shape import DomeFile, key_at, with_keys
from cfdpipe.mesh.first_cell import is_rough
from cfdpipe.wind.inflow import Inflow

SAME_OUTLINE = 2e-3
"""In spans."""
ROUNDING = 1e-5
LEAST_REYNOLDS = 1e6
"""Below it, the runs of the validation study depend strongly on Re."""
SIMILAR_REYNOLDS = 5.0


def atlases_for(study: Path | None, chosen: Path | None = None) -> list[Atlas]:
    """The chosen file or folder alone; or else cfdpipe's own, and then the study's."""
    if chosen:
        return atlases_in(chosen) or [read_atlas(chosen)]
    return shipped_atlases() + (atlases_in(study / OWN_ATLASES) if study else [])


def find_cover(atlases: Sequence[Atlas], dome: Dome, inflow: Inflow) -> tuple[Atlas, Values]:
    """The first atlas that covers them, and the dome's place in it. Else OutOfRangeError."""
    if len(dome.scene) > 1:
        raise OutOfRangeError("the atlas is for domes that stand alone on the ground")
    shapes = [atlas.about["first_dome"]["keys"]["shape"] for atlas in atlases]
    refusals = []
    for atlas, shape in zip(atlases, shapes, strict=True):
        if shape == dome.shape.name:
            try:
                Panels.of(dome)  # refuses a finial
                _check_plan(atlas, dome, inflow)
                _check_flow(atlas, dome, inflow)
                values = _place(atlas, dome, inflow.z0 or 0)
                check_tip(atlas, dome)
                _check_outline(atlas, dome)
                return atlas, values
            except OutOfRangeError as refusal:
                refusals.append(refusal)
    if refusals:
        raise refusals[-1]
    known = " and ".join(dict.fromkeys(shapes)) or "no"
    raise OutOfRangeError(f"the atlas has {known} domes, and no {dome.shape.name} ones")


def reynolds(dome: Dome, inflow: Inflow) -> float:
    return inflow.u_ref * dome.span / inflow.wind.viscosity


def _check_plan(atlas: Atlas, dome: Dome, inflow: Inflow) -> None:
    """Its fixed keys, and the wind on it. A family's own plan is checked with the outline."""
    if not atlas.has_plans:
        if dome.form:
            raise OutOfRangeError("the atlas is for round domes, and this one has a plan")
        return
    first, own = atlas.about["first_dome"]["keys"], dome.shape.model_dump() | {"span": dome.span}
    for key in (f"{plan}.{size}" for plan in PLANS for size in PlanKeys.model_fields):
        ours, theirs = (
            (key_at(keys, key) or 0) / (keys["span"] if key in OVAL_LENGTHS else 1)
            for keys in (own, first)
        )
        if key not in atlas.family.vary and abs(ours - theirs) > ROUNDING:
            raise OutOfRangeError(f"the atlas has no domes with another {key} than its own")
    if (own.get("drum_plan") is None) != (first.get("drum_plan") is None):
        raise OutOfRangeError("the atlas has no domes with another drum_plan than its own")
    if dome.form and abs(math.remainder(inflow.wind.direction, 360 / dome.form.order)) > 1e-3:
        raise OutOfRangeError(f"the atlas is for a wind towards 0°, not {inflow.wind.direction:g}°")


def _check_flow(atlas: Atlas, dome: Dome, inflow: Inflow) -> None:
    if inflow.wind.profile != "log":
        raise OutOfRangeError(f"the atlas is for a log law, not a {inflow.wind.profile} profile")
    if is_rough(dome.shape.roughness, inflow.u_ref, inflow.wind.viscosity):
        raise OutOfRangeError("the atlas is for smooth domes, and this one has a roughness")
    own = atlas.about["reynolds"]
    least = min(LEAST_REYNOLDS, own / SIMILAR_REYNOLDS)
    most = np.inf if own >= LEAST_REYNOLDS else own * SIMILAR_REYNOLDS
    if not least <= reynolds(dome, inflow) <= most:
        raise OutOfRangeError(
            f"the atlas is for Re {own:.2g}, and says nothing of {reynolds(dome, inflow):.2g}"
        )


def _place(atlas: Atlas, dome: Dome, z0: float) -> Values:
    family, values = atlas.family, {}
    ranges = {TERRAIN: Axis(TERRAIN, *family.terrain)} | {axis.name: axis for axis in family.axes}
    for name, value in family.place_of(dome, z0).items():
        axis = ranges[name]
        slack = ROUNDING * (abs(axis.low) or axis.high), ROUNDING * abs(axis.high)
        if value is None or not axis.low - slack[0] <= value <= axis.high + slack[1]:
            found = "unset" if value is None else f"{value:.4g}"
            raise OutOfRangeError(
                f"the atlas covers {axis.label} from {axis.low:g} to {axis.high:g}, "
                f"and here it is {found}"
            )
        values[name] = min(max(value, axis.low), axis.high)
    return values


def _check_outline(atlas: Atlas, dome: Dome) -> None:
    """Given the first sample's values, a dome of the family has that sample's outline.

    So the keys that do not vary are checked, and with them any points or code behind the shape.
    """
    family, first = atlas.family, atlas.about["first_dome"]
    file, kind = dome.folder / "twin", type(dome.shape)
    sample = family.keys(atlas.about["runs"][0]["values"], dome.span, file)
    own = dome.shape.model_dump(mode="json", exclude=set(DomeFile.model_fields) - {"shape"})
    if takes_tip(kind):  # the dome's own is checked by itself
        own[TIP] = sample.get(TIP)
    try:
        twin = make_dome(
            "", with_keys(own, {key: key_at(sample, key) for key in family.vary}), file
        )
        if _is_first(Panels.of(twin), atlas) or (
            atlas.has_ideal_points and not twin.form and _is_first(Panels(without_tip(twin)), atlas)
        ):
            return
    except InputError:
        pass  # its other keys do not even allow those values
    ignored = {"span", *family.in_spans(kind), *family.vary}
    others = [k for k in own if k not in ignored and own[k] != first["keys"].get(k)]
    raise OutOfRangeError(
        f"the atlas has no domes with another {' or '.join(others)} than its own"
        if others
        else "the dome's outline is not one of the atlas's family"
    )


def _is_first(panels: Panels, atlas: Atlas) -> bool:
    first = atlas.about["first_dome"]
    gaps, shares = panels.outline_in_spans - first["outline"], first.get("plan", 1)
    return bool(
        np.abs(gaps).max() < SAME_OUTLINE and np.abs(panels.plan_shares - shares).max() < ROUNDING
    )
