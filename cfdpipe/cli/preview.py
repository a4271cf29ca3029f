"""`cfdpipe preview`: a dome's outline and mesh, or a scene's bodies, before any solve."""

import tempfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cfdpipe.api.domes import open_dome
from cfdpipe.cli.dome_names import dome_file, swept_dome
from cfdpipe.files.output import write_bytes
from cfdpipe.files.shipped import shipped
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.foam.templates import TEMPLATES
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.geometry.solid import SurfaceError
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.meshers.registry import mesher_for
from cfdpipe.report.charts import format_of
from cfdpipe.report.pictures import mesh_picture
from cfdpipe.report.preview.bodies import bodies_picture
from cfdpipe.report.refused_surface import refused_surface_picture
from cfdpipe.report.scenes.bodies import centre_sections
from cfdpipe.studies.folder import is_yaml


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "dome", metavar="DOME", help="a YAML file, a name in geometries/, or a swept dome's name"
    )
    parser.add_argument(
        "--grid",
        choices=GRIDS,
        help="by default medium; a scene or an STL is meshed only if this is given",
    )
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help=".png, .pdf or .svg; by default <name>.png"
    )


def run(args: Namespace) -> None:
    name = Path(args.dome)
    out = args.out or Path(f"{name.stem if is_yaml(name) else name.name}.png")
    kind = format_of(out)
    try:
        problem = swept_dome(args.dome) or open_dome(dome_file(args.dome)).problem
    except SurfaceError as error:
        fault = error.triangles, error.fault, error.problem
        write_bytes(out, refused_surface_picture(*fault, kind))
        print(f"{out}: the refused surface")
        raise
    dome, direction = problem.dome, problem.wind.direction
    if not args.grid and mesher_for(dome, problem.mesh_plan(1)).snaps:
        write_bytes(out, bodies_picture(dome.bodies, direction, kind))
        print(f"{out}: the geometry. To mesh it and see the cells, add --grid draft.")
        return
    grid = args.grid or "medium"
    with tempfile.TemporaryDirectory() as scratch:
        templates = shipped(str(TEMPLATES))
        plan = problem.mesh_plan(GRIDS[grid])
        mesher_for(dome, plan).write(dome, plan, Path(scratch), templates)
        mesh = read_polymesh(Path(scratch))
    line, others = (
        Exposure.of(dome, direction).centre_line(),
        centre_sections(dome.scene[1:], direction),
    )
    write_bytes(out, mesh_picture(mesh, line, others, kind))
    print(f"{out}: the {grid} grid, {len(mesh.centres):,} cells")
