"""`cfdpipe velocity-pressure`: q at one height, with every factor that went into it."""

import argparse
from dataclasses import asdict

from cfdpipe.codes.registry import WIND_RULES
from cfdpipe.codes.velocity.pressure import velocity_pressure
from cfdpipe.codes.velocity.record import Hill, VelocityPressure
from cfdpipe.codes.velocity.site import OPTIONS, TERRAINS, Site
from cfdpipe.errors import InputError
from cfdpipe.files.output import to_json
from cfdpipe.files.yaml.read import validate

_OPTIONAL = {
    "averaging_time": "seconds over which --speed is averaged, if not as in the code",
    "air_density": "kg/m3, if not the code's",
    "topography": "the code's topographic factor: Ct, co, Kzt, Eg or Mt",
    "importance": "importance factor",
    "direction": "direction factor",
    "season": "season factor",
    "shielding": "shielding multiplier",
    "return_period": "years",
    "speed_10_years": "the 10-year speed, with --return-period",
    "elevation": "of the ground above sea level, in metres",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    terrains = "; ".join(f"{code}: {', '.join(names)}" for code, names in TERRAINS.items())
    parser.add_argument("--code", required=True, help=", ".join(TERRAINS))
    parser.add_argument(
        "--speed", required=True, help="the code's basic speed, in m/s or as 115mph, 90km/h"
    )
    parser.add_argument("--terrain", required=True, help=terrains)
    parser.add_argument("--height", required=True, type=float, help="metres above the ground")
    for key, text in _OPTIONAL.items():
        codes = _codes_with(key)
        parser.add_argument(_flag(key), help=f"{text} ({codes})" if codes else text)
    regions = {code: ", ".join(rules.regions) for code, rules in WIND_RULES.items()}
    parser.add_argument(
        "--region", help="; ".join(f"{code}: {names}" for code, names in regions.items() if names)
    )
    parser.add_argument(
        "--hill",
        nargs=4,
        metavar=tuple(key.upper() for key in Hill.model_fields),
        help="ridge, escarpment or hill, in metres, the distance downwind of its crest "
        f"({_codes_with('hill')})",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    site = _site(args)
    result = velocity_pressure(site, args.height)
    if args.json:
        print(to_json({"format_version": 1, "terrain": site.terrain, **asdict(result)}))
    else:
        print(_text(result, site))


def _codes_with(key: str) -> str:
    return ", ".join(code for code, options in OPTIONS.items() if key in options)


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _site(args: argparse.Namespace) -> Site:
    given = {key: getattr(args, key) for key in Site.model_fields}
    if args.hill:
        given["hill"] = dict(zip(Hill.model_fields, args.hill, strict=True))
    try:
        return validate(Site, {key: text for key, text in given.items() if text is not None}, "")
    except InputError as error:
        place = _flag(error.place).replace(".", " ") if error.place else ""
        raise InputError(error.problem, error.remedy, place=place) from None


def _text(result: VelocityPressure, site: Site) -> str:
    gust = "not available" if result.gust_factor is None else f"{result.gust_factor:g}"
    lines = [
        f"q = {result.q:.1f} Pa ({result.kind}) at {result.height:g} m in terrain {site.terrain}",
        f"{result.edition}; speed {site.stated_speed}; "
        f"basic speed averaged over {result.averaging_time:g} s",
        *(f"  {name:22}{value:.5g}" for name, value in result.factors.items()),
        f"Gust factor of a rigid structure: {gust}",
        *(f"Note: {note}" for note in result.notes if note not in result.warnings),
        *(f"Warning: {warning}" for warning in result.warnings),
    ]
    return "\n".join(lines)
