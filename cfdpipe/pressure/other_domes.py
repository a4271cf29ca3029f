"""The other domes of a scene, each measured as if it were the run's own."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cfdpipe.foam.case import Case
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.settle import Measures, Part
from cfdpipe.foam.wall import WallShear
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.geometry.scene.symmetry import mirror_partners
from cfdpipe.pressure.extract import Gauge
from cfdpipe.pressure.skin import Skin

OF_THE_RUN = ("format_version", "status", "iterations", "retried", "steered", "resumed_from")


@dataclass(frozen=True, eq=False)
class OtherDome:
    patch: str
    run: Case
    case: Case
    """The run, with its wind referred to this dome's top."""
    gauge: Gauge
    patches: list[str]
    """Those that hold its faces. In a half mesh, its mirror image's patch holds some or all."""

    @property
    def part(self) -> Part:
        """Its faces among those that the run samples, and the measures of the run's Cp on them."""
        ranges, first = self.run.mesh.patches, self.run.mesh.patches["dome"].start
        faces = np.r_[tuple(ranges[name] for name in self.patches)] - first
        return Part(faces, Measures(self.gauge.skin.areas, self._scale * self.gauge.on_mesh))

    def solution(self, part: Solution) -> Solution:
        """Return the solution on its `part`, in the wind at its own top."""
        assert part.remaining is not None and part.sliding is not None
        return replace(
            part,
            cp=self._scale * part.cp,
            sliding=self._scale**0.5 * part.sliding,
            remaining=np.append(self._scale * part.remaining[0], part.remaining[1:]),
            shear=WallShear.on(self.run, self.run.folder / part.fields.name, self.patches),
        )

    def summary(self, run: dict[str, Any], figures: dict[str, Any]) -> dict[str, Any]:
        """Return its summary, from the run's and from its own `figures`."""
        dome, wind, mesh = self.gauge.dome, self.case.inflow.wind, dict(run["mesh"])
        shares = mesh.pop("neighbours_coverage")
        mesh["layer_coverage"] = min(shares[name] for name in self.patches)
        made = {"dome": dome.keys, "wind": wind.model_dump(mode="json"), "mends": dome.mends}
        return {key: run[key] for key in (*OF_THE_RUN, "cells")} | {
            **figures,
            "body": dome.name,
            "mesh": mesh,
            "provenance": run["provenance"] | made,
        }

    @property
    def _scale(self) -> float:
        return self.run.dynamic_pressure / self.case.dynamic_pressure


def other_domes(dome: Dome, run: Case) -> list[OtherDome]:
    """Return the domes of a steady run's scene that get a result beside its own."""
    if not dome.resolved:
        return []
    mesh, direction, found = run.mesh, run.inflow.wind.direction, []
    partners = ("symmetry" in mesh.patches and mirror_partners(dome.bodies, direction)) or {}
    meshed = {name for name, faces in mesh.patches.items() if faces.stop > faces.start}
    for patch, placed in dome.resolved.items():
        sides = [(patch, False), (partners.get(patch, ""), True)]
        sides = [(name, mirrored) for name, mirrored in sides if name in meshed]
        if sides:  # a dome within a closed building has no faces
            own, axis = dome.seen_from(patch), turn(np.array([*placed.at, 0]), -direction)
            skin = Skin.joined([(mesh.patch(name), mirrored) for name, mirrored in sides], axis)
            case = replace(run, inflow=run.inflow.referred_to(own.top))
            patches = [name for name, _ in sides]
            found.append(OtherDome(patch, run, case, Gauge(own, case, skin), patches))
    return found
