"""Turn load cases into forces on a structure's nodes, in that structure's own axes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.cases import LoadCase, NodalCase, NodalLoads, on_bare_skin
from cfdpipe.loads.design import Design, Resultant
from cfdpipe.loads.lattice.cladding import clad_structure
from cfdpipe.loads.spec import StructureFiles
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.placement import IMPERIAL, TOLERANCE, Placement
from cfdpipe.loads.structure.shell import Shell
from cfdpipe.loads.structure.top_nodes import carried, top_nodes
from cfdpipe.loads.structure.tributary import Tributary, tributary_areas


def nodal_loads(
    structure: Structure,
    files: StructureFiles,
    dome: Dome,
    shell: Shell,
    cases: Sequence[LoadCase],
    design: Design,
    directions: Sequence[float],
    in_us_units: bool = False,
) -> NodalLoads:
    placement = _placement(structure, files, dome, shell)
    with_drum = any(case.source.covers_drum for case in cases)
    structure = clad_structure(structure, placement, dome.drum_height, with_drum)
    tributary = tributary_areas(structure, placement.placed(structure), shell, placement.tolerance)
    bare = [case.source for case in cases if not case.source.covers_drum]
    if tributary.on_drum and bare:
        raise InputError(
            f"some panels are on the drum, for which {bare[0].title} gives no Cp",
            "Add `drum: code` to the loads file, or leave them out.",
            file=structure.panels_file,
        )
    cases = [case for case in cases if tributary.on_drum or not case.source.for_drum]
    top = top_nodes(tributary.points, structure.clad, dome.height) if design.fittings else None
    found = (
        _in_axes(case, placement.upright)
        for direction in directions
        for case in nodal_cases(cases, design, tributary, direction, dome, top)
    )
    nodal = NodalLoads(structure, placement, tributary, _distinct(found), files.force_unit or "N")
    if top is not None:
        nodal = replace(nodal, top_nodes=tuple(structure.labels[node] for node in top))
    if in_us_units and not files.force_unit and nodal.unit in IMPERIAL:
        return replace(nodal, force_unit="lbf" if nodal.sap_units.startswith("lb") else "kip")
    return nodal


def _distinct(cases: Iterable[NodalCase]) -> tuple[NodalCase, ...]:
    """Leave out a case that puts the same forces on the nodes as an earlier one in its wind."""
    first: dict[tuple[float, bytes], NodalCase] = {}
    for case in cases:
        first.setdefault((case.direction, (case.forces.round(6) + 0.0).tobytes()), case)
    return tuple(first.values())


def nodal_cases(
    cases: Sequence[LoadCase],
    design: Design,
    tributary: Tributary,
    direction: float,
    dome: Dome,
    top: Ints | None,
) -> Iterator[NodalCase]:
    """Yield the nodal forces of the cases that hold in this wind, in the dome's axes."""
    in_wind_frame = turn(tributary.centres, -direction)
    holding = [case for case in cases if case.field.direction in (None, direction)]
    cp = {at: at(in_wind_frame) for at in dict.fromkeys(case.field.at for case in holding)}
    for case in holding:
        pressure = design.pressure(cp[case.field.at], case.cpi)
        forces = tributary.forces(on_bare_skin(pressure, tributary.centres, dome))
        if top is not None:
            forces[top] += carried(case.fittings.turned(direction), tributary.points[top])
        resultant = Resultant.of_forces(tributary.points, forces)
        clad = case.whole if tributary.on_drum else case.dome
        integrated = clad.turned(direction)
        # Internal pressure can cancel the resultant, and any error is large beside nothing.
        floor = 0.1 * np.linalg.norm(forces, axis=1).sum()
        scale = max(np.linalg.norm(integrated.force), floor, 1e-12)
        mismatch = float(np.linalg.norm(resultant.force - integrated.force) / scale)
        yield NodalCase(case, direction, forces, resultant, integrated, mismatch)


def _placement(structure: Structure, files: StructureFiles, dome: Dome, shell: Shell) -> Placement:
    tolerance = files.tolerance or TOLERANCE * dome.span
    if tolerance > 10 * TOLERANCE * dome.span:
        raise InputError(
            f"{tolerance:g} m is over a tenth of the span",
            "Describe the dome that the structure really follows.",
            place="structure.tolerance",
        )
    unit = files.unit or structure.unit or "m"
    up = files.up if "up" in files.model_fields_set else structure.up or "z"
    return Placement(shell, unit, np.array(files.offset), tolerance, up, files.turn)


def _in_axes(case: NodalCase, upright: Floats) -> NodalCase:
    nodal, direct = (
        Resultant(each.force @ upright, each.moment @ upright)
        for each in (case.resultant, case.integrated)
    )
    return replace(case, forces=case.forces @ upright, resultant=nodal, integrated=direct)
