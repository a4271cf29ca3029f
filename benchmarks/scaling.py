"""Time per iteration and memory against cells: `python -m benchmarks.scaling`."""

import re
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks import common
from cfdpipe.foam.programs.install import release
from cfdpipe.foam.programs.runner import solver_log
from cfdpipe.studies.plans import HEMISPHERE

REFINEMENTS = (0.7, 1.0, 1.4, 2.2)
MODEL = "kOmegaSST"


def measure(refinement: float) -> str:
    with tempfile.TemporaryDirectory() as name:
        problem, folder = common.problem_of(HEMISPHERE), Path(name)
        cells = common.mesh(problem, refinement, folder, MODEL)["cells"]
        common.solve(problem, MODEL, folder, max_iterations=30)
        log = solver_log(folder / MODEL / "case", release().solver).read_text()
    times = [float(time) for time in re.findall(r"ExecutionTime = (\S+)", log)]
    step = (times[29] - times[9]) / 20
    python, foam = (
        resource.getrusage(who).ru_maxrss / 1024
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return (
        f"{cells:>8,} cells: {step:.3f} s an iteration, {1e6 * step / cells:.2f} µs a cell; "
        f"OpenFOAM {foam:.0f} MB, Python {python:.0f} MB"
    )


if __name__ == "__main__":
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # each its own peak of memory
        for line in pool.map(measure, REFINEMENTS, timeout=3600):
            print(line, flush=True)
