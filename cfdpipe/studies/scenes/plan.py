"""The pairs of runs that verify scenes. The two of a pair should give the same pressures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import Field

from cfdpipe.geometry.dome import make_dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.geometry.scene.union import exposed_surfaces
from cfdpipe.studies.plans import HEMISPHERE, Models, Plan, Runs
from cfdpipe.studies.validation.plan import RunWithInputs
from cfdpipe.validation import box
from cfdpipe.validation.measured_set import INPUTS

TURN = 37.0
MEASURED_BOX_X = -0.5
BOX = [2.0, 1.0, 1.5]


def _with_box(side: int = 1, angle: float = 0) -> dict[str, Any]:
    """A hemisphere in the edge of a box's wake, on either side, with everything turned."""
    at = turn(np.array([-3.0, 1.2 * side, 0]), angle)[:2].round(9).tolist()
    block = {"box": BOX, "at": at, "turn": 20 * side + angle}
    return HEMISPHERE | {"surroundings": [block], "wind": {"direction": angle}}


_LARGE = {"shape": "spherical", "span": 40.0, "rise": 20.0}
_ONION = {"shape": "onion", "span": 10.0, "rise": 11.0, "drum_height": 3.0}
_ON_BASE: dict[str, Any] = {"shape": "spherical", "span": 20.0, "rise": 8.0}
_ON_BASE |= {"base": {"width": 24.0, "depth": 24.0, "height": 8.0}}
_WIND_ON_BASE = {"wind": {"profile": "log", "z0": 0.05, "direction": 0}}
ONE_BODY = INPUTS / "dome_on_base.stl"
_GREAT = {"shape": "spherical", "span": 7.0, "rise": 3.5, "drum_height": 4.0}
_CUPOLA = {"shape": "onion", "span": 2.5, "rise": 3.5, "drum_height": 3.0, "bulge": 1.35}
GREAT_FILE, CUPOLA_FILE, CUPOLA = INPUTS / "great.yaml", INPUTS / "cupola.yaml", "cupola"
EAVES, CUPOLA_X, Z0 = 8.0, -6.5, 0.1


def _on_hall(own: dict[str, Any], x: float, other: dict[str, Any]) -> dict[str, Any]:
    """Return a hall with two domes as the scene of the one at x. Both get the very same wind."""
    speed = 5 * np.log1p((EAVES + own["drum_height"] + own["rise"]) / Z0)
    base = {"width": 18.0, "depth": 12.0, "height": EAVES, "at": [-x, 0]}
    wind = {"profile": "log", "speed": round(float(speed), 6), "z0": Z0, "direction": 0}
    return own | {"base": base, "surroundings": [other], "wind": wind}


_NOTHING: dict[str, Any] = {"surroundings": []}
DOMES: dict[str, dict[str, Any]] = {
    "hemisphere": HEMISPHERE,
    "hemisphere.scene": HEMISPHERE | _NOTHING,
    "large": _LARGE,
    "large.scene": _LARGE | _NOTHING,
    "onion": _ONION,
    "onion.scene": _ONION | _NOTHING,
    "far": HEMISPHERE
    | {"surroundings": [{"box": BOX, "at": at} for at in ([0, 40], [0, -40], [40, 0])]},
    "base": _ON_BASE | _WIND_ON_BASE,
    "base.one": {"shape": "stl", "file": ONE_BODY.as_posix(), "units": "m"} | _WIND_ON_BASE,
    "box": _with_box(),
    "box.mirrored": _with_box(side=-1),
    "box.turned": _with_box(angle=TURN),
    "cupola": _on_hall(
        _CUPOLA, CUPOLA_X, {"dome": GREAT_FILE.as_posix(), "at": [-CUPOLA_X, 0, EAVES]}
    ),
    "cupola.neighbour": _on_hall(
        _GREAT, 0, {"dome": CUPOLA_FILE.as_posix(), "at": [CUPOLA_X, 0, EAVES], "name": CUPOLA}
    ),
    # The dome is as high as the box, so that U_ref is the test's, and too far behind to matter.
    "measured": {"shape": "spherical", "span": 2 * box.HEIGHT, "rise": box.HEIGHT}
    | {"surroundings": [{"box": list(box.SIZE), "at": [MEASURED_BOX_X, 0]}]}
    | {"wind": dict(box.BOX_IN_LOG_LAW.wind)},
}


@dataclass(frozen=True)
class Pair:
    title: str
    first: str
    second: str
    mirrored: bool = False
    one_body: bool = False
    """Whether the second run's dome includes the first one's base."""
    body: str = ""
    """The name of the first run's dome in the second, if it is a neighbour there."""


PAIRS = {
    "hemisphere": Pair(
        "A lone hemisphere, against its structured mesh", "hemisphere", "hemisphere.scene"
    ),
    "large": Pair("The same at a span of 40 m", "large", "large.scene"),
    "onion": Pair("A lone onion on a drum, against its structured mesh", "onion", "onion.scene"),
    "far": Pair(
        "Boxes 20 spans beside and behind the hemisphere, against none", "hemisphere.scene", "far"
    ),
    "mirrored": Pair("A scene, against its mirror image", "box", "box.mirrored", mirrored=True),
    "turned": Pair(
        f"A scene, against itself turned by {TURN:g}° with its wind", "box", "box.turned"
    ),
    "base": Pair(
        "A dome on a base, against the two as one STL dome", "base", "base.one", one_body=True
    ),
    "cupola": Pair(
        "A cupola as the main dome, against itself as a neighbour",
        "cupola",
        "cupola.neighbour",
        body=CUPOLA,
    ),
    "near": Pair("For scale: that scene's box, against none", "hemisphere.scene", "box"),
}


CHECKS = (*PAIRS, "measured")
if TYPE_CHECKING:
    Check = str
else:
    Check = Literal[*CHECKS]


@cache
def _one_body() -> str:
    from trimesh import Trimesh  # slow to import

    bodies = make_dome("base", _ON_BASE, Path("base.yaml")).bodies
    corners = np.vstack(list(exposed_surfaces(bodies).values())).reshape(-1, 3)
    return Trimesh(corners, np.arange(len(corners)).reshape(-1, 3)).export(file_type="stl_ascii")


class Scenes(Plan):
    models: Models | None = Field(("kOmegaSST",), description="The models to verify.")
    checks: tuple[Check, ...] = Field(CHECKS, min_length=1, description="Which to make.")

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        pairs = [PAIRS[check] for check in self.checks if check in PAIRS]
        names = [name for pair in pairs for name in (pair.first, pair.second)]
        inputs: dict[str, dict[Path, Callable[[], str]]] = {
            "base.one": {ONE_BODY: _one_body},
            "cupola": {GREAT_FILE: lambda: str(_GREAT)},
            "cupola.neighbour": {CUPOLA_FILE: lambda: str(_CUPOLA)},
        }
        return {
            (name, model): RunWithInputs(
                f"scenes.{name}", model, grid, DOMES[name], inputs=inputs.get(name, {})
            )
            for name in names + [check for check in self.checks if check not in PAIRS]
            for model in models
        }
