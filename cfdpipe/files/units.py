"""Values that users type with a unit, and the systems of units in which results are reported.

A model stores every value in SI, so `span: 40 m` and `span: 40` describe the same dome.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, Field

from cfdpipe.errors import InputError
from cfdpipe.files.numerals import is_number, lone_number, plain_digits, two_readings
from cfdpipe.files.text import folded, quoted

if TYPE_CHECKING:
    from pint import UnitRegistry

Kind = Literal["length", "area", "pressure", "force", "moment"]
SI: dict[Kind, str] = {"length": "m", "area": "m²", "pressure": "Pa", "force": "N", "moment": "N m"}
EXAMPLES: dict[Kind, str] = {
    "length": "45 m, 450 mm, 148 ft or 12 ft 6 in",
    "area": "2 m2 or 20 ft2",
    "pressure": "950 Pa, 0.95 kN/m2 or 37 psf",
    "force": "12 kN or 2.7 kip",
}

_NUMBER = r"[-+]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?"
_NAME = r"[^\W\d]+(?:(?:\^|\*\*)?[23])?"
_WITH_UNIT = re.compile(rf"({_NUMBER}) ?({_NAME}(?: ?/ ?{_NAME})?)\.?")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:ft|feet)[ -]*(\d[\d.]*) ?(?:in|inch|inches)", re.I)
_SPELLINGS = {
    r"''|\"|”|′′": " in",
    r"['′]": " ft",
    r"\s+": " ",
    r"(?<![a-z])(?:square |sq\.? ?)([a-z]+)": r"\g<1>2",
    r"(?<![a-z])lbs?\b": "lbf",
    r"(?<![a-z])kn\b": "kN",
    r"(?<![a-z])kpa\b": "kPa",
    r"(?<![a-z])pa\b": "Pa",
}
"""How engineers write what pint knows by another name. The case does not matter."""


def states_unit(value: Any) -> bool:
    """Return whether a value from a file is text other than a plain number."""
    return isinstance(value, str) and not is_number(value)


def in_si(value: Any, kind: Kind) -> Any:
    """Convert text such as `148 ft` to SI. Any other value is returned as it is."""
    if not states_unit(value):
        return value
    text = plain_digits(unicodedata.normalize("NFKC", value[:100]))
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text, flags=re.IGNORECASE)
    if both := _FEET_AND_INCHES.fullmatch(text.strip()):
        return in_si(f"{both[1]} ft", kind) + in_si(f"{both[2]} in", kind)
    parts = _WITH_UNIT.fullmatch(text.strip())
    size = parts and (unit_size(parts[2], kind) or unit_size(parts[2].lower(), kind))
    if not (parts and size and is_number(parts[1])):
        raise InputError(
            f"{quoted(value)} is not a number, or one with a unit of {kind}",
            f"Write it like {EXAMPLES[kind]}. A bare number is in {SI[kind]}.",
        )
    number = lone_number(parts[1])
    if number is None:
        raise InputError(
            two_readings(parts[1]), "Write a decimal point, and no separator between thousands."
        )
    return float(f"{number * size:.12g}")  # so that 10 ft is the same float as 3.048


@cache
def unit_size(unit: str, kind: Kind) -> float | None:
    """Return one `unit` in SI, or None if it is not a unit of this kind."""
    if unit == SI[kind]:
        return 1.0
    from pint import PintError  # slow to import, and most files need no conversion

    try:
        powers = re.sub(r"(?<=[a-zA-Z])([23])", r"**\1", unit)
        return float(_registry().Quantity(1, powers).m_as(SI[kind]))
    except (PintError, ValueError, TypeError, AssertionError):
        return None


@cache
def _registry() -> "UnitRegistry":
    from pint import UnitRegistry

    registry: UnitRegistry = UnitRegistry()
    registry.define("psf = force_pound / foot ** 2")
    registry.define("sf = foot ** 2")
    return registry


_IN_METRES = BeforeValidator(partial(in_si, kind="length"))
Metres = Annotated[float, _IN_METRES]
"""A length in m, from a bare number or from one with its unit."""
PositiveMetres = Annotated[Metres, Field(gt=0)]
SquareMetres = Annotated[float, BeforeValidator(partial(in_si, kind="area"))]
Pascals = Annotated[float, BeforeValidator(partial(in_si, kind="pressure"))]


def is_length(model: type[BaseModel], key: str) -> bool:
    """Return whether a model's key, such as `rise` or `base.depth`, has the type `Metres`."""
    outer, _, inner = key.partition(".")
    fields = [field for name, field in model.model_fields.items() if folded(name) == folded(outer)]
    parts = [part for field in fields for part in (*field.metadata, *_parts(field.annotation))]
    if not inner:
        return _IN_METRES in parts
    models = (part for part in parts if isinstance(part, type) and issubclass(part, BaseModel))
    return any(is_length(each, inner) for each in models)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


@dataclass(frozen=True)
class Units:
    """The unit in which a report gives each kind of quantity."""

    names: Mapping[Kind, str]
    sizes: Mapping[Kind, float] | None = None
    """Each unit in SI, where that is known without pint."""

    def size(self, kind: Kind) -> float:
        size = self.sizes[kind] if self.sizes else unit_size(self.names[kind], kind)
        assert size is not None
        return size

    def number(self, value: float, kind: Kind, digits: int = 4) -> str:
        """Format a value in SI to so many significant digits, never with a power of ten."""
        shown = value / self.size(kind)
        decimals = min(max(0, digits - 1 - math.floor(math.log10(abs(shown) or 1))), 9)
        text = f"{shown:z.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text

    def text(self, value: float, kind: Kind, digits: int = 4) -> str:
        """Format a value in SI as its `number` followed by the unit."""
        return f"{self.number(value, kind, digits)} {self.names[kind]}"


METRIC = Units(
    SI | {"force": "kN", "moment": "kN m"},
    {"length": 1, "area": 1, "pressure": 1, "force": 1e3, "moment": 1e3},
)
US = Units({"length": "ft", "area": "ft²", "pressure": "psf", "force": "kip", "moment": "kip ft"})
SYSTEMS = {"si": METRIC, "us": US}
