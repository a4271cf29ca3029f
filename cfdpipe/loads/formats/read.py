"""Read a structure from one file: a model of SAP2000 or Abaqus, a drawing, or any mesh."""

import io
import re
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.files.text import read_text
from cfdpipe.geometry.surfaces.file_keys import GLTF_SUFFIXES
from cfdpipe.geometry.surfaces.ply import read_ply
from cfdpipe.geometry.surfaces.stl import read_triangles
from cfdpipe.loads.formats.abaqus.read import read_abaqus_structure
from cfdpipe.loads.formats.csv.read import read_sap_structure
from cfdpipe.loads.formats.drawn import drawn_structure
from cfdpipe.loads.formats.dxf.read import read_dxf_structure
from cfdpipe.loads.formats.obj import read_obj_structure
from cfdpipe.loads.structure.model import (
    MAX_BYTES,
    NUMBERED_BY_ORDER,
    Structure,
    assemble,
    check_structure,
    left_out,
    through_joints,
    too_large,
)

NASTRAN = (".bdf", ".nas", ".fem")
CAD = (".step", ".stp", ".iges", ".igs")
EXPORTS = (".s2k", ".inp", ".dxf", ".obj", ".vtu")

_GLTF_LINES = re.compile(rb'"mode"\s*:\s*[123]\s*[,}]')


def read_mesh_structure(path: Path, bars_only: bool = False) -> Structure:
    refuse_foreign(path)
    if path.stat().st_size > MAX_BYTES:
        raise too_large(path, f"{MAX_BYTES / 1e6:g} MB")
    try:
        structure = _reader(path.suffix.lower())(path)
    except InputError as error:
        file = error.file or path
        raise InputError(error.problem, error.remedy, file=file, place=error.place) from None
    if bars_only and not len(structure.bars):
        raise InputError("there are no bars", "Leave out `structure.find_panels`.", file=path)
    return check_structure(replace(structure, panels=()) if bars_only else structure)


def _reader(suffix: str) -> Callable[[Path], Structure]:
    if suffix in CAD:
        raise InputError(
            "a STEP or IGES file gives a dome's shape, but has no nodes to load",
            "Export the members' centre lines as DXF, or the cladding's mesh as OBJ.",
        )
    readers: dict[str, Callable[[Path], Structure]] = {
        ".inp": read_abaqus_structure,
        ".dxf": read_dxf_structure,
        ".obj": read_obj_structure,
        **dict.fromkeys(GLTF_SUFFIXES, _read_gltf),
        ".stl": lambda path: _from_triangles(read_triangles(path), path),
        ".ply": lambda path: drawn_structure(*read_ply(path), [], path),
        **dict.fromkeys((".s2k", ".$2k", ".xlsx", ".xls", ".csv", ".txt"), read_sap_structure),
    }
    return readers.get(suffix, _read_with_meshio)


def _read_gltf(path: Path) -> Structure:
    """The format fixes the unit and the upward axis."""
    from cfdpipe.geometry.surfaces.gltf import read_gltf  # trimesh is slow to import

    try:
        triangles = read_gltf(path)
    except InputError as error:
        if "no faces" not in error.problem:
            raise
        raise InputError(error.problem, "Export a frame of lines as DXF or OBJ.") from None
    structure = replace(_from_triangles(triangles, path), unit="m", up="y")
    if not _GLTF_LINES.search(path.read_bytes()):
        return structure
    unread = "The file's lines are not read. If they are the frame, export it as DXF or OBJ."
    return replace(structure, warnings=(unread, *structure.warnings))


def _from_triangles(triangles: Floats, path: Path) -> Structure:
    """Each triangle has corners of its own, so the nodes are numbered as they first appear."""
    corners = triangles.reshape(-1, 3)
    structure = drawn_structure(corners, np.arange(len(corners)).reshape(-1, 3).tolist(), [], path)
    labels = tuple(str(row + 1) for row in range(len(structure.points)))
    return replace(structure, labels=labels, notes=())


