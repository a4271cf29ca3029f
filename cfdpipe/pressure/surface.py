"""Cp on the faces of a whole dome, and its integrals."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.output import write_csv
from cfdpipe.geometry.outline import Outline

COLUMNS = ("x", "y", "z", "area", "nx", "ny", "nz", "theta", "h", "cp")


def azimuth(points: Floats) -> Floats:
    """theta in degrees: 0 windward and 180 leeward, on either side."""
    return np.degrees(np.arctan2(np.abs(points[:, 1]), -points[:, 0]))


@dataclass(frozen=True, eq=False)
class Surface:
    """Faces of the dome and drum in a wind along +x, normals pointing into the air."""

    centres: Floats
    areas: Floats
    normals: Floats
    h: Floats
    cp: Floats

    @property
    def theta(self) -> Floats:
        return azimuth(self.centres)

    @property
    def apex(self) -> float:
        """The height of the highest face under any finial's."""
        return float(self.centres[self.h < 1.001, 2].max())

    def with_cp(self, cp: Floats) -> "Surface":
        return replace(self, cp=cp)

    def force(self) -> Floats:
        """The pressure force divided by the reference velocity pressure, in m²."""
        return -(self.cp * self.areas) @ self.normals

    @property
    def columns(self) -> dict[str, Floats]:
        """Those of surface.csv."""
        parts = [self.centres, self.areas, self.normals, self.theta, self.h, self.cp]
        return dict(zip(COLUMNS, np.column_stack(parts).T, strict=True))

    def write(self, path: Path, **more: Floats) -> None:
        write_csv(path, {name: values.tolist() for name, values in (self.columns | more).items()})

    @classmethod
    def read(cls, path: Path) -> "Surface":
        """Read a surface.csv."""
        table = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(len(COLUMNS)))
        return cls(table[:, :3], table[:, 3], table[:, 4:7], table[:, 8], table[:, 9])

    @classmethod
    def of_outline(cls, outline: Outline, rings: int = 120, sectors: int = 120) -> "Surface":
        """Panels with Cp = 0 on a dome that has no CFD run, to carry a code or an equation."""
        breaks = outline.stations[[outline.eave, *outline.corners]]
        edges = np.union1d(np.linspace(0, outline.length, rings + 1), breaks)
        edges = edges[np.append(True, np.diff(edges) > 1e-9 * outline.length)]
        return cls.between(outline, edges, sectors)

    @classmethod
    def between(cls, outline: Outline, edges: Floats, sectors: int) -> "Surface":
        """Rings of panels with Cp = 0, between these arc lengths from the foot."""
        middles = (edges[1:] + edges[:-1]) / 2
        dr, dz = np.diff(outline.at(edges), axis=0).T[:, :, None]
        theta = (np.arange(sectors) + 0.5) * 360 / sectors
        cos, sin = np.cos(np.radians(theta)), np.sin(np.radians(theta))
        arcs = outline.at(middles)[:, :1, None] * 2 * np.pi / sectors
        vectors = (np.stack([-dz * cos, dz * sin, -dr + 0 * cos], axis=-1) * arcs).reshape(-1, 3)
        areas = np.linalg.norm(vectors, axis=1)
        centres = outline.revolve(middles[:, None], theta).reshape(-1, 3)
        h = centres[:, 2] / outline.height
        return cls(centres, areas, vectors / areas[:, None], h, np.zeros(len(areas)))


@dataclass(frozen=True, eq=False)
class RibbedSurface(Surface):
    """That of a dome with a plan."""

    ribs: tuple[int, ...]
    """How many times each of its plans repeats in a turn."""
