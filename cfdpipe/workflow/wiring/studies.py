"""The wiring of the jobs that draw a study's conclusions."""

import hashlib
from functools import cached_property
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.shipped import shipped_names
from cfdpipe.foam.method import METHOD
from cfdpipe.foam.templates import TEMPLATES, template_digest
from cfdpipe.studies.config import STUDIES
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.validation.measurements import check_measurement
from cfdpipe.workflow.job import as_json
from cfdpipe.workflow.jobs.study import incomplete_attempts
from cfdpipe.workflow.messages import one_message
from cfdpipe.workflow.wiring.cases import stopping_rule


class StudyWiring:
    def __init__(self, study: StudyFolder) -> None:
        self.study, self.config = study, study.config
        # Read now, since the job itself counts them up.
        self._attempts = {name: incomplete_attempts(name) for name in STUDIES}

    @one_message()
    def inputs(self, name: str) -> list[Path]:
        files = [run.folder / "summary.json" for run in self.config.runs(name).values()]
        if name == "validation":
            for label, test in self.config.studies.validation.measurements.items():
                files.append(existing(Path(test.file)))
                at = self.study.problem(f"validation.{label}")
                check_measurement(test, Path(), at.dome, at.wind.direction, at.inflow.speed)
        return files

    @one_message()
    def settings(self, name: str) -> str:
        own = {"sweeps": True} if name == "sweeps" else {"studies": {name}}
        config = self.config.model_dump(mode="json", include={"models": True, "grid": True, **own})
        return as_json(config=config, stamp=self.stamp(name), attempt=self._attempts[name])

    def stamp(self, name: str) -> str:
        """Changes with what a study's results depend on, so the report can tell outdated ones."""
        plan = self.config.atlas if name == "atlas" else self.config.plan(name)
        settings = (plan, self.config.models, self.config.grid, self.config.wind)
        timing = (self.config.unsteady,) if name in ("unsteady", "sweeps") else ()
        inputs = (settings, *timing, stopping_rule(self.config.solver), METHOD, self._templates)
        return hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]

    @cached_property
    def _templates(self) -> str:
        """A digest of those that every study's cases use."""
        files = map(Path, shipped_names(str(TEMPLATES)))
        names = [file.relative_to(TEMPLATES).as_posix() for file in files]
        return template_digest(
            TEMPLATES, [n for n in names if not n.startswith(("meshing/", "unsteady/"))]
        )


def existing(file: Path) -> Path:
    if not file.is_file():
        raise InputError("there is no such file", "Give its path from the study.", file=file)
    return file
