"""`cfdpipe tower FILE`: along-wind loads by each code that the file lists."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.output import to_json, write_bytes, write_csv
from cfdpipe.files.yaml.read import read_yaml
from cfdpipe.slender.tower.building import Tower
from cfdpipe.slender.tower.forces import TowerLoads, tower_loads
from cfdpipe.slender.tower.output import floor_columns, floors, summary, summary_columns


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the building and its site, in YAML")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write summary.csv, storeys.csv and loads.png here"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: Namespace) -> None:
    tower = read_yaml(args.file, Tower)
    try:
        results = [tower_loads(tower, site) for site in tower.sites]
    except InputError as error:
        raise InputError(error.problem, error.remedy, file=args.file, place="sites") from None
    if args.out:
        from cfdpipe.slender.tower.figure import figure  # matplotlib is slow to load

        png = figure(results)
        write_csv(args.out / "summary.csv", summary_columns(results))
        write_csv(args.out / "storeys.csv", floor_columns(results))
        write_bytes(args.out / "loads.png", png)
    if args.json:
        codes = {
            loads.code: summary(loads)
            | {"terms": loads.terms, "notes": loads.notes, "warnings": loads.warnings}
            | {"storeys": floors(loads)}
            for loads in results
        }
        print(to_json({"format_version": 1, "height": tower.height, "codes": codes}))
    else:
        print(_text(results))


def _text(results: Sequence[TowerLoads]) -> str:
    width = max(8, *(len(loads.code) + 1 for loads in results))
    header = "speed (m/s)  q at roof (Pa)  dynamic factor  base shear (kN)  moment (MN m)"
    lines = ["code".ljust(width) + header]
    lines += [
        f"{loads.code:{width}}{loads.basic_speed:11.1f}{loads.q[-1]:11.0f} {loads.kind}"
        f"{loads.dynamic_factor:16.3f}{loads.base_shear / 1e3:17.0f}"
        f"{loads.base_moment / 1e6:15.1f}"
        for loads in results
    ]
    lines.append("Along-wind loads only, without load factors.")
    for loads in results:
        lines += [f"{loads.code}: {note}" for note in loads.notes if note not in loads.warnings]
    lines += [f"Warning: {loads.code}: {text}" for loads in results for text in loads.warnings]
    return "\n".join(lines)
