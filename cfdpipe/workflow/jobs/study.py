"""The job that draws a study's conclusions from its cases."""

from importlib import import_module
from pathlib import Path
from typing import Any

from cfdpipe.files.output import write_text
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.pressure.result import read_result
from cfdpipe.report.page import save_blocks
from cfdpipe.studies.chapter import Chapter
from cfdpipe.studies.config import Config
from cfdpipe.workflow import paths


def run(names: list[str], say: Say, config: dict[str, Any], stamp: str, attempt: int = 0) -> None:
    (name,) = names
    settings = Config(**config)
    results = {key: read_result(run.folder) for key, run in settings.runs(name).items()}
    chapter = Chapter(paths.section(name).parent)
    analysis = import_module(f"cfdpipe.studies.{name}.analysis")
    analysis.analyse(settings.plan(name), results, chapter)
    blocks = chapter.finish(results.values())
    write_text(paths.stamp(name), stamp)
    save_blocks(paths.section(name), blocks)
    for omission in chapter.left_out:
        say(omission)
    if chapter.left_out:
        write_text(_attempts_file(name), f"{attempt + 1}\n")
    say(f"written to {chapter.folder} and {paths.REPORT}")


def incomplete_attempts(study: str) -> int:
    """How often the study has left something out. Each time, its settings change, so it reruns."""
    try:
        return int(_attempts_file(study).read_text())
    except (OSError, ValueError):
        return 0


def _attempts_file(study: str) -> Path:
    return paths.stamp(study).with_name(".incomplete_attempts")
