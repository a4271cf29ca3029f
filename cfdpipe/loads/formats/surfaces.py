"""Read a structure from an OBJ, STL, PLY or glTF file, which `geometry` parses."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.obj import read_obj
from cfdpipe.geometry.surfaces.ply import read_ply
from cfdpipe.geometry.surfaces.stl import read_triangles
from cfdpipe.loads.formats.drawn import drawn_structure
from cfdpipe.loads.structure.model import Structure

_GLTF_LINES = re.compile(rb'"mode"\s*:\s*[123]\s*[,}]')


def read_obj_structure(path: Path) -> Structure:
    points, faces, lines, curved = read_obj(path)
    if curved and not (faces or lines):
        remedy = "Export it as a polygon mesh, or with its curves as polylines."
        raise InputError("it has only free-form curves and surfaces", remedy, file=path)
    warning = f"The file's {curved} free-form curves and surfaces are not read."
    return drawn_structure(points, faces, lines, path, warnings=(warning,) if curved else ())


def read_stl_structure(path: Path) -> Structure:
    return _from_triangles(read_triangles(path), path)


def read_ply_structure(path: Path) -> Structure:
    return drawn_structure(*read_ply(path), [], path)


def read_gltf_structure(path: Path) -> Structure:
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
