"""The CSV tables beside this file, and where each comes from."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Kind = Literal["measured", "design code", "proposed design values", "simulation"]

_FOLDER = Path(__file__).parent
REPORT_2017 = "Rezaei Namdar et al. (2017)"


@dataclass(frozen=True)
class Origin:
    source: str
    kind: Kind


# By table; then by column, or by the value of the `code` column, where a table mixes sources.
_ORIGINS: dict[str, dict[str | None, Origin]] = {
    "aij_zones": {None: Origin(f"AIJ, as in Table 7 of {REPORT_2017}", "design code")},
    "code400_extremes": {
        None: Origin(f"Iran Code 400, as in Table 3 of {REPORT_2017}", "design code")
    },
    "faith_hill_centreline": {
        None: Origin("Bell, Heineck, Zilliac, Mehta and Long (2012), AIAA 2012-0704", "measured")
    },
    "hemisphere_meridians": {
        "iso": Origin(f"ISO and Code 400, as in Tables 2 and 11 of {REPORT_2017}", "design code"),
        "russia": Origin(f"the Russian code, as in Table 9 of {REPORT_2017}", "design code"),
        "fluent_2017": Origin(f"standard k-epsilon run, Table 12 of {REPORT_2017}", "simulation"),
    },
    "onion_equation_2023": {None: Origin("Table 1 of Gholizadeh and Sadeghi (2023)", "simulation")},
    "proposed_table_2017": {None: Origin(f"Table 13 of {REPORT_2017}", "proposed design values")},
    "sphere_drag": {None: Origin("Achenbach (1972), J. Fluid Mech. 54, second-hand", "measured")},
    "spheroid_rings": {
        None: Origin("Kreplin, Vollmers and Meier (DFVLR), ERCOFTAC case 074", "measured")
    },
    "three_point_charts": {
        "asce7": Origin(
            "ASCE 7-05 chart, model-digitised from BNBC 2020 Fig. 6.2.7", "design code"
        ),
        "en1991": Origin("EN 1991-1-4 Fig. 7.12, as read in ishche/triangles", "design code"),
    },
}


def reference_table(name: str) -> dict[str, NDArray[Any]]:
    """The columns of `<name>.csv`: numbers with NaN for an empty cell, or else text."""
    lines = (_FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.reader(line for line in lines if not line.startswith("#"))
    return {header: _column(cells) for header, *cells in zip(*rows, strict=True)}


def reference_origin(name: str, part: str | None = None) -> Origin:
    """Source and kind of a table. `part` names the column or code in a table of mixed origin."""
    origins = _ORIGINS[name]
    return origins[None] if None in origins else origins[part]


def _column(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)
