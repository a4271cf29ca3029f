"""OpenFOAM's mesh and field files, in binary."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import ToolError
from cfdpipe.files.output import write_bytes
from cfdpipe.foam.programs.install import label_bits

if TYPE_CHECKING:
    from cfdpipe.mesh.faces import Mesh

PATCH_TYPES = {"dome": "wall", "ground": "wall", "symmetry": "symmetryPlane"}


@dataclass(frozen=True, eq=False)
class Polygons:
    """Face i has the points `vertices[starts[i]:starts[i + 1]]`."""

    points: Floats
    vertices: Ints
    starts: Ints

    def part(self, faces: slice) -> "Polygons":
        starts = self.starts[faces.start : faces.stop + 1]
        used, vertices = np.unique(self.vertices[starts[0] : starts[-1]], return_inverse=True)
        return Polygons(self.points[used], vertices, starts - starts[0])

    def total(self, per_vertex: Floats) -> Floats:
        return np.add.reduceat(per_vertex, self.starts[:-1])

    @cached_property
    def middles(self) -> Floats:
        """The mean of each face's points."""
        return self.total(self.points[self.vertices]) / np.diff(self.starts)[:, None]

    def centres_and_areas(self) -> tuple[Floats, Floats]:
        """Centroids and area vectors, from a fan of triangles round each face's middle."""
        following = np.arange(1, len(self.vertices) + 1)
        following[self.starts[1:] - 1] = self.starts[:-1]
        a, b = self.points[self.vertices], self.points[self.vertices[following]]
        middle = np.repeat(self.middles, np.diff(self.starts), axis=0)
        vectors = np.cross(a - middle, b - middle) / 2
        weights = np.linalg.norm(vectors, axis=1, keepdims=True)
        return self.total(weights * (a + b + middle) / 3) / self.total(weights), self.total(vectors)


@dataclass(frozen=True, eq=False)
class PolyMesh:
    faces: Polygons
    owner: Ints
    neighbour: Ints
    patches: dict[str, slice]

    def patch(self, name: str) -> Polygons:
        return self.faces.part(self.patches[name])

    @property
    def others(self) -> list[str]:
        """The patches of a scene's other bodies, which follow the dome's."""
        return [name for name in self.patches if name.startswith(("base", "neighbour"))]

    def with_others(self, name: str) -> slice:
        """A patch's faces, and then those of the other bodies."""
        return slice(self.patches[name].start, self.patches[[name, *self.others][-1]].stop)

    @cached_property
    def centres(self) -> Floats:
        """Each cell's middle, as the mean of its faces'."""
        cells = np.concatenate([self.owner, self.neighbour])
        middles = np.vstack([self.faces.middles, self.faces.middles[: len(self.neighbour)]])
        sums = np.column_stack([np.bincount(cells, column) for column in middles.T])
        return sums / np.bincount(cells)[:, None]


def write_polymesh(mesh: "Mesh", case: Path) -> None:
    folder = case / "constant/polyMesh"
    folder.mkdir(parents=True, exist_ok=True)
    distinct = mesh.faces != np.roll(mesh.faces, 1, axis=1)
    starts, label = np.append(0, np.cumsum(distinct.sum(axis=1))), f"<i{label_bits() // 8}"
    for name, kind, arrays in (
        ("points", "vectorField", [mesh.points.astype("<f8")]),
        ("faces", "faceCompactList", [starts.astype(label), mesh.faces[distinct].astype(label)]),
        ("owner", "labelList", [mesh.owner.astype(label)]),
        ("neighbour", "labelList", [mesh.neighbour.astype(label)]),
    ):
        lists = [b"%d\n(%b)\n" % (len(array), array.tobytes()) for array in arrays]
        (folder / name).write_bytes(_header("binary", kind, name).encode() + b"".join(lists))
    patches = [
        f"{name} {{ type {PATCH_TYPES.get(name, 'patch')}; "
        f"nFaces {faces.stop - faces.start}; startFace {faces.start}; }}\n"
        for name, faces in mesh.patches.items()
        if faces.stop > faces.start
    ]
    header = _header("ascii", "polyBoundaryMesh", "boundary")
    (folder / "boundary").write_text(f"{header}{len(patches)}\n(\n{''.join(patches)})\n")


