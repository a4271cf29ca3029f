"""Let a case that is too large for one of a cluster's nodes take several."""

import subprocess
from functools import cache
from typing import Any

from cfdpipe.foam.programs.launcher import allocation, keep_allocation


def nodes_for(workflow: Any, threads: int) -> int | None:
    """One if the ranks fit on any node, where they talk fastest. Otherwise Slurm chooses."""
    if threads == 1 or workflow.remote_exec or workflow.local_exec:
        return None
    return 1 if threads <= (_least_cores() or threads) else None


def count_granted_cores(workflow: Any) -> None:
    """Within a Slurm job, Snakemake would cut the ranks down to the first node's cores."""
    if workflow.remote_exec:
        keep_allocation()
        if (tasks := int(allocation().get("SLURM_NTASKS", 1))) > 1:
            workflow.register_resource("_cores", tasks)


@cache
def _least_cores() -> int | None:
    """Of Slurm's smallest node, or None without Slurm."""
    try:
        listed = subprocess.run(
            ["sinfo", "--noheader", "--exact", "--format=%c"],
            capture_output=True,
            text=True,
            timeout=30,
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    return min((int(word) for word in listed.split() if word.isdigit()), default=None)
