"""The job that draws one dome's part of the report."""

import json
from pathlib import Path

from cfdpipe.files.output import write_text
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.result import read_result
from cfdpipe.report.directions import direction_blocks
from cfdpipe.report.dome import dome_blocks
from cfdpipe.report.page import Block, Paragraph, save_blocks
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.workflow import paths
from cfdpipe.workflow.job import Say


def run(
    names: list[str], say: Say, folders: list[str], description: str, envelopes: list[str]
) -> None:
    blocks: list[Block] = [Paragraph(description)] if description else []
    blocks += draw([Path(f) for f in folders])
    if envelopes:
        summaries = {
            Path(file).parts[-3]: json.loads(Path(file).read_bytes()) for file in envelopes
        }
        blocks += direction_blocks(summaries)
    save_blocks(paths.section("domes", *names), blocks)
    write_text(paths.drawn_cases(*names), json.dumps(folders))


def draw(folders: list[Path]) -> list[Block]:
    results = {folder.parent.name: read_result(folder) for folder in folders}
    problem = FlowProblem.from_record(read_result(folders[0]).summary["provenance"])
    exposure = Exposure.of(problem.dome, problem.wind.direction)
    return dome_blocks(problem.dome, exposure, read_polymesh(folders[0] / "case"), results)
