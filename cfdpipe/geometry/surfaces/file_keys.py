"""The keys that say how a model's file is drawn: `units` and `up`."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator

from cfdpipe.files.tables.columns import UNITS

Keys = TypeVar("Keys", bound=BaseModel)
Units = Literal["m", "cm", "mm", "in", "ft"]
Up = Annotated[
    Literal["x", "y", "z", "-x", "-y", "-z"],
    BeforeValidator(lambda axis: str(axis).strip().lower().removeprefix("+")),
]

METRES = {unit: float(UNITS["length"][unit]) for unit in ("m", "mm", "cm", "ft", "in")}
GLTF_SUFFIXES = (".gltf", ".glb")


def usual_up(file: object) -> Up:
    """glTF's standard puts y up."""
    return "y" if str(file).lower().endswith(GLTF_SUFFIXES) else "z"


def unit_name(metres: float | None) -> str | None:
    return next((name for name, m in METRES.items() if abs((metres or 0) / m - 1) < 1e-5), None)


def fill_in_up(keys: Keys) -> Keys:
    """Give `up` its file's usual value, so that a record holds it, though the user gave none."""
    if given_up(keys) is None:
        vars(keys)["up"] = usual_up(vars(keys)["file"])
    return keys


def given_up(keys: BaseModel) -> Up | None:
    return vars(keys)["up"] if "up" in keys.model_fields_set else None
