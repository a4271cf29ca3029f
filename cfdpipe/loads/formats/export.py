"""Write design pressures and nodal forces for spreadsheets, ParaView and solvers."""

from collections.abc import Callable
from pathlib import Path

import meshio
import numpy as np

from cfdpipe.files.output import replacing, write_csv, write_text
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.cases import Loads, NodalLoads
from cfdpipe.loads.formats.preface import preface
from cfdpipe.loads.formats.sap.write import fits_workbook, write_s2k, write_workbook
from cfdpipe.loads.sources.patterns import CpField
from cfdpipe.loads.spec import FORCE_UNITS

CELL_TYPES = {3: "triangle", 4: "quad"}


def write_pressures(path: Path, loads: Loads) -> None:
    """One column for each load case, in the frame of a wind along +x.

    Where the directions have runs of their own, the faces are the first one's in the dome's axes.
    A case that leaves out the drum has empty cells there.
    """
    first = max(loads.cases, key=lambda case: case.source.covers_drum).field
    faces, turned = first.surface, len(loads.directions) > 1

    def angle(field: CpField) -> float:
        return (field.direction or 0.0) if turned else 0.0

    centres, normals = turn(faces.centres, angle(first)), turn(faces.normals, angle(first))
    on_drum = centres[:, 2] < loads.dome.drum_height
    geometry = np.column_stack([centres, faces.areas, normals])
    columns = dict(zip(("x", "y", "z", "area", "nx", "ny", "nz"), geometry.T, strict=True))
    cp = {first: faces.cp}
    for case in loads.cases:
        if case.field not in cp:
            cp[case.field] = case.field.at(turn(centres, -angle(case.field)))
        pressure = loads.design.pressure(cp[case.field], case.cpi)
        columns[case.name] = np.where(on_drum & (not case.source.covers_drum), np.nan, pressure)
    write_csv(path, {name: values.tolist() for name, values in columns.items()})


def write_forces(path: Path, nodal: NodalLoads) -> None:
    clad, repeats = nodal.structure.clad, len(nodal.cases)
    nodes = np.column_stack([nodal.points, nodal.tributary.areas])[clad]
    forces = np.concatenate([case.forces[clad] for case in nodal.cases])
    numbers = np.column_stack([np.tile(nodes, (repeats, 1)), forces]).T.tolist()
    write_csv(
        path,
        {
            "case": [case.name for case in nodal.cases for _ in clad],
            "node": [nodal.structure.labels[node] for node in clad] * repeats,
            **dict(zip(("x", "y", "z", "area", "fx", "fy", "fz"), numbers, strict=True)),
        },
    )


def write_vtu(path: Path, nodal: NodalLoads) -> None:
    cells = [(CELL_TYPES.get(b.shape[1], "polygon"), b) for b in nodal.structure.panels]
    data = {"node": nodal.structure.numbers, "area": nodal.tributary.areas}
    data |= {case.name: case.forces for case in nodal.cases}
    with replacing(path) as scratch:
        meshio.write(scratch, meshio.Mesh(nodal.points, cells, point_data=data))


def write_deck(path: Path, nodal: NodalLoads) -> None:
    """One static step for each case, to follow the user's own model."""
    structure = nodal.structure
    clad, names = structure.clad, structure.deck_names or structure.numbers.tolist()
    lines = [f"** {line}" for line in preface(nodal.warnings, nodal.force_unit)]
    for case in nodal.cases:
        forces = case.forces / FORCE_UNITS[nodal.force_unit]
        for node, axes in structure.load_axes.items():
            forces[node] = axes @ forces[node]
        # OP=NEW, or each step would keep the loads of the step before.
        lines += [f"** {case.name}", "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [
            f"{names[node]}, {axis}, {value:.8E}"
            for node, force in zip(clad.tolist(), forces[clad].tolist(), strict=True)
            for axis, value in enumerate(force, 1)
        ]
        lines += ["*NODE FILE", "U, RF", "*END STEP"]
    write_text(path, "\n".join(lines) + "\n")


NODAL_FILES: dict[str, Callable[[Path, NodalLoads], None]] = {
    "nodal_forces.csv": write_forces,
    "nodal_forces.vtu": write_vtu,
    "loads.inp": write_deck,
    "loads.s2k": write_s2k,
    "loads.xlsx": write_workbook,
}


def nodal_files(nodal: NodalLoads | None) -> list[str]:
    """A workbook is slow to write, so only a model that came as SAP2000's sheets gets one."""
    if nodal is None:
        return []
    sheets = nodal.structure.sap_style.from_sheets and fits_workbook(nodal)
    return [name for name in NODAL_FILES if sheets or name != "loads.xlsx"]
