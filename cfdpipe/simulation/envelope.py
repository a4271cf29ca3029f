"""A dome's runs from several wind directions, set side by side and beside the dome alone."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, Mask
from cfdpipe.files.output import write_csv, write_json
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.pressure.regions import region_masks
from cfdpipe.pressure.result import DOMES, Result
from cfdpipe.pressure.status import STATUSES
from cfdpipe.pressure.surface import Surface
from cfdpipe.records.record import FORMAT_VERSION
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.simulation.directions import Bearing
from cfdpipe.uncertainty.bars import coarser_result, uncertainty

SECTORS = 8
COMPARED = ("drag", "uplift", "cp_min")
LEAST_TO_DIVIDE = 0.02
"""A lone dome's coefficient under this is within its own error, and gives no ratio."""


@dataclass(frozen=True, eq=False)
class Envelope:
    dome: Dome
    runs: Mapping[Bearing, Result]
    alone: Mapping[float, Result]
    """The lone dome's run for each direction; empty if there is none to compare with."""

    @cached_property
    def faces(self) -> Surface:
        """Return the faces of the first direction's run, in the axes of the dome's file."""
        bearing, result = next(iter(self.runs.items()))
        faces = result.surface
        centres, normals = (
            turn(v * bearing.flip, bearing.direction) for v in (faces.centres, faces.normals)
        )
        return Surface(centres, faces.areas, normals, faces.h, faces.cp)

    @cached_property
    def cp(self) -> Floats:
        """[direction, face]."""
        centres = self.faces.centres
        return np.array(
            [r.cp_at(turn(centres, -b.direction) * b.flip) for b, r in self.runs.items()]
        )

    def of_other_domes(self) -> dict[str, "Envelope"]:
        """Return the envelope of each other dome that the runs have a result for, by name."""
        names, found = {patch: each.name for patch, each in self.dome.resolved.items()}, {}
        for patch, name in names.items():
            own = {b: run.domes.get(names[b.stand_ins[patch]]) for b, run in self.runs.items()}
            if runs := {bearing: run for bearing, run in own.items() if run}:
                found[name] = Envelope(self.dome.seen_from(patch), runs, {})
        return found

    def write(self, folder: Path) -> dict[str, Any]:
        """Write directions.csv, envelope.csv and last summary.json, and return that one's content.

        The scene's other domes get the same files, each in a folder of its own.
        """
        shutil.rmtree(folder / DOMES, ignore_errors=True)
        others = {n: own.write(folder / DOMES / n) for n, own in self.of_other_domes().items()}
        rows = [self._row(bearing, result) for bearing, result in self.runs.items()]
        flat = [key for key in rows[0] if key not in ("bodies", "uncertainty")]
        write_csv(folder / "directions.csv", {key: [row[key] for row in rows] for key in flat}, 4)
        faces = {k: v for k, v in self.faces.columns.items() if k not in ("theta", "cp")}
        faces |= {
            "cp_max": self.cp.max(axis=0),
            "direction_max": self._directions[self.cp.argmax(axis=0)],
        }
        faces |= {
            "cp_min": self.cp.min(axis=0),
            "direction_min": self._directions[self.cp.argmin(axis=0)],
        }
        write_csv(folder / "envelope.csv", {key: values.tolist() for key, values in faces.items()})
        summary = {
            "format_version": FORMAT_VERSION,
            "status": max((row["status"] for row in rows), key=STATUSES.index),
            "governing": self._governing(rows),
            "parts": {name: self._extremes(inside) for name, inside in self._parts().items()},
            "directions": rows,
        }
        summary |= {"domes": others} if others else {}
        summary |= {"body": body} if (body := next(iter(self.runs.values())).summary.body) else {}
        write_json(folder / "summary.json", summary)
        return summary

    @property
    def _directions(self) -> Floats:
        return np.array([bearing.direction for bearing in self.runs])

    def _row(self, bearing: Bearing, result: Result) -> dict[str, Any]:
        own, lone = result.summary, self.alone.get(bearing.direction)
        force, coarser = result.surface.force() * bearing.flip, coarser_result(result)
        ratios = {
            f"{key}_ratio": own.figure(key) / lone.summary.figure(key)
            if lone and abs(lone.summary.figure(key)) > LEAST_TO_DIVIDE
            else None
            for key in COMPARED
        }
        bodies = {}
        for body in () if own.body else self.dome.scene[1:]:
            theirs = own.bodies[bearing.stand_ins[body.name]].force
            bodies[body.name] = {
                "label": body.label,
                "force": theirs and (bearing.flip * theirs).tolist(),
            }
        return {
            "direction": bearing.direction,
            **{key: own.figure(key) for key in (*QUANTITIES, "cp_min", "cp_max")},
            "side": round(force[1] / own.frontal_area, 9),
            "shear_area": float(np.hypot(*force[:2])),
            "status": result.status,
            **ratios,
            "status_alone": lone and lone.status,
            "run": bearing.dome,
            "run_alone": lone and lone.summary.provenance.name,
            "mirrored": bearing.mirrored,
            "uncertainty": coarser and uncertainty(result, coarser),
            "status_coarser": coarser and coarser.status,
            "bodies": bodies,
        }

    @staticmethod
    def _governing(rows: list[dict[str, Any]]) -> dict[str, float]:
        """The first direction with the largest of each. Shear counts the side force too."""
        measures = {
            "shear": ("shear_area", 1),
            "uplift": ("uplift", 1),
            "pressure": ("cp_max", 1),
            "suction": ("cp_min", -1),
        }
        return {
            name: max(rows, key=lambda row: round(sign * row[key], 6))["direction"]
            for name, (key, sign) in measures.items()
        }

    def _parts(self) -> dict[str, Mask]:
        """The crown, and sectors of the dome and of the drum, fixed to the structure."""
        centres, dome = self.faces.centres, self.dome
        regions = region_masks(centres, dome.eave, dome.bodies[0].sizes[1], dome.top)
        nothing = np.zeros(len(centres), dtype=bool)
        crown, drum = regions.get("crown", nothing), regions.get("drum", nothing)
        sector = (
            np.round(np.arctan2(centres[:, 1], centres[:, 0]) / (2 * np.pi) * SECTORS) % SECTORS
        )
        parts = {"crown": crown} | {
            f"{name} at {360 * number // SECTORS}°": inside & (sector == number)
            for name, inside in (("dome", ~crown & ~drum), ("drum", drum))
            for number in range(SECTORS)
        }
        return {name: inside for name, inside in parts.items() if inside.any()}

    def _extremes(self, inside: Mask) -> dict[str, float]:
        highest, lowest = self.cp[:, inside].max(axis=1), self.cp[:, inside].min(axis=1)
        return {
            "cp_max": highest.max(),
            "direction_max": self._directions[highest.argmax()],
            "cp_min": lowest.min(),
            "direction_min": self._directions[lowest.argmin()],
        }
