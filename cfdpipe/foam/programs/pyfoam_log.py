"""PyFoam insists on a log of its own, in a place that no setting changes."""

import os
from pathlib import Path

from cfdpipe.files.upkeep.home import can_write, in_home, spare_folder


def relocate_pyfoam_log() -> None:
    """Move it to a temporary folder if need be. Call this before PyFoam's runners are imported."""
    folder = Path("/var/log/pyFoam") if os.environ.get("USER") == "root" else in_home(".pyFoam/log")
    if not can_write(folder / "general"):
        from PyFoam.Infrastructure import Hardcoded

        Hardcoded.logDirectory = lambda: str(spare_folder())
