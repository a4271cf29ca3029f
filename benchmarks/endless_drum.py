"""The base pressure of the validation's drum without its free end, in an unsteady run.

A slice of the drum stands between two slip walls, in the cells that it has half way up.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import common
from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.polymesh import write_polymesh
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", choices=GRIDS, default="coarse")
    parser.add_argument("--duration", type=float, default=100, help="in span / U_ref")
    options = parser.parse_args()
    problem = common.problem_of(dict(CYLINDERS.dome) | {"wind": dict(CYLINDERS.wind)})
    refinement = GRIDS[options.grid]
    sectors = 8 * round(SECTORS * refinement / 4)
    with tempfile.TemporaryDirectory(prefix="cfdpipe-") as scratch:
        folders = Path(scratch, "case"), Path(scratch, "mesh"), common.TEMPLATES
        write_polymesh(slice_mesh(*cells_half_way_up(problem, refinement), sectors), folders[1])
        timing = Unsteady(duration=options.duration)
        case = Case(*folders, DDES, problem.inflow, Solver(), unsteady=timing, span=SPAN)
        centres, areas = case.mesh.patch("dome").centres_and_areas()
        lee = np.degrees(np.arctan2(np.abs(centres[:, 1]), -centres[:, 0])) >= BASE_FROM
        forces = 2 * areas.T[:2] / np.abs(areas[:, 0]).sum()
        solution = solve_unsteady(case, np.vstack([lee / lee.sum(), forces]))
        assert solution.sampled
        _, record = solution.sampled.record.read(sys.maxsize)
    mean, rms = mean_and_rms(solution.sampled.blocks)
    start_up = SAMPLE * solution.sampled.start_up
    print(f"{solution.verdict.status}, after a start-up of {start_up:g} span / U_ref")
    for name, found, channel in (("base Cp", mean, -3), ("drag", mean, -2), ("RMS side", rms, -1)):
        print(f"{name}: {found.value[channel]:.3f} ± {STANDARD_ERRORS * found.error[channel]:.3f}")
    if peak := distinct_peak(record[solution.sampled.start_up :, -1].astype(float), SAMPLE):
        print(f"Strouhal number: {peak.frequency:.3f} ± {STANDARD_ERRORS * peak.error:.3f}")


if __name__ == "__main__":
    main()
