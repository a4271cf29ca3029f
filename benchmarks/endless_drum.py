"""The base pressure of the validation's drum without its free end, steady and unsteady.

A slice of the drum stands between two slip walls, in the cells that it has half way up.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import common
from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.polymesh import write_polymesh
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.unsteady.clock import SAMPLE
from cfdpipe.foam.unsteady.procedure import solve_unsteady
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.faces import Mesh, connect
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.mesh.spacing import LINES_PER_CELL
from cfdpipe.meshers.structured.build import SECTORS
from cfdpipe.meshers.structured.plane import mesh_plane
from cfdpipe.signals.estimates import mean_and_rms
from cfdpipe.signals.spectra import distinct_peak
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.unsteady.plan import DDES
from cfdpipe.studies.validation.plan import SST
from cfdpipe.uncertainty.bars import STANDARD_ERRORS
from cfdpipe.validation.cylinders import BASE_FROM, CYLINDERS, DRUM_HEIGHT, SPAN

DEPTH = 4 * SPAN


def cells_half_way_up(problem: FlowProblem, refinement: float) -> tuple[Floats, float]:
    """The radii of the layers' edges, and the cells' height."""
    dome, plan = problem.dome, problem.mesh_plan(refinement, unsteady=True)
    assert dome.outline is not None
    domain = Domain.around(SPAN, dome.height, Exposure.of(dome, 0).frontal_area, 1)
    plane = mesh_plane(dome.outline, domain, plan.first_cell, refinement, unsteady=True)
    lines = plane.points[::LINES_PER_CELL]
    middle = np.abs(lines[:, 0, 1] - DRUM_HEIGHT / 2).argmin()
    steps = np.linalg.norm(np.diff(lines[middle], axis=0), axis=1)
    return SPAN / 2 + np.append(0, steps.cumsum()), lines[middle, 0, 1] - lines[middle + 1, 0, 1]


def slice_mesh(radii: Floats, cell_height: float, sectors: int) -> Mesh:
    levels = cell_height * np.arange(round(DEPTH / cell_height) + 1)
    r, z, theta = np.meshgrid(
        radii, levels, np.arange(sectors) * 2 * np.pi / sectors, indexing="ij"
    )
    points = np.stack([-r * np.cos(theta), r * np.sin(theta), z], axis=-1).reshape(-1, 3)
    own = np.arange(len(points)).reshape(r.shape)
    beside = np.roll(own, -1, axis=2)
    quads = np.stack([own[:, :-1], own[:, 1:], beside[:, 1:], beside[:, :-1]], axis=-1)

    def patches(faces: Ints) -> dict[str, Mask]:
        corners = points[faces]
        radius = np.hypot(corners[..., 0], corners[..., 1])
        return {
            "ground": np.ptp(corners[..., 2], axis=1) == 0,
            "dome": radius.max(axis=1) < radii[1],
            "outlet": corners[..., 0].mean(axis=1) > 0.3 * radii[-1],
            "inlet": np.ones(len(faces), dtype=bool),
        }

    cells = np.concatenate([quads[:-1], quads[1:]], axis=-1).reshape(-1, 8)
    return connect(points, cells, patches)


def solved(grid: str, duration: float) -> Iterator[dict[str, Any]]:
    """A row for the steady run, and one for the unsteady run on the same mesh."""
    problem = common.problem_of(dict(CYLINDERS.dome) | {"wind": dict(CYLINDERS.wind)})
    sectors = 8 * round(SECTORS * GRIDS[grid] / 4)
    with tempfile.TemporaryDirectory(prefix="cfdpipe-") as scratch:
        folders = Path(scratch, "case"), Path(scratch, "mesh"), common.TEMPLATES
        write_polymesh(slice_mesh(*cells_half_way_up(problem, GRIDS[grid]), sectors), folders[1])
        timing = Unsteady(duration=duration)
        case = Case(*folders, DDES, problem.inflow, Solver(), unsteady=timing, span=SPAN)
        centres, areas = case.mesh.patch("dome").centres_and_areas()
        lee = np.degrees(np.arctan2(np.abs(centres[:, 1]), -centres[:, 0])) >= BASE_FROM
        shares = np.vstack([lee / lee.sum(), 2 * areas.T[:2] / np.abs(areas[:, 0]).sum()])
        steady = solve_steady(replace(case, model=SST), shares)
        row: dict[str, Any] = {"grid": grid, "model": SST, "status": steady.verdict.status}
        yield row | dict(zip(("base", "drag"), shares[:2] @ steady.mean_cp, strict=True))
        solution = solve_unsteady(case, shares)
        assert solution.sampled
        _, record = solution.sampled.record.read(sys.maxsize)
    mean, rms = mean_and_rms(solution.sampled.blocks)
    row = {"grid": grid, "model": DDES, "status": solution.verdict.status}
    for name, found, channel in (("base", mean, -3), ("drag", mean, -2), ("rms_side", rms, -1)):
        row |= {name: found.value[channel], f"{name}_bar": STANDARD_ERRORS * found.error[channel]}
    if peak := distinct_peak(record[solution.sampled.start_up :, -1].astype(float), SAMPLE):
        row |= {"strouhal": peak.frequency, "strouhal_bar": STANDARD_ERRORS * peak.error}
    yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", choices=GRIDS, nargs="+", default=["coarse"])
    parser.add_argument("--duration", type=float, default=100, help="in span / U_ref")
    parser.add_argument("--out", type=Path, help="a CSV file for the figures")
    options = parser.parse_args()
    table = pd.DataFrame(row for grid in options.grid for row in solved(grid, options.duration))
    print(table.round(3).to_string(index=False))
    if options.out:
        table.to_csv(options.out, index=False, float_format="%.3f")


if __name__ == "__main__":
    main()
