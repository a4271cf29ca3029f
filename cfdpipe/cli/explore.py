"""`cfdpipe explore`: the atlas as a page with sliders."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cfdpipe.atlas.cover import atlases_for
from cfdpipe.atlas.store import OWN_ATLASES
from cfdpipe.errors import InputError
from cfdpipe.files.output import write_text
from cfdpipe.report.explorer.page import explorer_html


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("explorer.html"),
        metavar="FILE",
        help="by default explorer.html",
    )
    parser.add_argument(
        "--atlas",
        type=Path,
        metavar="FILE_OR_DIR",
        help="an atlas of your own, or a folder of them; by default cfdpipe's and this study's",
    )


def run(args: Namespace) -> None:
    if args.out.suffix.lower() not in (".html", ".htm") or args.out.is_dir():
        raise InputError("the page needs a file's name", "End --out in .html.", file=args.out)
    study = _study_of(args.atlas)
    atlases = atlases_for(study, args.atlas)
    if not atlases:
        raise InputError("there is no atlas", "Make one with `snakemake atlas`.")
    if not (shown := [atlas for atlas in atlases if not atlas.has_plans]):
        raise InputError("the explorer draws round domes only", "Use `cfdpipe estimate` instead.")
    for name in (atlas.about["name"] for atlas in atlases if atlas.has_plans):
        print(f"Left out the {name} atlas, since the explorer draws round domes only.")
    write_text(args.out, explorer_html(shown, study))
    print(args.out)


def _study_of(atlas: Path | None) -> Path:
    """The study whose results hold the atlas, or else the working folder."""
    places = [atlas.resolve(), atlas.resolve().parent] if atlas else []
    own = [place for place in places if place.match(OWN_ATLASES.as_posix())]
    return own[0].parents[len(OWN_ATLASES.parts) - 1] if own else Path()
