"""`cfdpipe init`: a new study folder, or an old one brought up to date."""

import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.shipped import shipped, shipped_names
from cfdpipe.files.upkeep.copies import Copies

CONTENTS = ("Snakefile", "config.yaml", "geometries", "profiles")
"""The templates come with the update, which passes over a folder of them that is read-only."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="files that you edited are kept")


def run(args: Namespace) -> None:
    if args.folder.exists() and not args.folder.is_dir():
        raise InputError("this is a file", "Name a folder, new or existing.", file=args.folder)
    kept = False
    for name in shipped_names(*CONTENTS):
        target = args.folder / name
        if target.exists():
            kept = True
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(shipped(name), target)
    copies = Copies(args.folder)
    if (updated := copies.update()) and kept:
        print(f"These were missing or never edited, and are now today's: {', '.join(updated)}")
    for name in copies.edited():
        print(copies.notice(name))
    note = " Your own files and edits are unchanged." if kept else ""
    print(f"{args.folder} is a study folder.{note} In it, run: cfdpipe run")
