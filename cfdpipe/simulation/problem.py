"""A dome together with the wind that it stands in."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import Dome, make_dome
from cfdpipe.geometry.shape import scene_key
from cfdpipe.mesh.first_cell import dome_cell, ground_cell
from cfdpipe.meshers.registry import MeshPlan
from cfdpipe.wind.inflow import Inflow, resolve_inflow
from cfdpipe.wind.spec import Wind


@dataclass(frozen=True, eq=False)
class FlowProblem:
    dome: Dome
    file: Path
    wind: Wind
    """Complete, with the path of any table from the working folder."""

    @classmethod
    def of(cls, name: str, keys: Mapping[str, Any], file: Path, base: Wind) -> "FlowProblem":
        dome = make_dome(name, keys, file)
        wind = dome.shape.wind.over(base)
        if dome.shape.wind.table:
            table = os.path.normpath(file.parent / dome.shape.wind.table.replace("\\", "/"))
            wind = wind.model_copy(update={"table": table})
        listed = scene_key(dome.shape, "directions")
        if not dome.has_directions:
            wind = wind.model_copy(update={"direction": 0.0})  # a lone round dome has no direction
        elif listed and "direction" not in dome.shape.wind.model_fields_set:
            wind = wind.model_copy(update={"direction": listed[0]})
        return cls(dome, file, wind)

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "FlowProblem":
        """The inverse of `record`."""
        wind = Wind(**record.get("wind", {}))
        return cls.of(record["name"], record["dome"], Path(record["file"]), wind)

    @cached_property
    def inflow(self) -> Inflow:
        try:
            return resolve_inflow(self.wind, self.dome.span, self.dome.top, Path())
        except InputError as error:
            file = error.file or self.file
            raise InputError(error.problem, error.remedy, file=file, place=error.place) from None

    def mesh_plan(
        self,
        refinement: float,
        log_layer: bool = False,
        empty: bool = False,
        unsteady: bool = False,
    ) -> MeshPlan:
        """`log_layer` and `unsteady` are the turbulence model's."""
        dome, inflow = self.dome, self.inflow
        rough = inflow.z0 is not None
        gusts = unsteady and rough
        snapped = gusts or (unsteady and dome.has_directions)
        wall = dome_cell(dome, inflow.u_ref, self.wind.viscosity, log_layer, snapped)
        sizes = wall * dome.shape.wall_cell_scale, ground_cell(dome, inflow.z0)
        wall, ground = (float(f"{size:.9g}") for size in sizes)
        return MeshPlan(
            refinement, wall, ground, self.wind.direction, empty, unsteady, gusts, rough
        )

    @property
    def record(self) -> dict[str, Any]:
        """All that a result depends on. The digest notices edits to files that the keys name."""
        dome = self.dome
        points = dome.whole_outline.points if dome.outline else dome.solid.triangles  # type: ignore[union-attr]
        if dome.form:  # not its facets, which are no part of what the user gave
            points = np.append(dome.whole_outline.points, dome.form.samples)
        for body in dome.scene:
            points = np.append(points, body.corners)
        unused = {"wind", "description"} | (
            {"directions"} if scene_key(dome.shape, "directions") else set()
        )
        return {
            "name": dome.name,
            "file": str(self.file),
            "dome": dome.shape.model_dump(mode="json", exclude=unused),
            # Rounded, since the last bits differ between a cluster's processors.
            "geometry": hashlib.sha256((points.round(7) + 0.0).tobytes()).hexdigest()[:16],
            "wind": self.wind.model_dump(mode="json"),
        }
