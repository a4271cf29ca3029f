"""Whether a stored CFD run is the one that the study would make now."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from cfdpipe.arrays import Floats
from cfdpipe.errors import ToolError
from cfdpipe.foam.method import METHOD
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.geometry.tip import FIRST_WITH_TIPS
from cfdpipe.pressure.result import Result
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.wind.inflow import Inflow
from cfdpipe.wind.spec import GUST_KEYS, Wind

PROFILE_KEYS = {
    "log": {"z0"},
    "power": {"exponent"},
    "uniform": {"turbulence_intensity"},
    "table": set(),
}
"""The wind's keys that only one profile uses."""
SAME = 1e-3
"""The relative difference up to which two figures of a wind agree."""


def method_of(result: Result) -> int:
    return result.summary.get("provenance", {}).get("method", 1)


def lacks_tip(result: Result, planned: FlowProblem) -> bool:
    """Whether the run has an ideal point where the dome now ends in a flat tip."""
    outline, digest = planned.dome.outline, result.summary.get("provenance", {}).get("geometry")
    has_tip = outline is not None and outline.tip_radius > 0
    return has_tip and method_of(result) < FIRST_WITH_TIPS and digest != planned.record["geometry"]


def changes(result: Result, planned: FlowProblem, model: str, grid: str) -> list[str]:
    """What the run was made with that is no longer so, each as `x was ... and is now ...`."""
    stored, now = result.summary["provenance"], planned.record
    is_same = stored["geometry"] == now["geometry"]
    # An earlier run's ideal point is now asked for by `tip_radius: 0`.
    keys = {key: new for key, new in now["dome"].items() if not (is_same and key == "tip_radius")}
    found = [
        *_changed_keys("", stored, {"model": model, "grid": grid}),
        *_changed_keys("", _defaults(type(planned.dome.shape)) | stored["dome"], keys),
    ]
    # Another method may trace the same dome through other points. Its surface is checked apart.
    if method_of(result) == METHOD and not (found or is_same or lacks_tip(result, planned)):
        found.append("the dome's outline or surface has been edited")
    return found + list(_wind_changes(result, planned.inflow, dome_changed=bool(found)))


def doubts(result: Result, planned: FlowProblem) -> Iterator[str]:
    """What may have changed, where the stored files cannot settle it."""
    if planned.inflow.table is not None and _inlet(result.folder, "U") is None:
        yield (
            "The run's first fields cannot be read, so the wind table was compared with the run "
            "only by its speed at the apex and its roughness length."
        )
    if planned.inflow.table is not None and _inlet_differs(result, planned.inflow, "k"):
        yield "The wind table now gives another turbulence than the run had."
    if lacks_tip(result, planned):
        yield (
            "The run is of an ideal point, but the dome now ends in a flat tip. Cp near the apex "
            "may be far from that of a tip that can be built. Use `cfdpipe run` before you design."
        )
    elif result.summary["provenance"]["geometry"] != planned.record["geometry"]:
        yield "The dome's outline or surface is close to the run's, but not the same."


def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    """What a run had for the keys that did not exist yet."""
    return {
        name: to_jsonable_python(field.get_default(call_default_factory=True), fallback=str)
        for name, field in model.model_fields.items()
        if not field.is_required()
    }


def _changed_keys(prefix: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key, value in new.items():
        if old.get(key) != value:
            was, now = _shown(old.get(key)), _shown(value)
            yield f"{prefix}{key} " + (
                f"was {was} and is now {now}" if len(was + now) < 80 else "has been edited"
            )


def _shown(value: Any) -> str:
    if value is None:
        return "not set"
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value)


def _wind_changes(result: Result, inflow: Inflow, dome_changed: bool) -> Iterator[str]:
    stored = result.summary["provenance"]
    old, new = (_defaults(Wind) | w for w in (stored["wind"], inflow.wind.model_dump(mode="json")))
    if old["profile"] != new["profile"]:
        yield from _changed_keys("wind.", old, {"profile": new["profile"]})
        return
    profile = new["profile"]
    if profile == "log" and (old["z0"] or new["z0"]):  # the default may be spelt out, or left out
        old["z0"] = float(f"{stored['ground_roughness']:.9g}")
        new["z0"] = float(f"{inflow.z0:.9g}")
    # A table counts by its contents, not its name, and sets the speed itself.
    unused = {"table", *(["speed"] if profile == "table" else [])}
    unused |= set().union(*PROFILE_KEYS.values()) - PROFILE_KEYS.get(profile, set())
    if not result.summary.get("unsteady", {}).get("gusts"):
        unused |= set(GUST_KEYS)
    yield from _changed_keys("wind.", old, {k: v for k, v in new.items() if k not in unused})
    if inflow.table is not None and not dome_changed and not _same_table(result, inflow):
        yield f"the wind table {Path(new['table']).name} gives another wind"


def _same_table(result: Result, inflow: Inflow) -> bool:
    """The run's own inlet is the only whole record of what the table held."""
    figures = [result.summary["u_ref"], result.summary["provenance"]["ground_roughness"]]
    same = np.allclose(figures, [inflow.u_ref, inflow.z0 or 0], rtol=SAME, atol=0)
    # Another method may derive another k from the same table, so there it is only a doubt.
    fields = ("U", "k") if method_of(result) == METHOD else ("U",)
    return bool(same) and not any(_inlet_differs(result, inflow, name) for name in fields)


def _inlet_differs(result: Result, inflow: Inflow, field: str) -> bool:
    if (inlet := _inlet(result.folder, field)) is None:
        return False
    heights, values = inlet
    now = inflow.fields(heights)[field].reshape(len(heights), -1)[:, 0]
    return not np.allclose(values, now, rtol=SAME, atol=0)


def _inlet(folder: Path, field: str) -> tuple[Floats, Floats] | None:
    """The heights of the inlet's faces and a field's first component there, if they are kept."""
    try:
        heights = read_polymesh(folder / "case").patch("inlet").middles[:, 2]
        text = (folder / "case/0" / field).read_text(encoding="latin-1")
        listed = re.search(r"\binlet\s*\{[^}]*?List<\w+>\s*\d+\s*\(([^;]*)\)\s*;", text)
        numbers = re.sub(r"[()]", " ", listed[1]).split() if listed else []
        return heights, np.array(numbers, dtype=float).reshape(len(heights), -1)[:, 0]
    except (OSError, ToolError, ValueError, LookupError):
        return None