def _read_with_meshio(path: Path) -> Structure:
    bulk = _nastran_text(path) if path.suffix.lower() in NASTRAN else ""
    mesh = _read(path, bulk)
    if np.any(mesh.point_data.get("nastran:ref", 0)):
        raise _not_basic(path, "a GRID is given in a coordinate system of its own")
    panels: list[list[int]] = []
    chains: list[list[int]] = []
    notes, warnings = [], []
    for block in mesh.cells:
        if re.fullmatch(r"line\d*", block.type):
            chains += [[start, *inner, end] for start, end, *inner in block.data.tolist()]
        elif kind := re.fullmatch(r"(triangle|quad|polygon)(\d*)", block.type):
            corners = {"triangle": 3, "quad": 4}.get(kind[1])
            panels += [list(map(int, cell[:corners])) for cell in block.data]
            if corners and kind[2]:
                notes.append(f"The {block.type} panels are loaded at their corner nodes only.")
        elif block.type != "vertex":
            warnings.append(left_out(block.type))
    points, numbers = np.asarray(mesh.points, dtype=float), _node_numbers(mesh)
    if len(numbers) != len(points) or len(set(numbers)) != len(points):
        numbers = list(range(1, len(points) + 1))
        warnings.append(NUMBERED_BY_ORDER)
    unread = dict.fromkeys(re.findall(r"^(?:CONROD|CTUBE|CBEND)", bulk, re.MULTILINE))
    warnings += [f"The {card} bars are not read." for card in unread]
    remarks = {"notes": tuple(dict.fromkeys(notes)), "warnings": tuple(dict.fromkeys(warnings))}
    bars = through_joints(chains)
    return assemble(list(map(str, numbers)), points, panels, bars, path, **remarks)


def _nastran_text(path: Path) -> str:
    """Refuse what meshio would pass over, which leaves nodes misplaced or missing."""
    text = read_text(path, MAX_BYTES)
    bulk = text.partition("BEGIN BULK")[2]
    if not re.search(r"^ENDDATA", bulk, re.MULTILINE):
        raise InputError("BEGIN BULK or ENDDATA is missing", "Export it again.", file=path)
    unread = r"INCLUDE|BEGIN +SUPER|=|GRDSET(?: {10}|\* {17}| *, *,) {0,7}[1-9]"
    if card := re.search(rf"^(?:{unread})", bulk, re.MULTILINE | re.IGNORECASE):
        raise _not_basic(path, f"its {re.split('[ ,*]', card[0])[0]} cards are not read")
    return text


def _not_basic(path: Path, problem: str) -> InputError:
    return InputError(
        problem,
        "Export one file with every GRID in the basic system.",
        file=path,
    )


def _read(path: Path, bulk: str) -> meshio.Mesh:
    printed = io.StringIO()
    try:
        # meshio's readers fail in every way: some print the cause and exit.
        with redirect_stdout(printed), redirect_stderr(printed), np.errstate(over="ignore"):
            return meshio.read(io.StringIO(bulk), "nastran") if bulk else meshio.read(path)
    except (Exception, SystemExit) as error:
        said = printed.getvalue() if isinstance(error, SystemExit) else str(error)
        cause = " ".join(said.split())[:200] or type(error).__name__
        others = ", ".join(suffix for suffix in EXPORTS if suffix != path.suffix.lower())
        raise InputError(
            f"meshio cannot read this mesh ({cause})",
            f"Export it in another format ({others}), or as tables of nodes and members.",
            file=path,
        ) from None


def _node_numbers(mesh: meshio.Mesh) -> list[int]:
    """The user's own numbers, which the deck must repeat. Empty if the file has none."""
    numbers = np.ravel(mesh.point_data.get("node", getattr(mesh, "points_id", [])))
    whole = np.issubdtype(numbers.dtype, np.number) and (numbers % 1 == 0).all()
    return [int(number) for number in numbers] if whole else []
