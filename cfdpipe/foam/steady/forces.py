"""OpenFOAM's own forces, which cross-check ours where the build can run function objects."""

from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats


def read_pressure_forces(case: Path) -> dict[int, Floats]:
    """OpenFOAM's own pressure force on the watched patch, by iteration."""
    forces = {}
    files = (case / "postProcessing/forces").glob("*/force*.dat")
    for file in sorted(files, key=lambda file: file.stat().st_mtime_ns):
        text = file.read_text()
        first = 4 if "total_x" in text else 1  # openfoam.com lists the total before its parts
        for line in text.splitlines():
            numbers = line.replace("(", " ").replace(")", " ").split()
            if not line.startswith("#") and len(numbers) > first + 3:
                forces[int(float(numbers[0]))] = np.array(numbers[first : first + 3], dtype=float)
    return forces
