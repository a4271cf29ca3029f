"""The columns that a table should hold, and the names and units by which headers call them."""

# Pint and scipy.constants are slow to import, and every command needs only these few factors.

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from cfdpipe.files.text import folded

FOOT = 0.3048
POUND = 0.45359237
POUND_FORCE = POUND * 9.80665

UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "in": 0.0254, "ft": FOOT},
    "area": {"m2": 1, "mm2": 1e-6, "cm2": 1e-4, "in2": 0.0254**2, "ft2": FOOT**2},
    "speed": {"m/s": 1, "cm/s": 1e-2, "km/h": 1 / 3.6, "ft/s": FOOT, "mph": 0.44704}
    | {"kt": 1852 / 3600, "kn": 1852 / 3600},
    "speed_squared": {"m2/s2": 1, "J/kg": 1, "cm2/s2": 1e-4, "ft2/s2": FOOT**2},
    "angle": {"deg": 1, "rad": 180 / math.pi},
    "twist": {"rad": 1, "deg": math.pi / 180},
    "time": {"s": 1, "ms": 1e-3, "min": 60},
    "frequency": {"Hz": 1, "rad/s": 0.5 / math.pi},
    "pressure": {"Pa": 1, "N/m2": 1, "hPa": 100, "kPa": 1e3, "kN/m2": 1e3}
    | {"psf": POUND_FORCE / FOOT**2},
    "force": {"N": 1, "kN": 1e3, "MN": 1e6, "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE},
    "mass": {"kg": 1, "t": 1e3, "lb": POUND},
    "mass_per_length": {"kg/m": 1, "t/m": 1e3, "lb/ft": POUND / FOOT},
    "inertia": {"kgm2": 1, "tm2": 1e3},
    "fraction": {"-": 1, "%": 1e-2},
}
"""For each kind of quantity, the factor from each unit to SI or degrees."""

_SPELLINGS = {
    "-": ("1", "\u2013", "\u2212", "fraction"),
    "%": ("percent", "pct", "\u066a"),
    "m": ("metre", "meter", "\u0645\u062a\u0631"),
    "mm": ("millimetre", "millimeter"),
    "cm": ("centimetre", "centimeter"),
    "in": ("inch", "inches"),
    "ft": ("foot", "feet"),
    "m/s": ("ms-1", "m.s-1", "m/sec", "mps", "m_s"),
    "m2/s2": ("m2s-2", "m2.s-2"),
    "km/h": ("kmh", "kph", "km/hr", "km_h"),
    "kt": ("knot",),
    "deg": ("°", "o", "degree", "\u062f\u0631\u062c\u0647"),
    "rad": ("radian",),
    "s": ("sec", "second"),
    "kgm2": ("kg.m2", "kg·m2", "kg*m2", "kg-m2"),
    "tm2": ("t.m2", "t·m2", "t*m2", "t-m2"),
}
_SYMBOLS = {
    form: unit
    for unit, names in _SPELLINGS.items()
    for name in names
    for form in ((name, name + "s") if name.isalpha() and len(name) > 2 else (name,))
}
_FACTORS = {kind: {u.casefold(): f for u, f in units.items()} for kind, units in UNITS.items()}
_ALL_UNITS = {unit for units in _FACTORS.values() for unit in units}
_BRACKETED = re.compile(r"([^(\[{]*)[(\[{]([^()\[\]{}]*)[)\]}]")
_ARGUMENT = re.compile(r"(?<=\w)\((?:z|θ|theta|α|alpha|[XY]\d*)\)")
"""Brackets that hold no unit, as in U(z) and in Origin's Angle(X)."""
_CHANGES_MEANING = re.compile(
    r"\b(r\.?m\.?s|std?|sd|sigma|var|max|min|peak|neg|pos|psi|m?bar|[vwyz])\b|σ|dev|fluct|imum"
    r"|lateral|vertical|cross|['′%]|[x×*·] ?10|^10|^[-+−]|h2o"
)
"""Remarks that make a column another quantity: Cp (rms) is not Cp, but Cp (smooth) is."""
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_/,]+|(?=[°%])")


def unit_factor(unit: str, kind: str) -> float | None:
    """Return the factor to SI or degrees, or None if `unit` is not one of this kind."""
    return _FACTORS[kind].get(_symbol(unit))


def is_unit(text: str) -> bool:
    return _symbol(text) in _ALL_UNITS


def _symbol(unit: str) -> str:
    symbol = re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", unit).casefold())
    return _SYMBOLS.get(symbol) or _SYMBOLS.get(symbol.replace("\u2212", "-"), symbol)


@dataclass(frozen=True)
class Column:
    """One wanted column of a table."""

    name: str
    aliases: tuple[str, ...] = ()
    """Other names that leave no doubt."""
    unit: str | None = None
    """The kind of quantity, a key of UNITS; None for a pure number."""
    required: bool = True
    text: bool = False
    blank: bool = False
    """Whether cells may be empty, which gives NaN or empty text."""
    extra: bool = False
    """Whether it is read only under one of its names: never by position, nor offered for a typo."""
    loose: tuple[str, ...] = ()
    """Names that other quantities bear too, such as x. They count only without a rival."""
    hints: tuple[str, ...] = ()
    """Words that suggest it. They never select a column, but make that column a rival."""
    rivals: str = ""
    """A pattern for the names of further rivals."""
    scaled: bool = False
    """Whether its reader scales it or checks its size, so that it may be marked (-)."""
    ratio_of: str = ""
    """What such a ratio would most likely refer to, as in "15 m/s". It is only suggested."""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.aliases, *self.loose)

    @cached_property
    def forms(self) -> set[str]:
        return set(map(name_form, self.names))

    @property
    def base_unit(self) -> str:
        return next(iter(UNITS[self.unit])) if self.unit else ""

    def factor(self, unit: str) -> float | None:
        """Return the factor for values given in `unit`, or None if the column cannot take it."""
        if not unit or self.text or (self.scaled and unit_factor(unit, "fraction") == 1):
            return 1.0
        if self.unit is None and not is_unit(unit):
            return None if _CHANGES_MEANING.search(unit.casefold()) else 1.0
        return unit_factor(unit, self.unit or "fraction")


@lru_cache(maxsize=4096)  # the wanted names are folded for each line that may be the header
def name_form(name: str) -> str:
    """Fold a name, but keep a minus at either end, since -Cp and Cp- are not Cp."""
    name = unicodedata.normalize("NFKC", name).strip().replace("\u2212", "-").replace("\u2013", "-")
    return "-" * name.startswith("-") + folded(name) + "-" * name.endswith("-")


def names_and_units(cell: str) -> list[tuple[str, str]]:
    """Return each way to read a header's cell as a name and a unit."""
    cell = unicodedata.normalize("NFKC", cell[:200].replace("º", "°")).strip()
    cell = _ARGUMENT.sub("", cell)
    if bracketed := _BRACKETED.fullmatch(cell):
        return [(cell, ""), (bracketed[1].rstrip(" /,"), bracketed[2].strip())]
    gaps = ((cell[: gap.start()], cell[gap.end() :]) for gap in _BEFORE_UNIT.finditer(cell))
    # "1" and "-" are units of a pure number, but in mode_1 and Cp_- they are part of the name.
    return [(cell, ""), *((n, u) for n, u in gaps if is_unit(u) and u != "1" and cell[-2:] != "_-")]


def unit_in(cell: str) -> str:
    """Return the unit or remark in a header's cell. A ratio such as z/H has the unit -."""
    return next((unit for _, unit in names_and_units(cell) if unit), "-" * ("/" in cell))
