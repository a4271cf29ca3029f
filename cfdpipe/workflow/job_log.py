"""What a job leaves in results/logs/."""

from pathlib import Path

FAILED = "FAILED: "


def failure_in(log: Path) -> str:
    """The message of the job that wrote this log, if it failed."""
    try:
        return log.read_text(encoding="utf-8", errors="replace").partition(FAILED)[2].strip()
    except OSError:
        return ""
