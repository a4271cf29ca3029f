"""The files that each release copied into a study. Both called themselves 0.1.0."""

import shutil
from pathlib import Path

FIRST = Path(__file__).with_name("release-0.1.0")
RELEASES = {"first": [FIRST], "second": [FIRST, FIRST.with_name("release-0.1.0-second")]}
"""A later folder holds only the files that differ."""


def copy_release(release, study):
    for folder in RELEASES[release]:
        shutil.copytree(folder, study, dirs_exist_ok=True)
    return study
