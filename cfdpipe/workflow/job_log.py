"""What a job leaves in results/logs/."""

import resource
from datetime import timedelta
from pathlib import Path

from cfdpipe.files.output import write_text

FAILED = "FAILED: "
UNMEASURED = dict.fromkeys(("max_vms", "max_uss", "max_pss", "io_in", "io_out"), "NA")


def failure_in(log: Path) -> str:
    """The message of the job that wrote this log, if it failed."""
    try:
        return log.read_text(encoding="utf-8", errors="replace").partition(FAILED)[2].strip()
    except OSError:
        return ""


def write_usage(log: Path, seconds: float) -> None:
    """Time and memory in the columns of Snakemake's benchmarks, which would miss a forked job.

    The memory is that of the job's largest process, in MB.
    """
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    cpu = sum(usage.ru_utime + usage.ru_stime for usage in usages)
    row = {
        "s": f"{seconds:.2f}",
        "h:m:s": str(timedelta(seconds=round(seconds))),
        "max_rss": f"{max(usage.ru_maxrss for usage in usages) / 1024:.2f}",
        **UNMEASURED,
        "mean_load": f"{100 * cpu / seconds:.2f}",
        "cpu_time": f"{cpu:.2f}",
    }
    write_text(log.with_suffix(".tsv"), "\t".join(row) + "\n" + "\t".join(row.values()) + "\n")
