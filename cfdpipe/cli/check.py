"""`cfdpipe check`: domes as understood from their files, and how each table is read."""

import math
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

from cfdpipe.api.domes import open_dome
from cfdpipe.cli.dome_names import dome_file, dome_files_in
from cfdpipe.errors import CfdpipeError
from cfdpipe.files.output import to_json
from cfdpipe.geometry.dome import check_name
from cfdpipe.geometry.scene.assembly import scene_doubts
from cfdpipe.geometry.scene.symmetry import mirror_partners
from cfdpipe.geometry.shape import scene_key
from cfdpipe.meshers.registry import mesher_for
from cfdpipe.settings import CONFIG_FILE
from cfdpipe.simulation.directions import bearings, has_direction_study
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.readings import table_readings
from cfdpipe.studies.config import Config
from cfdpipe.studies.folder import StudyFolder, yaml_files
from cfdpipe.validation.measurements import check_measurement

UNITS = {
    "span": "m",
    "rise": "m",
    "drum_height": "m",
    "height": "m",
    "surface_area": "m2",
    "volume": "m3",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "domes", nargs="+", metavar="DOME", help="a YAML file, a folder, or a name in geometries/"
    )
    parser.add_argument(
        "--json", action="store_true", help="print JSON: a list for a folder or several domes"
    )


def run(args: Namespace) -> int:
    records, faults = [], {}
    tables = (check(word) for word in args.domes for check in (_measurements, _structures))
    for found in chain(_domes(args.domes), *tables):
        if isinstance(found, CfdpipeError):
            if str(found) not in faults:  # a fault in config.yaml is every dome's
                print(f"cfdpipe: {found}", file=sys.stderr, flush=True)
            faults[str(found)] = found.exit_code
        elif not args.json:
            print(found if isinstance(found, str) else _text(found), flush=True)
        elif isinstance(found, FlowProblem):
            records.append(_record(found))
    if args.json and (len(args.domes) > 1 or _is_folder(args.domes[0])):
        print(to_json(records))
    elif records:
        print(to_json(records[0]))
    return max(faults.values(), default=0)


def _domes(words: list[str]) -> Iterator[FlowProblem | CfdpipeError]:
    for word in words:
        try:
            files = dome_files_in(Path(word)) if _is_folder(word) else [dome_file(word)]
        except CfdpipeError as error:
            yield error
        else:
            yield from map(_checked, files)


def _measurements(word: str) -> Iterator[str | CfdpipeError]:
    """Say how the measurements that a study folder's config names are read."""
    study = Path(word)
    if not (_is_folder(word) and (study / CONFIG_FILE).is_file()):
        return
    try:
        folder = StudyFolder(Config.read(study / CONFIG_FILE, {}), study)
    except CfdpipeError as error:
        yield error
        return
    for name, test in folder.config.studies.validation.measurements.items():
        try:
            at = folder.problem(f"validation.{name}")
            taps = check_measurement(test, study, at.dome, at.wind.direction, at.inflow.speed)
        except CfdpipeError as error:
            yield error
        else:
            readings = (f"Read {reading}" for reading in (taps.reading, *table_readings(at)))
            yield "\n".join([f"{name}: {len(taps.cp)} measured points", *readings])


def _structures(word: str) -> Iterator[str | CfdpipeError]:
    """Say how the tables of the structures in a study folder's loads/ are read."""
    files = yaml_files(Path(word, "loads"))[0] if _is_folder(word) else {}
    for name, file in files.items():
        from cfdpipe.loads.compute import read_structure  # slow to import
        from cfdpipe.loads.job import read_job

        try:
            job = read_job(file)
            if (tables := job.spec.structure) and tables.nodes:
                structure = read_structure(job, tables)
                readings = (f"Read {reading}" for reading in structure.readings)
                yield "\n".join([f"loads/{name}: {len(structure.points)} nodes", *readings])
        except CfdpipeError as error:
            yield error


def _is_folder(word: str) -> bool:
    return os.path.isdir(word)  # noqa: PTH112  unlike Path's, it takes a name that is too long


def _checked(file: Path) -> FlowProblem | CfdpipeError:
    try:
        problem = open_dome(file).problem
        check_name(problem.dome.name, file)
        problem.inflow  # noqa: B018  refuses a wind that does not suit the dome
    except CfdpipeError as error:
        return error
    return problem


