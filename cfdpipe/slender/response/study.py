"""The spectral method against time integration, and the paper's claim on combinations."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.yaml.read import read_yaml
from cfdpipe.report.page import Block, Heading, Notice, Picture
from cfdpipe.slender.response.analysis import analyse, combination_factor, share
from cfdpipe.slender.response.building import MOMENTS, read_building
from cfdpipe.slender.response.integration import integrate
from cfdpipe.slender.response.output import figure, moment_rows, storey_rows
from cfdpipe.slender.response.records import read_records
from cfdpipe.slender.response.spec import Job
from cfdpipe.slender.response.synthetic import TIME_STEP, write_example
from cfdpipe.slender.results import Rows, finding, table, write_results
from cfdpipe.slender.vibration import HOUR

HOURS = 4
TOLERANCE = 0.05
DOMINANCE = 100


def run_study(folder: Path) -> list[Block]:
    """Write response_*.csv into `folder` and return the study's part of the report."""
    with TemporaryDirectory() as scratch:
        file = write_example(Path(scratch), samples=round(HOURS * HOUR / TIME_STEP))
        job = read_yaml(file, Job)
        building = read_building(job, file.parent)
        records = read_records(file.parent / job.records, building.taps, job.time_step)
    response, stepped = analyse(building, records), integrate(building, records)
    hourly = (stepped - stepped.mean(axis=0)).reshape(HOURS, -1, 3).max(axis=1)
    check = [
        {
            "moment": name,
            "sigma": response.sigma[index],
            "sigma_integrated": stepped[:, index].std(),
            "peak_above_mean": response.swing[index],
            "peak_above_mean_integrated": hourly[:, index].mean(),
        }
        for index, name in enumerate(MOMENTS)
    ]
    error = np.abs(response.sigma / stepped.std(axis=0) - 1).max()
    findings = [
        finding(
            f"Background and resonant parts add up to the deviation, within {TOLERANCE:.0%}",
            "assumed",
            f"within {error:.1%} of time integration",
            error < TOLERANCE,
        ),
        *_combinations(response.history),
    ]
    moments, storeys = moment_rows(response), storey_rows(building, response)
    tables = {"moments": moments, "storeys": storeys, "check": check, "findings": findings}
    write_results(folder, {f"response_synthetic_{name}.csv": t for name, t in tables.items()})
    return [
        Heading("Loads from pressure records", 2),
        Notice(
            f"Synthetic: an invented building under {HOURS} hours of seeded random pressures. "
            "The paper's records are not at hand, so this checks the method, not its figures."
        ),
        table(findings, "The method's premise and the paper's claims."),
        table(check, "Against time integration of the same modes, in N m. Peaks are hourly."),
        table(moments, "Base moments in N m."),
        Picture(figure(storeys), "Equivalent static storey loads of the synthetic building."),
    ]


def _combinations(history: Floats) -> Rows:
    alike = share(np.ones(3), np.abs(history).max(axis=0))

    def factors(patterns: Floats) -> list[float]:
        return [combination_factor(history, alike * pattern) or 0 for pattern in patterns]

    dominated = min(factors(1 + (DOMINANCE - 1) * np.eye(3)))
    signs = np.array(list(product((1, -1, 0), repeat=3)))
    pairs, triples = (factors(signs[np.count_nonzero(signs, axis=1) == n]) for n in (2, 3))
    return [
        finding(
            "The combination factor where one moment dominates",
            "tends to 1",
            f"at least {dominated:.3f} where it weighs {DOMINANCE} times the others",
            dominated > 1 - TOLERANCE,
        ),
        finding(
            "The combination factor where all three matter alike",
            "least",
            f"{min(triples):.2f} to {max(triples):.2f} over all signs, "
            f"against {min(pairs):.2f} to {max(pairs):.2f} for two",
            min(triples) <= min(pairs) and max(triples) <= max(pairs),
        ),
    ]
