"""`cfdpipe estimate`: a dome's pressures from the atlas, without OpenFOAM."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cfdpipe.api.estimate import estimate
from cfdpipe.atlas.family import LABELS
from cfdpipe.cli.dome_names import dome_file
from cfdpipe.equation.sinusoidal import FORMULA
from cfdpipe.errors import InputError
from cfdpipe.files.output import to_json, write_csv, write_json
from cfdpipe.uncertainty.bars import rounded_up
from cfdpipe.uncertainty.steady_limits import lee_cautions, model_error

MEANINGS = {
    "A": "mean Cp at the windward eave",
    "B": "mean Cp on the crown",
    "C": "mean Cp at the leeward eave",
    "drag": "on the frontal area, {frontal_area:.4g} m2",
    "uplift": "on the footprint, {footprint_area:.4g} m2",
}
ENDS = {"max": "highest", "min": "lowest"}
SCOPE = (
    "These are mean pressures from steady RANS, for the velocity pressure at the top; no peaks.\n"
    "The +/- is numerical."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a dome's YAML file, or its name")
    parser.add_argument("--atlas", type=Path, help="an atlas of your own, or a folder of them")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write surface.csv, meridian.csv and estimate.json"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: Namespace) -> None:
    found = estimate(dome_file(args.file), atlas=args.atlas)
    if args.out:
        _check_not_a_run(args.out)
        for name, table in (("surface", found.surface), ("meridian", found.meridian)):
            write_csv(args.out / f"{name}.csv", {key: table[key].tolist() for key in table})
        write_json(args.out / "estimate.json", found.summary)
    print(to_json(found.summary) if args.json else "\n".join(_lines(found.summary)))


def _check_not_a_run(folder: Path) -> None:
    if (folder / "summary.json").exists():
        raise InputError("this holds a CFD result", "Choose another --out.", file=folder)


def _lines(summary: dict[str, Any]) -> Iterator[str]:
    made, fit = summary["provenance"], summary["fit"]
    place = ", ".join(
        f"{LABELS.get(key, key)} {value:.3g}" for key, value in made["values"].items()
    )
    yield f"{made['name']}: {place}"
    yield f"From the {made['atlas']} atlas: {made['model']} at Re {made['reynolds']:.2g}.\n"
    for name, meaning in MEANINGS.items():
        figure = _figure(summary[name], summary["uncertainty"][name])
        yield f"{name:<10}{figure}   {meaning.format(**summary)}"
    yield from _extremes(summary["patch_extremes"])
    yield f"\n{FORMULA} is {fit['rmse']:.2f} RMS from this surface, with"
    bars = fit["uncertainty"]
    terms = [f"{n.lower()} {_figure(v, bars[n])}" for n, v in fit["coefficients"].items()]
    yield from ("   ".join(terms[:3]), "   ".join(terms[3:]), "", SCOPE)
    yield model_error(made["model"])
    yield from lee_cautions(made["values"].get("drum_height", 0.0))
    yield from (f"Warning: {caution}" for caution in summary["cautions"])


def _extremes(by_area: list[dict[str, Any]]) -> Iterator[str]:
    columns = [(end, found) for end in ENDS for found in by_area]
    titles = (f"{ENDS[end]}, {found['area']:g} m2" for end, found in columns)
    yield f"\n{'mean Cp':<10}" + "".join(f"{title:<18}" for title in titles).rstrip()
    for region in by_area[0]["extremes"]:
        yield f"{region:<10}" + "    ".join(
            _figure(found["extremes"][region][end], found["uncertainty"][region][end])
            for end, found in columns
        )


def _figure(value: float, uncertainty: float) -> str:
    return f"{value:+z5.2f} +/- {rounded_up(uncertainty):.2f}"