def _record(problem: FlowProblem) -> dict[str, Any]:
    dome = problem.dome
    named = {"name": dome.name, "shape": dome.shape.name}
    sizes = {key: getattr(dome, key) for key in UNITS}
    mends = list(dict.fromkeys([*dome.mends, *scene_doubts(dome.scene)]))
    record = {"format_version": 1, **named, **sizes, "mends": mends}
    if dome.meridian and (radius := dome.meridian.tip_radius):
        record |= {"tip_radius": radius, "tip_added": scene_key(dome.shape, "tip_radius") is None}
    if readings := table_readings(problem):
        record["tables"] = [asdict(reading) for reading in readings]
    if dome.form:
        record |= {"plan": dome.plan_text, "footprint_area": dome.footprint}
        record |= {"chamfer_height": dome.form.chamfer}
        record["mesher"] = "snappyHexMesh" if _is_snapped(problem) else "structured"
    if has_direction_study(problem):
        record["foot"] = dome.foot
        record["bodies"] = [
            {
                "name": body.name,
                "label": body.label,
                "from": body.corners.min(axis=0),
                "to": body.corners.max(axis=0),
            }
            | ({"is_free": own.is_free} if (own := dome.neighbours.get(body.name)) else {})
            for body in dome.scene[1:]
        ]
        record["directions"] = [
            {
                "direction": b.direction,
                "solved": b.solved,
                "mirrored": b.mirrored,
                "half_domain": _is_halved(problem, b.solved),
            }
            for b in bearings(problem)
        ]
    return record


def _is_halved(problem: FlowProblem, direction: float) -> bool:
    dome = problem.dome
    if dome.form and not _is_snapped(problem):
        return dome.form.mirrors(math.radians(direction))
    return bool(mirror_partners(dome.scene, direction)) if dome.scene else not dome.has_directions


def _is_snapped(problem: FlowProblem) -> bool:
    return mesher_for(problem.dome, problem.mesh_plan(1)).snaps


def _text(problem: FlowProblem) -> str:
    record = _record(problem)
    lines = [f"{record['name']}: {record['shape']}"]
    lines += [f"  {key:<13}{record[key]:.5g} {unit}" for key, unit in UNITS.items()]
    if "tip_radius" in record:
        added = ": a flat tip was added to the point" * record["tip_added"]
        lines.append(f"  {'tip_radius':<13}{record['tip_radius']:.5g} m{added}")
    if "plan" in record:
        lines.append(f"  {'plan':<13}{record['plan']}")
        lines.append(f"  {'footprint':<13}{record['footprint_area']:.5g} m2")
        if record["chamfer_height"]:
            lines.append(f"  {'chamfer':<13}the drum's top {record['chamfer_height']:.3g} m")
        lines.append(f"  {'mesher':<13}{record['mesher']}")
    if record.get("foot"):
        lines.append(f"  {'foot':<13}{record['foot']:.5g} m above the ground")
        lines.append(f"  {'top':<13}{problem.dome.top:.5g} m above the ground")
    for body in record.get("bodies", []):
        ranges = zip("xyz", body["from"].round(6), body["to"].round(6), strict=True)
        extent = ", ".join(f"{axis} {low:z.4g} to {high:z.4g}" for axis, low, high in ranges)
        cut = (
            "" if body.get("is_free", True) else "; its cap is cut, so it has no result of its own"
        )
        lines.append(f"  {body['name']:<12} {body['label']}: {extent} m{cut}")
    winds = record.get("directions", [])
    repeats = [wind for wind in winds if wind["solved"] != wind["direction"] and "plan" in record]
    for wind in (wind for wind in winds if wind not in repeats):
        how = "solved on " + ("half the" if wind["half_domain"] else "the whole") + " domain"
        if wind["solved"] != wind["direction"]:
            how = "the mirror image of" if wind["mirrored"] else "the same as"
            how += f" {wind['solved']:g}°"
        lines.append(f"  wind towards {wind['direction']:g}°: {how}")
    if repeats:
        lines.append(f"  {len(repeats)} more directions follow from these by symmetry")
    lines += [f"Read {reading}" for reading in table_readings(problem)]
    return "\n".join([*lines, *(f"Mended: {mend}" for mend in record["mends"])])