def write_face_zone(case: Path, name: str, faces: Ints) -> Path:
    """As the mesh's only zone. Returns its file."""
    file, labels = case / "constant/polyMesh/faceZones", " ".join(map(str, faces.tolist()))
    lists = f"faceLabels {len(faces)}({labels}); flipMap {len(faces)}{{0}};"
    header = _header("ascii", "regIOobject", file.name)
    write_bytes(file, f"{header}1({name} {{ type faceZone; {lists} }})\n".encode())
    return file


def read_polymesh(case: Path) -> PolyMesh:
    folder = case / "constant/polyMesh"
    (points,) = _read_lists(folder / "points", b"}", "<f8", 3)
    starts, vertices = _read_lists(folder / "faces", b"}", "label", lists=2)
    (owner,), (neighbour,) = (
        _read_lists(folder / n, b"}", "label") for n in ("owner", "neighbour")
    )
    entries = re.findall(
        r"(\w+)\s*{[^}]*nFaces\s+(\d+);\s*startFace\s+(\d+);", (folder / "boundary").read_text()
    )
    patches = {name: slice(int(at), int(at) + int(count)) for name, count, at in entries}
    return PolyMesh(Polygons(points, vertices, starts), owner, neighbour, patches)


def read_field(file: Path) -> Floats:
    """The cell values of a scalar or vector field."""
    with file.open("rb") as stream:
        width = 3 if b"volVectorField" in stream.read(1500) else 1
    return _read_lists(file, b"internalField", "<f8", width)[0]


def overwrite_field(file: Path, values: Floats) -> None:
    """Replace what `read_field` gives, and leave the values on the patches."""
    data = bytearray(file.read_bytes())
    at = data.index(b"(", data.index(b"internalField")) + 1
    data[at : at + 8 * values.size] = values.astype("<f8").tobytes()
    write_bytes(file, bytes(data))


def read_patch_values(file: Path, patch: str) -> Floats:
    """A scalar field's values on a patch: one for each face, or one for all."""
    data = file.read_bytes()
    entry = re.compile(
        rb"\n\s*%b\s*{[^}]*?\svalue\s+(uniform\s+([^;]+)|nonuniform)" % patch.encode()
    )
    found = entry.search(data, data.index(b"boundaryField"))
    if not found:
        raise ToolError(f"{file} has no values on the {patch}. Give its entry there a `value`.")
    return np.array([float(found[2])]) if found[2] else _read_lists(file, found[0], "<f8")[0]


def read_labels(file: Path) -> Ints:
    return _read_lists(file, b"}", "label")[0]


def _header(encoding: str, kind: str, name: str) -> str:
    return (
        f"FoamFile\n{{\n    version 2.0;\n    format {encoding};\n    class {kind};\n"
        f'    arch "LSB;label={label_bits()};scalar=64";\n    object {name};\n}}\n'
    )


def _label_type(data: bytes, position: int) -> str:
    """openfoam.org's headers do not give the size, so see where the first list ends."""
    if stated := re.search(rb"label=(32|64)", data[:position]):
        return f"<i{int(stated[1]) // 8}"
    found = re.compile(rb"(\d+)\s*\(").search(data, position)
    ending = re.compile(rb"\)\s+(\d+\s*\(|// \*|\Z)")
    return "<i4" if not found or ending.match(data, found.end() + 4 * int(found[1])) else "<i8"


def _read_lists(
    file: Path, after: bytes, dtype: str, width: int = 1, lists: int = 1
) -> list[NDArray[Any]]:
    data = file.read_bytes()
    if not re.search(rb"format\s+binary", data[:1500]):
        raise ToolError(f"{file} is not binary. Keep `writeFormat binary` in the controlDict.")
    if dtype == "<f8" and re.search(rb"scalar=(?!64)\d", data[:1500]):
        raise ToolError(
            f"{file} is not in double precision. Load an OpenFOAM with WM_PRECISION_OPTION=DP."
        )
    if dtype == "label":
        dtype = _label_type(data, data.index(after))
    position, arrays = data.index(after), []
    for _ in range(lists):
        found = re.compile(rb"(\d+)\s*\(").search(data, position)
        size = int(found[1]) * width if found else 0
        if not found or found.end() + size * np.dtype(dtype).itemsize >= len(data):
            raise ToolError(f"{file} is cut short. Free some disk space and run again.")
        array = np.frombuffer(data, dtype, size, found.end())
        position = found.end() + array.nbytes
        arrays.append(array.reshape(-1, width) if width > 1 else array)
    return arrays
