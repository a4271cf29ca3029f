"""The flow in the cells on a wall, read from the fields that the solver writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints, unit
from cfdpipe.foam.case import Case
from cfdpipe.foam.polymesh import PolyMesh, read_field, read_labels, read_patch_values
from cfdpipe.foam.steady.checkpoints import rank_folders


class WallCells:
    """The cells on the watched patch and then on any other bodies, in the order of their faces."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.cells = case.mesh.owner[case.mesh.with_others(case.watched)]
        self._shares = [self._share_of(folder) for folder in rank_folders(case)]

    def sample(self, iteration: int) -> Floats:
        """[face, (Cp, u, v, w)], the speeds over U_ref. Pressure does not vary across the cell."""
        values = np.empty((len(self.cells), 4))
        for folder, (faces, cells) in zip(rank_folders(self.case), self._shares, strict=True):
            fields = folder / str(iteration)
            values[faces, 0] = read_field(fields / "p")[cells] / self.case.dynamic_pressure
            values[faces, 1:] = read_field(fields / "U")[cells] / self.case.inflow.u_ref
        return values

    def _share_of(self, folder: Path) -> tuple[Ints, Ints]:
        """The faces that a rank holds, and its own numbers of their cells."""
        if self.case.ranks == 1:
            return np.arange(len(self.cells)), self.cells
        held = read_labels(folder / "constant/polyMesh/cellProcAddressing")
        own = np.full(max(held.max(), self.cells.max()) + 1, -1)
        own[held] = np.arange(len(held))
        faces = np.flatnonzero(own[self.cells] >= 0)
        return faces, own[self.cells[faces]]


@dataclass(frozen=True, eq=False)
class WallShear:
    """The wind's shear on each face of some patches."""

    stress: Floats
    """Kinematic, as [face, xyz]."""
    y_plus: Floats
    areas: Floats

    @classmethod
    def on(cls, case: Case, fields: Path, patches: Sequence[str]) -> "WallShear":
        mesh, viscosity, found = case.mesh, case.inflow.wind.viscosity, []
        velocity = read_field(fields / "U")
        for name in patches:
            wall, cells = mesh.patch(name), mesh.owner[mesh.patches[name]]
            areas = wall.centres_and_areas()[1]
            normals = unit(areas)
            distance = _depths(mesh, cells, wall.middles, normals) / 2
            sliding = np.cross(normals, np.cross(velocity[cells], normals))
            eddy = read_patch_values(fields / "nut", name) if (fields / "nut").exists() else 0
            stress = sliding * ((viscosity + eddy) / distance)[:, None]
            y_plus = distance * np.sqrt(np.linalg.norm(stress, axis=1)) / viscosity
            found.append((stress, y_plus, np.linalg.norm(areas, axis=1)))
        return cls(*map(np.concatenate, zip(*found, strict=True)))

    @property
    def friction_velocity(self) -> Floats:
        return np.sqrt(np.linalg.norm(self.stress, axis=1))

    def y_plus_range(self) -> dict[str, float]:
        """Return the figures of y+ at the centres of the wall's cells."""
        y_plus = self.y_plus
        mean = np.average(y_plus, weights=self.areas)
        # The thick cells at the dome's foot weigh heavily in the mean.
        median = np.quantile(y_plus, 0.5, weights=self.areas, method="inverted_cdf")
        figures = {"min": y_plus.min(), "max": y_plus.max(), "mean": mean, "median": median}
        return {name: float(value) for name, value in figures.items()}


def _depths(mesh: PolyMesh, cells: Ints, feet: Floats, normals: Floats) -> Floats:
    """To each cell's farthest face. Its `centres` lean toward a side that is split into many."""
    on_wall, depths = np.full(len(mesh.centres), -1), np.zeros(len(cells))
    on_wall[cells] = np.arange(len(cells))
    for side in (mesh.owner, mesh.neighbour):
        faces = np.flatnonzero(on_wall[side] >= 0)
        own = on_wall[side[faces]]
        np.maximum.at(depths, own, ((feet[own] - mesh.faces.middles[faces]) * normals[own]).sum(1))
    return depths[on_wall[cells]]
