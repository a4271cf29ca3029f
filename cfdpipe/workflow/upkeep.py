"""Keep a study folder in step with the cfdpipe and the OpenFOAM that run it."""

from pathlib import Path
from typing import Any

from cfdpipe.errors import SetupError
from cfdpipe.files.shipped import shipped
from cfdpipe.files.upkeep.copies import Copies
from cfdpipe.files.upkeep.home import relocate_cache, relocate_matplotlib
from cfdpipe.files.upkeep.lock import wait_until_free
from cfdpipe.foam.programs.install import environment, release
from cfdpipe.workflow import paths
from cfdpipe.workflow.made_with import Today
from cfdpipe.workflow.messages import tell

MOST_DIFF_LINES = 8


class Upkeep:
    """Only `prepare` writes, since dry runs and a cluster's jobs read the Snakefile too."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._today = workflow, Today()
        self._outdated: set[str] = set()
        self._in_charge = workflow is not None and workflow.is_main_process
        relocate_matplotlib()
        if not self._in_charge:
            relocate_cache()  # a Slurm job starts a second Snakemake, which ignores the profile
            return
        copies = Copies(Path())
        for name in copies.edited():
            tell(copies.notice(name, MOST_DIFF_LINES))

    def rerun_if_outdated(self, output: Path) -> None:
        """For an input function, which Snakemake calls only for results that are asked for."""
        if not self._in_charge:
            return
        if self._today.release:
            tell(self._today.release.notice)
        if output.exists() and (reason := self._today.why_outdated(output.parent)):
            tell(f"Results that were made {reason} are outdated, and are made anew.")
            self._outdated.add(str(output))
            self._workflow.dag.forcefiles.add(str(output))

    def prepare(self) -> None:
        """Runs before Snakemake deletes the outputs of the jobs that it is about to start."""
        jobs = list(self._workflow.dag.needrun_jobs())
        outputs = {str(file) for job in jobs for file in job.output}
        if self._outdated & outputs and self._workflow.local_exec:
            try:
                environment()
                release()
            except SetupError as error:
                raise SetupError(f"{error}\nThe outdated results are kept until then.") from None
        # `cfdpipe run` also works without a study's files, and must not leave them behind.
        has_own = Path(self._workflow.main_snakefile) != shipped("Snakefile")
        if has_own and (updated := Copies(Path()).update()):
            tell(f"These were missing or never edited, and are now today's: {', '.join(updated)}")
        wildcards = [job.wildcards_dict for job in jobs]
        scopes = [[w["dome"], w["mesh"]] for w in wildcards if "mesh" in w] + [
            [w["dome"], paths.mesh_name(w["grid"], w["model"]), w["model"]]
            for w in wildcards
            if "grid" in w
        ]
        wait_until_free(paths.LOCKS, scopes, tell)
