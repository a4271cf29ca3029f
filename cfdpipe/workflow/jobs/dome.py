"""The job that draws one dome's part of the report."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.report.dome import Results, dome_blocks
from cfdpipe.report.page import Block, Paragraph, save_blocks
from cfdpipe.report.scenes.directions import direction_blocks
from cfdpipe.report.scenes.other_domes import other_dome_blocks
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.readings import table_readings
from cfdpipe.workflow import paths


def run(
    names: list[str],
    say: Say,
    folders: list[str],
    description: str,
    envelopes: list[str],
    file: str,
) -> None:
    blocks = draw(by_model(folders), file, description, envelopes)
    save_blocks(paths.section("domes", *names), blocks)


def by_model(folders: Iterable[str]) -> dict[str, Result]:
    return {Path(folder).parent.name: read_result(Path(folder)) for folder in folders}


def draw(results: Results, file: str, description: str, envelopes: list[str]) -> list[Block]:
    """Return the part of the dome in `file`. `envelopes` are the summaries of its directions."""
    first = next(iter(results.values()))
    problem = FlowProblem.from_record(first.summary.provenance.as_dict() | {"file": file})
    exposure = Exposure.of(problem.dome, problem.wind.direction)
    blocks: list[Block] = [Paragraph(description)] if description else []
    readings = []
    with suppress(InputError):  # the wind's table may have gone since the run
        readings = table_readings(problem)
    mesh = read_polymesh(first.folder / "case")
    blocks += dome_blocks(problem.dome, exposure, mesh, results, readings)
    summaries = {Path(each).parts[-3]: json.loads(Path(each).read_bytes()) for each in envelopes}
    blocks += direction_blocks(summaries) if summaries else []
    return blocks + other_dome_blocks(results, summaries)
