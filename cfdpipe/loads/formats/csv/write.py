"""Write design pressures and nodal forces as tables."""

from pathlib import Path

import numpy as np

from cfdpipe.files.output import write_csv
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.cases import Loads, NodalLoads
from cfdpipe.loads.sources.patterns import CpField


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
