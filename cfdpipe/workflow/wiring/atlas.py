"""The wiring of the atlas: its first domes, those that it then adds, and its own job."""

from pathlib import Path
from typing import Any

from cfdpipe.atlas.family import Values
from cfdpipe.atlas.sampling import first_samples, trial_samples
from cfdpipe.studies.config import Config
from cfdpipe.workflow import paths
from cfdpipe.workflow.job import as_json
from cfdpipe.workflow.jobs.atlas_additions import read_added


class AtlasWiring:
    def __init__(self, config: Config) -> None:
        grid = config.atlas.grid or config.grid
        self.plan = config.atlas.model_copy(update={"grid": grid})

    def first_inputs(self, wildcards: Any) -> list[Path]:
        return self._summaries(wildcards.name, first_samples(self.plan.families[wildcards.name]))

    def additions_settings(self, wildcards: Any) -> str:
        own = {wildcards.name: self.plan.families[wildcards.name]}
        return as_json(plan=self.plan.model_copy(update={"families": own}).model_dump(mode="json"))

    def planned_inputs(self, wildcards: Any) -> list[Path]:
        files = []
        for name, family in self.plan.families.items():
            files += self._summaries(name, first_samples(family) + trial_samples(family))
            files.append(paths.added_samples(name))
        return files

    def added_inputs(self, checkpoint: Any) -> list[Path]:
        files = []
        for name in self.plan.families:
            checkpoint.get(name=name)  # Snakemake asks again once it has run
            files += self._summaries(name, read_added(name))
        return files

    def settings(self, stamp: str) -> str:
        return as_json(plan=self.plan.model_dump(mode="json"), stamp=stamp)

    def _summaries(self, family: str, samples: list[Values]) -> list[Path]:
        return [self.plan.folder(family, values) / "summary.json" for values in samples]
