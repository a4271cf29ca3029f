"""checkMesh as a gate."""

import re
from pathlib import Path

from cfdpipe.errors import MeshError, ToolError
from cfdpipe.foam.programs.process import run
from cfdpipe.foam.templates import render

MESH_TEMPLATES = ("macros.jinja", "meshing/controlDict", "meshing/fvSchemes", "meshing/fvSolution")
THIN_CELLS = "High aspect ratio cells found"
FOLDED = "Symmetry plane 'symmetry' is not planar"
"""checkMesh stops at this fault, which another try may avoid like the others."""
NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
MEASURES = {
    "cells": r"\n\s+cells:\s+",
    "hexahedra": r"hexahedra:\s+",
    "max_non_orthogonality": r"non-orthogonality Max: ",
    "mean_non_orthogonality": r"non-orthogonality Max: \S+ average: ",
    "max_skewness": r"Max skewness = ",
    "max_aspect_ratio": r"Max aspect ratio ?[=:] ",
}


def check_mesh(case: Path, templates: Path) -> dict[str, float]:
    """The mesh's quality figures. checkMesh exits with 0 even when it finds faults.

    Every check must pass but that of the aspect ratio, which thin wall cells exceed by design.
    """
    render(templates, MESH_TEMPLATES[1:], case, into="system")
    try:
        report = run(case, "checkMesh")
    except ToolError as error:
        if FOLDED not in str(error):
            raise
        report = "***A face on the plane of symmetry is folded"
    only_thin = f"***{THIN_CELLS}" in report and "\nFailed 1 mesh checks." in report
    if "\nMesh OK." not in report and not only_thin:
        flagged = [line for line in report.splitlines() if "***" in line and THIN_CELLS not in line]
        faults = "; ".join(line.strip(" *.") for line in flagged)
        raise MeshError(
            f"checkMesh refuses the mesh: {faults}. Smooth any narrow slots or spikes out of the "
            f"shape, or try another grid. The log is {case / 'log.checkMesh'}"
        )
    found = {name: re.search(label + NUMBER, report) for name, label in MEASURES.items()}
    return {
        name: int(match[1]) if match[1].isdigit() else float(match[1])
        for name, match in found.items()
        if match
    }
