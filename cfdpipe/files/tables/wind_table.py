"""Read a measured wind profile, in whichever form it gives the turbulence."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.notes import note
from cfdpipe.files.tables.columns import header_readings
from cfdpipe.files.tables.table import Column, Table, read_table, sorted_unique, table_layout
from cfdpipe.files.text import quoted

MAX_ROWS = 5000

_SPEED = ("speed", "velocity", "v", "wind speed", "wind velocity", "ux", "vm", "umean", "uavg")
_RMS: tuple[str, ...] = ("sigma_u", "σu", "u'", "u′", "u'rms", "u_std", "u_sd", "rms_u")
_RMS += ("std_u", "ux_rms", "rms velocity", "velocity rms", "standard deviation")
_RMS += ("rms", "std", "sigma", "σ")
_INTENSITY: tuple[str, ...] = ("i", "iu", "ti", "turbulence intensity", "tu", "tiu", "ix")
# The Eurocode calls the along-wind intensity Iv. Iv and Iz come last, as they can be cross-wind.
_INTENSITY += ("turb intensity", "u_rms/U", "sigma_u/U", "σu/U", "u'/U", "iz", "iv")
_VARIANCE = ("u'u'", "<u'u'>", "u'2", "u'^2", "var_u", "u_var", "variance")
_ENERGY = ("tke", "turbulent kinetic energy", "turbulence kinetic energy")


def _optional(name: str, aliases: tuple[str, ...], unit: str) -> Column:
    return Column(name, aliases, unit, required=False, blank=True, extra=True)


COLUMNS = (
    Column("z", ("height", "elevation"), unit="length"),
    Column("U", _SPEED, unit="speed"),
    Column("intensity", _INTENSITY, required=False),
    _optional("k", _ENERGY, "speed_squared"),
    _optional("u_rms", _RMS, "speed"),
    _optional("uu", _VARIANCE, "speed_squared"),
)
_WITH_INTENSITY = COLUMNS[:3]
_FORMS = [column.name for column in COLUMNS[2:]]
_STRENGTH = re.compile(
    r"turb(?!ine)|intens|rms|r\.m\.s|sig(?!n)|σ|std|dev(?!ice)|fluct|varian(?!t)|tke|kinetic|stress"
    r"|prime|(?<![a-tx-z])[uvw][xyz]?['′]|^(ti|tu|i|sd|var)[uvwxyz]?(?![a-z])|^s[uvwxyz](?![a-z])"
    r"|^[uvw](sd|var)|^k(?![a-z])|^(uu|vv|ww|r[xyz]{2})"
)
"""Names that suggest the strength of the turbulence, which must not be dropped."""
_NOT_OF_SPEED = re.compile(r"dir|angle|yaw|pitch|temp|press")
_OTHER_TURBULENCE = re.compile(r"eps|ε|omega|ω|dissip|scale|nut|viscos|^(x?l[uvwxyz]{0,2}|u[vw])$")
_CROSS_WIND = re.compile(r"(i_?w|w_?(rms|std|sd)|(sigma|σ)_?w|vv|ww)(?![a-z])")
"""The inflow has no use for these. v_rms is not among them, as V may be the wind's speed."""


def read_wind_table(file: Path) -> Table:
    """Columns z and U above the ground by rising z, and `intensity` if turbulence is given."""
    table, columns = _read(file)
    if table["z"][0] < 0:
        raise InputError("a height is negative", "Measure z up from the ground.", file=file)
    table = {name: values[table["z"] > 0] for name, values in table.items()}
    if (table["U"] <= 0).any():
        raise InputError("a speed above the ground is not positive", "Remove that row.", file=file)
    forms = [name for name in _FORMS if name in table and not np.isnan(table[name]).all()]
    _report_unused_columns(file, columns, forms)
    profile = {"z": table["z"], "U": table["U"]}
    return profile | {"intensity": _intensity(table, forms[0], file)} if forms else profile


def _read(file: Path) -> tuple[Table, Sequence[Column]]:
    """The table and the columns sought in it. Beside an intensity, k and the like may be faulty."""

    def read(columns: Sequence[Column]) -> Table:
        return sorted_unique(read_table(file, columns, MAX_ROWS), "z", file)

    try:
        return read(COLUMNS), COLUMNS
    except InputError:
        if "intensity" not in (table := read(_WITH_INTENSITY)):
            raise
        return table, _WITH_INTENSITY


def _intensity(table: Table, form: str, file: Path) -> Floats:
    values = table[form]
    if not (values > 0).all():
        place = f"z = {table['z'][(values > 0).argmin()]:g}"
        problem = f"{form} is missing or not positive"
        raise InputError(problem, "Correct it, or remove that row.", file=file, place=place)
    if form != "intensity":
        # The inflow takes k = (I U)², so a given k comes back unchanged.
        values = (values if form == "u_rms" else np.sqrt(values)) / table["U"]
    if (values >= 1).any():
        if form == "intensity":
            remedy = "Give it as a fraction, 0.15 for 15%, or put (%) in the header."
            raise InputError("an intensity is outside 0 to 1", remedy, file=file)
        problem = f"{form} gives a turbulence intensity of {values.max():.0%}"
        raise InputError(problem, "Check its unit, or remove the rows nearest the wall.", file=file)
    return values


def _report_unused_columns(file: Path, columns: Sequence[Column], forms: list[str]) -> None:
    """Turbulence changes the loads, so the user is told of any column of it that is not used."""
    unread = forms[1:]
    for cell in table_layout(file, columns, MAX_ROWS).unused:
        names = header_readings(cell)
        other = any(_OTHER_TURBULENCE.search(name) or _CROSS_WIND.match(name) for name in names)
        strength = not other and any(map(_STRENGTH.search, names))
        if strength and not forms and not any(map(_NOT_OF_SPEED.search, names)):
            raise InputError(
                f"the column {quoted(cell)} looks like turbulence, but is not understood",
                "Give the along-wind turbulence as intensity, u_rms, uu or k, or remove it.",
                file=file,
            )
        if strength or other or not forms:
            unread.append(cell)
    if unread:
        source = f"the column of {forms[0]}" if forms else "the speeds"
        names_left = ", ".join(map(quoted, unread))
        note(str(file), f"The turbulence is taken from {source}. Not used: {names_left}.")
