"""Tell from its text whether a STEP or IGES file is whole, and which unit it states.

OpenCASCADE reads what it can of a damaged file, and gmsh does not pass on the unit.
"""

import re

from cfdpipe.errors import InputError
from cfdpipe.files.tables.columns import UNITS

EXPORT_AGAIN = "Export or copy it again."

_STRING_OR_COMMENT = re.compile(r"'[^']*'|/\*.*?\*/", re.DOTALL)
_PREFIXES = {
    "$": 1.0,
    ".MICRO.": 1e-6,
    ".MILLI.": 1e-3,
    ".CENTI.": 1e-2,
    ".DECI.": 0.1,
    ".KILO.": 1e3,
}
# The number should stand inside LENGTH_MEASURE(), but FreeCAD and others write it bare.
_AMOUNT = re.compile(r"WITH_UNIT\((?:\w+\()?(\+?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?)\)?,#(\d+)")
_IN_TWO_PARTS = re.compile(
    r"\(\s*LENGTH_MEASURE_WITH_UNIT\s*\(\s*\)\s*MEASURE_WITH_UNIT\s*(\([^;]{,200}\))\s*\)\s*;"
)
_IGES_FLAGS = {"1": "IN", "2": "MM", "4": "FT", "6": "M", "7": "KM", "9": "UM", "10": "CM"}
_IGES_UNITS = {unit.upper(): float(metres) for unit, metres in UNITS["length"].items()}
_IGES_UNITS |= {"INCH": _IGES_UNITS["IN"], "UM": 1e-6}


def is_step(text: str) -> bool:
    return _STRING_OR_COMMENT.sub("", text[:10_000]).lstrip().startswith("ISO-10303-21")


def is_iges(text: str) -> bool:
    return bool(re.match(r"\n*.{72}[SG][ 0]{6}1", text))


def with_plain_units(text: str) -> str:
    """OpenCASCADE takes an inch for a millimetre if its size is written as a complex entity."""
    return _IN_TWO_PARTS.sub(r"LENGTH_MEASURE_WITH_UNIT\1;", text)


def check_step(text: str) -> float | None:
    """Metres per unit of the file, or None if it states several units or a rare one."""
    code = re.sub(r"\s", "", _STRING_OR_COMMENT.sub("", text))
    if "END-ISO-10303-21;" not in code:
        raise InputError("the file is cut short: END-ISO-10303-21 is missing", EXPORT_AGAIN)
    entities = dict(re.findall(r"#(\d+)=([^;]*)", code))
    if missing := set(re.findall(r"#(\d+)", code)) - entities.keys():
        first = min(missing, key=lambda number: (len(number), number))[:20]
        raise InputError(f"the file is damaged: its entity #{first} is missing", EXPORT_AGAIN)
    contexts = re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(([^)]*)", code)
    units = [entities[number] for number in set(re.findall(r"#(\d+)", "".join(contexts)))]
    lengths = {_step_metres(unit, entities) for unit in units if "LENGTH_UNIT" in unit}
    return lengths.pop() if len(lengths) == 1 else None


def _step_metres(unit: str, entities: dict[str, str]) -> float | None:
    """An inch or a foot is defined as so many of a metric unit, or of inches."""
    factor = 1.0
    for _ in range(3):
        if metric := re.search(r"SI_UNIT\(([^,]*),\.METRE\.", unit):
            return factor * _PREFIXES[metric[1]] if metric[1] in _PREFIXES else None
        measure = re.search(r"CONVERSION_BASED_UNIT\(,#(\d+)", unit)
        if not measure or not (defined := _AMOUNT.search(entities[measure[1]])):
            break
        factor, unit = factor * float(defined[1]), entities[defined[2]]
    return None


def check_iges(text: str) -> float | None:
    """Metres per unit of the file, or None if it states a rare one."""
    lines = [line for line in text.split("\n") if line.strip()]
    if lines[-1][72:73] != "T":
        raise InputError("the file is cut short: its last line is missing", EXPORT_AGAIN)
    sections = [line[72:73] for line in lines]
    for section, count in re.findall(r"([DP]) *(\d+)", lines[-1][:32]):
        if sections.count(section) != int(count):
            raise InputError(
                f"the file is damaged: its section {section} has {sections.count(section):,} "
                f"lines instead of {int(count):,}",
                EXPORT_AGAIN,
            )
    header = "".join(line[:72] for line in lines if line[72:73] == "G")
    fields, start = [], 0
    # A text is written as its length, an H and its letters, which may be commas.
    for _ in range(15):
        field = ""
        if letters := re.match(r" *(\d+)H", header[start:]):
            start += letters.end() + int(letters[1])
            field = header[start - int(letters[1]) : start]
        rest = header[start:].partition(",")[0]
        fields.append((field + rest).strip())
        start += len(rest) + 1
    flag, name = fields[-2:]
    return _IGES_UNITS.get(name.upper() if flag in ("", "3") else _IGES_FLAGS.get(flag, ""))
