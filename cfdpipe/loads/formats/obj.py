"""Read a structure from the faces and lines of an OBJ file."""

from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.obj import read_obj
from cfdpipe.loads.formats.drawn import drawn_structure
from cfdpipe.loads.structure.model import Structure


def read_obj_structure(path: Path) -> Structure:
    points, faces, lines, curved = read_obj(path)
    if curved and not (faces or lines):
        remedy = "Export it as a polygon mesh, or with its curves as polylines."
        raise InputError("it has only free-form curves and surfaces", remedy, file=path)
    warning = f"The file's {curved} free-form curves and surfaces are not read."
    return drawn_structure(points, faces, lines, path, warnings=(warning,) if curved else ())
