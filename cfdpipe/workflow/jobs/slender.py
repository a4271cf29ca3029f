"""The job that runs the studies of slender structures."""

from cfdpipe.files.upkeep.lock import Say
from cfdpipe.slender.study import run_studies
from cfdpipe.workflow import paths


def run(names: list[str], say: Say) -> None:
    paths.SLENDER_REPORT.parent.mkdir(parents=True, exist_ok=True)
    run_studies(paths.SLENDER_REPORT.parent)
    say(f"written to {paths.SLENDER_REPORT}")
