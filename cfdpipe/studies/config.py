"""The whole of config.yaml: a run's settings, and the plans of the studies."""

from pydantic import Field

from cfdpipe.files.yaml.model import Model
from cfdpipe.foam.models import MODELS
from cfdpipe.settings import Settings
from cfdpipe.studies.atlas.plan import AtlasPlan
from cfdpipe.studies.models.plan import ModelComparison
from cfdpipe.studies.onion.plan import Onion
from cfdpipe.studies.plans import Plan, Runs
from cfdpipe.studies.scenes.plan import Scenes
from cfdpipe.studies.sweeps.plan import Sweep, Sweeps
from cfdpipe.studies.table.plan import Table
from cfdpipe.studies.unsteady.plan import UnsteadyChecks
from cfdpipe.studies.validation.plan import Validation
from cfdpipe.studies.verification.plan import Verification


class Studies(Model):
    verification: Verification = Field(default_factory=Verification)
    validation: Validation = Field(default_factory=Validation)
    table: Table = Field(default_factory=Table)
    onion: Onion = Field(default_factory=Onion)
    models: ModelComparison = Field(default_factory=ModelComparison)
    scenes: Scenes = Field(default_factory=Scenes)
    unsteady: UnsteadyChecks = Field(default_factory=UnsteadyChecks)


class Config(Settings):
    sweeps: dict[str, Sweep] = Field({}, description="Parameter sweeps, by name.")
    studies: Studies = Field(default_factory=Studies)
    atlas: AtlasPlan = Field(default_factory=AtlasPlan)

    def plan(self, study: str) -> Plan:
        return Sweeps(sweeps=self.sweeps) if study == "sweeps" else getattr(self.studies, study)

    def runs(self, study: str) -> Runs:
        """Only sweeps take an unsteady model from `models`. Other studies take its steady one."""
        plan, steady = self.plan(study), (MODELS[m].starts_from or m for m in self.models)
        models = self.models if study == "sweeps" else tuple(dict.fromkeys(steady))
        return plan.runs(plan.models or models, plan.grid or self.grid)


read_config = Config.read
STUDIES = (*Studies.model_fields, "sweeps")
CHAPTERS = (*STUDIES, "atlas")
"""The parts of the report after the domes. The atlas chooses some of its cases as it goes."""
