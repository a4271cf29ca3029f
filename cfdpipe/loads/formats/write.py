"""The files of nodal forces, and which of them a structure gets."""

from collections.abc import Callable
from pathlib import Path

from cfdpipe.loads.cases import NodalLoads
from cfdpipe.loads.formats.abaqus.write import write_deck
from cfdpipe.loads.formats.csv.write import write_forces
from cfdpipe.loads.formats.meshes import write_vtu
from cfdpipe.loads.formats.sap.write import fits_workbook, write_s2k, write_workbook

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
