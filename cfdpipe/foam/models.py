"""Every model of the flow, by the name that users give it. One entry here adds a model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

POTENTIAL = "potential"
"""Inviscid flow in a uniform wind, which verifies the mesh. Only the studies choose it."""


@dataclass(frozen=True)
class FlowModel:
    fields: tuple[str, ...]
    """Each has a template in 0/."""
    log_layer: bool = False
    """Whether its wall cells must reach past the viscous sublayer, in which it does not hold."""
    procedure: Literal["steady", "unsteady", "potential"] = "steady"
    starts_from: str = ""
    """The steady model whose solution an unsteady one starts from."""

    @property
    def unsteady(self) -> bool:
        return self.procedure == "unsteady"

    @property
    def turbulent(self) -> bool:
        return "k" in self.fields


_EPSILON = FlowModel(("U", "p", "nut", "k", "epsilon"), log_layer=True)
_OMEGA = FlowModel(("U", "p", "nut", "k", "omega"))
MODELS = {
    "kEpsilon": _EPSILON,
    "RNGkEpsilon": _EPSILON,
    "realizableKE": _EPSILON,
    "kOmega": _OMEGA,
    "kOmegaSST": _OMEGA,
    "kOmegaSSTLM": FlowModel((*_OMEGA.fields, "gammaInt", "ReThetat")),
    "kOmegaSSTDDES": FlowModel(_OMEGA.fields, procedure="unsteady", starts_from="kOmegaSST"),
    "laminar": FlowModel(("U", "p")),
    POTENTIAL: FlowModel(("U", "p"), procedure="potential"),
}

if TYPE_CHECKING:
    ModelName = str
    SteadyModelName = str
else:
    ModelName = Literal[*(name for name in MODELS if name != POTENTIAL)]
    SteadyModelName = Literal[*(n for n, model in MODELS.items() if model.procedure == "steady")]
