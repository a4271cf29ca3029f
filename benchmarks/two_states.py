"""Where onions have two steady states: `python -m benchmarks.two_states FOLDER`.

Each onion is solved from both starts of the search. Runs that are in the folder are kept.
"""

import argparse
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import pandas as pd

from benchmarks import common
from cfdpipe.foam.controls import Solver
from cfdpipe.geometry.tip import DEFAULT_TIP
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.meshers.meshing import make_mesh
from cfdpipe.pressure.result import read_result
from cfdpipe.simulation import solve
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.atlas.plan import AtlasPlan
from cfdpipe.wind.spec import Wind

MODEL, ATLAS = "kOmegaSST", AtlasPlan()
FIGURES = ("status", "B", "uplift", "cp_min")


class Trial(NamedTuple):
    """An onion on a grid. Its rise and drum are in spans."""

    grid: str
    rise: float
    bulge: float
    drum: float
    terrain: float
    """z0 / H."""
    tip: str
    tip_size: float
    """The radius of the flat tip or round cap, over the default tip's."""


TRIALS = [
    Trial("coarse", 2.3, 1.5, 0, 0.0005, "flat", 1),
    Trial("coarse", 2.3, 1.5, 0, 0.01, "flat", 1),
    Trial("coarse", 2.3, 1.5, 0.3, 0.0005, "flat", 1),
    Trial("coarse", 2.3, 1.25, 0, 0.0005, "flat", 1),
    Trial("coarse", 2.3, 1, 0, 0.0005, "flat", 1),
    Trial("coarse", 1.8, 1.5, 0, 0.0005, "flat", 1),
    Trial("coarse", 1.2, 1.2, 0, 0.0005, "flat", 1),
    Trial("coarse", 0.8, 1.5, 0.7, 0.005, "flat", 1),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "flat", 0.5),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "flat", 0.89),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "flat", 1),
    Trial("draft", 0.8, 1.2, 0.3, 0.004, "flat", 0.5),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "round", 1),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "round", 2),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "round", 4),
    Trial("draft", 2.3, 1.5, 0, 0.0005, "round", 8),
    Trial("draft", 2.3, 1.5, 1, 0.0005, "round", 4),
    Trial("draft", 1.2, 1.2, 0.5, 0.002, "round", 2),
    Trial("draft", 0.8, 1.2, 0.3, 0.004, "round", 1),
]


def problem_of(trial: Trial) -> FlowProblem:
    span, radius = ATLAS.span, trial.tip_size * DEFAULT_TIP * ATLAS.span
    rise, drum = trial.rise * span, trial.drum * span
    keys = {"span": span, "rise": rise, "drum_height": drum, "bulge": trial.bulge}
    ends = {
        "flat": {"shape": "onion", "tip_radius": radius},
        "round": {"shape": "capped_onion", "cap_radius": radius},
    }
    wind = Wind(speed=ATLAS.speed, z0=trial.terrain * (rise + drum))
    return FlowProblem.of("dome", keys | ends[trial.tip], Path(__file__), wind)


def searched(trial: Trial, home: Path) -> dict[str, Any]:
    """Return the figures of the state with more suction, and of any other."""
    folder = home / " ".join(map(str, trial))
    if not (folder / "summary.json").exists():
        problem, mesh = problem_of(trial), folder / "mesh"
        make_mesh(problem.dome, problem.mesh_plan(GRIDS[trial.grid]), mesh, common.TEMPLATES)
        with patch.object(solve, "may_have_two_states", return_value=True):
            solve.solve_case(problem, MODEL, trial.grid, Solver(), mesh, folder, common.TEMPLATES)
    summary = read_result(folder).summary
    states = sorted(filter(None, [summary, summary.second_state]), key=lambda state: state.B)
    row = trial._asdict() | {"states": len(states)}
    for prefix, state in zip(("", "other_"), states, strict=False):
        row |= {prefix + key: getattr(state, key) for key in FIGURES}
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    table = pd.DataFrame(searched(trial, folder) for trial in TRIALS)
    table.to_csv(folder / "states.csv", index=False, float_format="%.3g")
    print(table.round(3).to_string(index=False))


if __name__ == "__main__":
    main()
