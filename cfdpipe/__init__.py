"""Wind pressure coefficients on domes. The names here are the whole public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cfdpipe.errors import CfdpipeError, InputError, OutOfRangeError

if TYPE_CHECKING:
    from cfdpipe.api.estimate import Estimate, estimate
    from cfdpipe.api.result import Result, read_result
    from cfdpipe.api.run import run
    from cfdpipe.arrays import Floats
    from cfdpipe.codes.published import dome_coefficients
    from cfdpipe.files.units import Metres
    from cfdpipe.geometry.shape import Shape

__all__ = [
    "CfdpipeError",
    "Estimate",
    "Floats",
    "InputError",
    "Metres",
    "OutOfRangeError",
    "Result",
    "Shape",
    "dome_coefficients",
    "estimate",
    "read_result",
    "run",
]

# Imported on first use, so that each command pays only for what it needs.
_HOMES = {
    "Estimate": "api.estimate",
    "Floats": "arrays",
    "Metres": "files.units",
    "Result": "api.result",
    "Shape": "geometry.shape",
    "dome_coefficients": "codes.published",
    "estimate": "api.estimate",
    "read_result": "api.result",
    "run": "api.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cfdpipe' has no attribute {name!r}")
    return getattr(import_module(f"cfdpipe.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
