"""The job that takes the envelope of a dome's wind directions."""

from typing import Any

from cfdpipe.files.output import replacing
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.pressure.result import read_result
from cfdpipe.report.scenes.directions import governing_sentence, polar_chart
from cfdpipe.simulation.directions import alone_bearings, bearings
from cfdpipe.simulation.envelope import Envelope
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.plans import Run
from cfdpipe.workflow import paths


def run(names: list[str], say: Say, record: dict[str, Any]) -> None:
    _, model, grid = names
    problem, folder = FlowProblem.from_record(record), paths.directions_folder(*names)
    own, lone = bearings(problem), alone_bearings(problem)
    results = {
        name: read_result(Run(name, model, grid).folder)
        for name in {bearing.dome for bearing in (*own, *lone.values())}
    }
    runs = {bearing: results[bearing.dome] for bearing in own}
    alone = {direction: results[bearing.dome] for direction, bearing in lone.items()}
    summary = Envelope(problem.dome, runs, alone).write(folder)
    with replacing(folder / "polar.png") as file:
        file.write_bytes(polar_chart({model: summary}))
    say(governing_sentence(summary))
