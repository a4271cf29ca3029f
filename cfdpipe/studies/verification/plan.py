"""The verification study's settings, and the cases that follow from them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, Literal, get_args

from pydantic import Field

from cfdpipe.files.yaml.model import Positive
from cfdpipe.foam.models import MODELS, POTENTIAL
from cfdpipe.mesh.grids import CONVERGENCE_GRIDS, GridName
from cfdpipe.studies.plans import HEMISPHERE, DomeRef, Plan, Run, Runs
from cfdpipe.studies.unsteady.plan import run_in_wind
from cfdpipe.studies.validation.plan import SST

THINNING = 4
WALL_STRICTNESS = 0.4
"""Scales the wall check's remaining error: the usual one is 4% of a smooth hemisphere's drag."""


def _dome(shape: str, span: float, rise: float, drum: float = 0, **keys: Any) -> dict[str, Any]:
    return {"shape": shape, "span": span, "rise": rise, "drum_height": drum, **keys}


WALL_DOMES: dict[str, DomeRef] = {
    "smooth": _dome("spherical", 1.2, 0.6, wind={"profile": "uniform", "speed": 25}),
    "small": _dome("spherical", 0.2, 0.1, wind={"profile": "log", "speed": 15}),
    "onion": _dome("onion", 2, 2.4),
    "tall": _dome("spherical", 2, 1, 20, wind={"profile": "uniform", "speed": 27}),
    "large": _dome("spherical", 40, 20, 20, wind={"speed": 30}),
}
VARIED_DOMES: dict[str, DomeRef] = {
    "cap": _dome("spherical", 2, 0.3),
    "tank": _dome("spherical", 2, 0.2, 1),
    "bulb": _dome("spherical", 2, 1.4),
    "arena": _dome("spherical", 60, 18, 12, wind={"speed": 30}),
    "model": _dome("spherical", 0.3, 0.15, 0.06),
    "cone": _dome("conical", 2, 0.6, 0.6),
    "pointed": _dome("pointed", 2, 1.6, 0.4),
    "ellipsoid": _dome("ellipsoid", 2, 0.6, wind={"profile": "power"}),
    "tiled": _dome("onion", 8, 8, 4, roughness=0.01),
}
BLUNT_DOMES = ("tank",)
"""These varied domes have a sharp eave on a drum, and are run in a doubled domain too."""
InletBody = Literal["box", "hemisphere", "drum", "twins"]
INLET_GRIDS = ("draft", "coarse")
INLET_PATIENCE = 4
"""The tall drum's wake can wander for over 2,000 iterations before it settles."""
TALL_DRUM = _dome("spherical", 10, 5, 30, wind={"speed": 25, "z0": 0.05})


class Verification(Plan):
    domes: dict[str, DomeRef] = Field(
        {
            "hemisphere": HEMISPHERE,
            "shallow": {"shape": "spherical", "span": 2.0, "rise": 0.4, "drum_height": 0.6},
            "onion": {"shape": "onion", "span": 2.0, "rise": 2.4},
        },
        description="Domes to run on all grids and in a doubled domain.",
    )
    winds: dict[str, dict[str, Any]] = Field(
        {name: {"profile": name} for name in ("log", "power", "uniform")},
        description="Winds to send through the empty domain.",
    )
    wind_dome: DomeRef | None = Field(
        None,
        description="The dome whose height and fetch the empty domain has. By default a hemisphere "
        "1 m high, or the first in geometries/ if the wind gives `z0` or a `table`.",
    )
    grids: tuple[GridName, ...] = Field(
        ("draft", *CONVERGENCE_GRIDS),
        min_length=1,
        description="Grids of the potential flow and the empty domain.",
    )
    scale: Positive = Field(20.0, description="Size of the second hemisphere, at the same Re.")
    wall_domes: dict[str, DomeRef] = Field(
        WALL_DOMES, description="Domes to run again with wall cells four times thinner."
    )
    varied_domes: dict[str, DomeRef] = Field(
        VARIED_DOMES, description="More domes to run on all grids, to test the error bars on."
    )
    roughnesses: tuple[Positive, ...] = Field(
        (0.001, 0.004, 0.016), description="Grain heights of the flat wall, in m."
    )

    inlets: tuple[InletBody, ...] = Field(
        get_args(InletBody), description="Bodies on which to test the close inlet of gusty runs."
    )

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        runs: Runs = {
            ("potential", level): Run("verification.exact", POTENTIAL, level, HEMISPHERE)
            for level in self.grids
        }
        for (name, wind), model, level in product(self.winds.items(), models, self.grids):
            runs["empty", name, model, level] = Run(
                f"verification.empty.{name}",
                model,
                level,
                self.wind_dome or "",
                {"wind": wind},
                empty=True,
                stand_in=True,
            )
        for (name, dome), model in product(self.domes.items(), models):
            for level in CONVERGENCE_GRIDS:
                runs["grid", name, model, level] = Run(f"verification.{name}", model, level, dome)
            runs["doubled", name, model] = Run(
                f"verification.{name}.doubled", model, grid, dome, {"domain_scale": 2}
            )
        for model, scale in product(models, (1.0, self.scale)):
            runs["scaled", model, scale] = Run(
                f"verification.x{scale:g}", model, grid, HEMISPHERE, scale=scale
            )
        # The ω models resolve the wall, and are far more sensitive to the grid than the ε models.
        for model in [model for model in models if not MODELS[model].log_layer]:
            for (name, dome), thin in product(self.wall_domes.items(), (False, True)):
                runs["wall", name, model, thin] = Run(
                    f"verification.wall.{name}" + ".thin" * thin,
                    model,
                    grid,
                    dome,
                    {"wall_cell_scale": 1 / THINNING} if thin else {},
                    strictness=WALL_STRICTNESS,
                )
            for (name, dome), level in product(self.varied_domes.items(), CONVERGENCE_GRIDS):
                runs["varied", name, model, level] = Run(
                    f"verification.varied.{name}", model, level, dome
                )
            for name in self.varied_domes.keys() & BLUNT_DOMES if self.domes else ():
                dome = self.varied_domes[name]
                runs["doubled", name, model] = Run(
                    f"verification.varied.{name}.doubled", model, grid, dome, {"domain_scale": 2}
                )
        if SST in models:
            for body, level in product(self.inlets, INLET_GRIDS):
                runs |= {("inlet", body, level, k): r for k, r in _inlet_runs(body, level).items()}
        return runs


def _inlet_runs(body: str, grid: str) -> dict[str, Run]:
    """Return a body's own steady run, and three on the same cells with different inlets."""
    name = f"verification.inlet.{body}"
    own = Run(name, SST, grid, TALL_DRUM) if body == "drum" else run_in_wind(body, SST, grid)
    own = replace(own, dome=name, unsteady={})
    assert not isinstance(own.base, str)
    keys = {"surroundings": [], **own.base}
    scene = replace(own, base=keys, strictness=WALL_STRICTNESS, patience=INLET_PATIENCE)
    return {
        "own": own,
        "usual": replace(scene, dome=f"{name}.usual", inlet="usual"),
        "plain": replace(scene, dome=f"{name}.plain", inlet="close"),
        "fed": replace(scene, dome=f"{name}.fed", inlet="close", fed_by=name),
    }
