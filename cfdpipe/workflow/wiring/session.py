"""One reading of the Snakefile: the study folder, and the wiring of each kind of job."""

import fcntl
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cfdpipe.errors import InputError
from cfdpipe.settings import CONFIG_FILE
from cfdpipe.studies.config import read_config
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.workflow.forking.server import start_server
from cfdpipe.workflow.listener import Listener
from cfdpipe.workflow.messages import one_message, send
from cfdpipe.workflow.upkeep import Upkeep
from cfdpipe.workflow.wiring.atlas import AtlasWiring
from cfdpipe.workflow.wiring.cases import CaseWiring
from cfdpipe.workflow.wiring.directions import DirectionWiring
from cfdpipe.workflow.wiring.loads import LoadsWiring
from cfdpipe.workflow.wiring.reports import ReportWiring
from cfdpipe.workflow.wiring.studies import StudyWiring


class Wiring:
    """It reads no dome until a job needs it, so a faulty one blocks only its own targets."""

    @one_message()
    def __init__(self, overrides: Mapping[str, Any], workflow: Any = None) -> None:
        """`workflow` is Snakemake's, if there is one."""
        self._workflow, self.upkeep = workflow, Upkeep(workflow)
        self.config = read_config(CONFIG_FILE, overrides)
        self.study = StudyFolder(self.config)
        self.cases = CaseWiring(self.study, self.upkeep)
        self.studies = StudyWiring(self.study)
        self.atlas = AtlasWiring(self.config)
        self.directions = DirectionWiring(self.study)
        self.loads = LoadsWiring(self.config)
        self.reports = ReportWiring(self.study, self.studies, self.loads, workflow)
        self._listener = None
        if workflow is not None and workflow.is_main_process:
            self._listener = Listener(workflow, self.study)
            logging.getLogger("snakemake.logging").addFilter(self._listener)

    @one_message()
    def start(self) -> None:
        """Before the first job of a real run; neither in a dry run nor within a cluster's job."""
        self._lock_folder()
        self.upkeep.prepare()
        if self._workflow.local_exec:
            # Snakemake 9's rate limiter adds a polling timer for each finished job. After a hundred
            # jobs they take a third of a core, and only a cluster needs the limiter.
            self._workflow.scheduler.job_rate_limiter = None
            if not self._workflow.deployment_settings.deployment_method:  # such as containers
                start_server()
        send("running")

    def finish(self, failed: bool) -> None:
        """After the last job. Whoever pressed Ctrl-C does not want to wait for a report."""
        if not (self._listener and self._listener.interrupted):
            self.reports.refresh(failed)

    def _lock_folder(self) -> None:
        """Unlike Snakemake's own lock, this one ends with the process, however that ends."""
        self._lock = Path(".snakemake/cfdpipe.lock").open("w")  # noqa: SIM115
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another run is using this study folder", "Let it end.") from None
        except OSError:
            pass  # some cluster file systems have no locks; each case has its own all the same
