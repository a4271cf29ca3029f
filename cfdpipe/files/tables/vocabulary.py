"""Tell which quantity a few words name, such as "outer radius" or "Höhe (mm)".

The words here never place a column. They only show whether a comment above a table agrees with
the documented order of the columns.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from cfdpipe.files.tables.columns import Column, is_unit, names_and_units, unit_factor
from cfdpipe.files.text import folded

# The columns that may hold a quantity, and its names. No column holds the last group.
_QUANTITIES = {
    "z": "height altitude alt elevation elev höhe hoehe hauteur altura altezza hoogte höjd højde "
    "høyde wysokość výška yükseklik высота ارتفاع الارتفاع 高度 高さ 높이",
    "r": "radius radial rad halbmesser rayon radio raio raggio straal radie promień poloměr "
    "yarıçap радиус شعاع 半径 반지름",
    "U": "speed velocity vel geschwindigkeit windgeschwindigkeit vitesse velocidad velocidade "
    "velocità snelheid hastighet hastighed prędkość rychlost hız скорость سرعت السرعة 风速 風速",
    "alpha theta": "angle ang winkel ángulo angolo hoek vinkel kąt úhel açı угол زاویه 角度",
    "cp": "pressure druck druckbeiwert pression presión pressão pressione давление فشار",
    "": "diameter diam dia d width span depth time durchmesser breite diamètre largeur diámetro "
    "diametro диаметр قطر 直径",
}
# These are as common in a title ("north dome", "high rise") as in a header.
_EVERYDAY_WORDS = {
    "z": "level up vertical rise",
    "r": "out horizontal",
    "x": "east easting",
    "y": "north northing",
    "id": "id no nr number index panel element",
}
_ANY_LENGTH = {"distance", "dist", "offset", "position", "abstand", "distancia", "distanza"}
_FLUCTUATION = {"rms", "std"}
_WHOLE_WIDTH = {"diameter", "width", "span"}
_SYMBOL = re.compile(r"[^\W\d]\d?|phi|theta|alpha")
_STATED_VALUE = re.compile(r"[=:]\s*[-+.]?\d|(?:^|\s)\d[\d.]*\s*([^\d\s.]\S*)$")


def _without_accents(word: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c))


def _columns_by_word(groups: dict[str, str]) -> dict[str, set[str]]:
    return {
        _without_accents(word): set(columns.split())
        for columns, words in groups.items()
        for word in words.split()
    }


_SURE, _POSSIBLE = _columns_by_word(_QUANTITIES), _columns_by_word(_EVERYDAY_WORDS)


@dataclass(frozen=True)
class Meaning:
    """What one cell of a comment would say as a column's name."""

    word_count: int
    unit: str = ""
    columns: frozenset[str] = frozenset()
    """The wanted columns that it may name."""
    names_quantity: bool = False
    """Whether it surely names a quantity, wanted or not."""
    could_be_name: bool = False
    """Whether it holds anything that headers do: a quantity, a direction, a symbol or a unit."""
    documented: bool = False
    """Whether it holds one of a column's own names."""


def meaning_of(cell: str, wanted: Sequence[Column]) -> Meaning:
    words, unit = _words(cell), _unit(cell)
    stated = _STATED_VALUE.search(cell)
    if stated and (stated[1] is None or is_unit(stated[1])):  # "span 43 m" names no column
        return Meaning(len(words))
    if not _FLUCTUATION.isdisjoint(words):
        return Meaning(len(words), unit, names_quantity=True, could_be_name=True)
    forms = {*words, "".join(words)}
    documented = _called(forms, wanted) or _called({f.rstrip("0123456789") for f in forms}, wanted)
    sure = [_SURE[word] for word in words if word in _SURE]
    if "half" in words and not _WHOLE_WIDTH.isdisjoint(words):
        sure = [{"r"}]
    possible = [_POSSIBLE[word] for word in words if word in _POSSIBLE]
    columns = documented or {c.name for c in wanted} & set().union(*(sure or possible))
    if not columns and not sure and cell.endswith((")", "]")):
        # A unit tells the column if no other column could have it.
        takers = {c.name for c in wanted if c.unit and unit_factor(unit, c.unit) and not c.extra}
        columns, sure = (takers, [takers]) if len(takers) == 1 else (set(), [])
    names_quantity = bool(documented or sure)
    is_symbol = len(words) == 1 and _SYMBOL.fullmatch(words[0])
    could_be_name = names_quantity or possible or unit or is_symbol or _ANY_LENGTH & forms
    return Meaning(
        len(words), unit, frozenset(columns), names_quantity, bool(could_be_name), bool(documented)
    )


def _called(forms: set[str], columns: Sequence[Column]) -> set[str]:
    return {c.name for c in columns if any(folded(name) in forms for name in c.names)}


def _unit(cell: str) -> str:
    bare = cell.strip("()[] ")
    units = [bare] if cell != bare or (len(bare) > 1 and bare not in _SURE) or bare == "m" else []
    return next(filter(is_unit, units + [unit for _, unit in names_and_units(cell)]), "")


def _words(cell: str) -> list[str]:
    """The words of the name, without its unit or the divisor of a ratio such as r/D."""
    name = next((name for name, unit in names_and_units(cell) if is_unit(unit)), cell)
    name = _without_accents(name.casefold()).partition("/")[0].replace("'s", "")
    return re.findall(r"[^\W_]+", name)
