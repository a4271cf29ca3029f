"""Write design pressures, nodal forces and the cladding estimate as tables."""

import re
from pathlib import Path

import numpy as np

from cfdpipe.files.output import write_csv
from cfdpipe.files.units import METRIC, Kind
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.geometry.surfaces.file_keys import METRES
from cfdpipe.loads.cases import Loads, NodalLoads, on_bare_skin
from cfdpipe.loads.fittings import cp_without_post
from cfdpipe.loads.sources.patterns import CpField
from cfdpipe.loads.spec import FORCE_UNITS


def write_pressures(path: Path, loads: Loads) -> None:
    """Write a column for each load case, in the frame of a wind along +x.

    Where the directions have runs of their own, the faces are the first one's in the dome's axes.
    A case that leaves out the drum has empty cells there.
    """
    first = max(loads.cases, key=lambda case: case.source.covers_drum).field
    faces, turned = first.surface, loads.dome.has_directions and len(loads.directions) > 1

    def angle(field: CpField) -> float:
        return (field.direction or 0.0) if turned else 0.0

    centres, normals = turn(faces.centres, angle(first)), turn(faces.normals, angle(first))
    on_drum = centres[:, 2] < loads.dome.drum_height
    geometry = np.column_stack([centres, faces.areas, normals])
    columns = dict(zip(("x", "y", "z", "area", "nx", "ny", "nz"), geometry.T, strict=True))
    cp = {first: cp_without_post(faces, loads.dome)}
    for case in loads.cases:
        if case.field not in cp:
            cp[case.field] = case.field.at(turn(centres, -angle(case.field)))
        pressure = loads.design.pressure(cp[case.field], case.cpi)
        pressure = on_bare_skin(pressure, turn(faces.centres, first.direction or 0), loads.dome)
        columns[case.name] = np.where(on_drum & (not case.source.covers_drum), np.nan, pressure)
    write_csv(path, {name: values.tolist() for name, values in columns.items()})


def write_forces(path: Path, nodal: NodalLoads) -> None:
    """Write a row for each case and node in m and N, and again in the deck's units if not N."""
    clad, repeats = nodal.structure.clad, len(nodal.cases)
    nodes = np.column_stack([nodal.points, nodal.tributary.areas])[clad]
    forces = np.concatenate([case.forces[clad] for case in nodal.cases])
    numbers = np.column_stack([np.tile(nodes, (repeats, 1)), forces]).T
    columns = dict(zip(("x", "y", "z", "area", "fx", "fy", "fz"), numbers, strict=True))
    if nodal.force_unit != "N":
        length, force = nodal.unit, nodal.force_unit
        sizes = dict.fromkeys("xyz", (length, METRES[length]))
        sizes["area"] = f"{length}2", METRES[length] ** 2
        sizes |= dict.fromkeys(("fx", "fy", "fz"), (force, FORCE_UNITS[force]))
        columns |= {f"{key} ({unit})": columns[key] / size for key, (unit, size) in sizes.items()}
    # A CSV file has =1 as '=1, lest it run as a formula, and that must not be another node's id.
    labels = [re.sub(r"^(?='+[-=+@\t\r])", "'", nodal.structure.labels[node]) for node in clad]
    write_csv(
        path,
        {
            "case": [case.name for case in nodal.cases for _ in clad],
            "node": labels * repeats,
            **{name: values.tolist() for name, values in columns.items()},
        },
    )


def write_cladding(path: Path, loads: Loads) -> None:
    """Write a row for each panel or face in m and Pa, and again in any other `units`."""
    cladding, units = loads.cladding, loads.units
    assert cladding is not None
    numbers = [*cladding.centres.T, *cladding.peaks, cladding.areas]
    kinds: dict[str, Kind] = {"x": "length", "y": "length", "z": "length"}
    kinds |= {"p_max": "pressure", "p_min": "pressure", "area": "area"}
    si = dict(zip(kinds, numbers, strict=True))
    bases = np.select(
        [
            np.isnan(cladding.peaks).all(axis=0),
            cladding.from_code.all(axis=0),
            cladding.from_code.any(axis=0),
        ],
        ["withheld", "gcp", "estimate and gcp"],
        "estimate",
    )
    doubt = "" if loads.status in (None, "converged") else f" ({loads.status} run)"
    columns = {key: values.tolist() for key, values in si.items()}
    columns |= {
        "zone": cladding.zones.tolist(),
        "basis": [basis + doubt for basis in bases.tolist()],
    }
    if cladding.corners:
        columns["nodes"] = cladding.corners
    for key, kind in kinds.items() if units is not METRIC else ():
        name = units.names[kind].replace("²", "2")
        columns[f"{key} ({name})"] = (si[key] / units.size(kind)).tolist()
    write_csv(path, columns)
