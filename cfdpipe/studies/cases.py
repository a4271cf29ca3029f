"""A study's cases as it would solve them now, and how the stored ones differ from that."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cfdpipe.errors import CfdpipeError
from cfdpipe.files.upkeep.copies import Copies
from cfdpipe.foam.controls import LEAST_DURATION, LEAST_ERROR, MOST_ITERATIONS, Solver, Unsteady
from cfdpipe.foam.templates import TEMPLATES
from cfdpipe.records.migration import case_facts, read_summary
from cfdpipe.records.record import Change, Record
from cfdpipe.settings import CONFIG_FILE
from cfdpipe.simulation.inputs import Tools, case_record
from cfdpipe.studies.config import read_config
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.studies.plans import Run

UNKNOWN = "unknown"


class Cases:
    def __init__(self, study: StudyFolder) -> None:
        self.study, self.tools = study, Tools(study.root / TEMPLATES)
        self._records: dict[Path, Record] = {}

    def run(self, dome: str, model: str, grid: str) -> Run:
        """Return a case, with whatever the study that makes up its dome asks of it."""
        own = self.study.made_up.get(dome) or Run(dome, model, grid)
        return replace(own, model=model, grid=grid)

    def solver(self, run: Run) -> Solver:
        solver = self.study.config.solver
        error = max(solver.remaining_error * run.strictness, LEAST_ERROR)
        iterations = min(solver.max_iterations * run.patience, MOST_ITERATIONS)
        return solver.model_copy(update={"remaining_error": error, "max_iterations": iterations})

    def timing(self, run: Run) -> Unsteady:
        timing = self.study.config.unsteady
        duration = max(LEAST_DURATION, timing.duration * run.record)
        return Unsteady(**timing.model_dump() | {"duration": duration} | dict(run.unsteady))

    def record(self, run: Run) -> Record:
        if run.folder not in self._records:
            settings = self.solver(run), self.timing(run), self.tools, run.empty
            problem = self.study.problem(run.dome)
            self._records[run.folder] = case_record(problem, run.model, run.grid, *settings)
        return self._records[run.folder]

    def changes(self, folder: Path) -> list[Change]:
        """Return how the case in a folder under results/ is outdated. A current one has none."""
        run = self.run(*folder.parts[-3:])
        stored = self.study.root / run.folder
        self.adopt_file(run.dome.partition("@")[0], stored)
        try:
            today = self.record(run)
        except CfdpipeError as error:
            return [Change(UNKNOWN, f"its dome cannot be read now ({str(error).rstrip('.')})")]
        return today.changes(case_facts(stored, today))

    def notices(self) -> Iterator[str]:
        """Yield what is unusual about the templates and the OpenFOAM, for the report and loads."""
        if edited := [n for n in Copies(self.study.root).edited() if n.startswith("templates/")]:
            yield f"These templates are edited, and differ from cfdpipe's: {', '.join(edited)}."
        if self.tools.release and self.tools.release.notice:
            yield self.tools.release.notice

    def adopt_file(self, dome: str, case: Path) -> None:
        """Add a dome to the study if it was run from a file outside geometries/."""
        if dome not in self.study.files and dome not in self.study.made_up:
            with suppress(CfdpipeError):
                file = self.study.root / read_summary(case)[0].provenance.file
                if file.stem == dome and file.is_file():
                    self.study.files[dome] = file


def changes_in_its_study(folder: Path) -> list[Change]:
    """Return how a case differs from its study's files. A case outside a study has no changes."""
    place = folder.resolve()
    if place.parts[-5:-3] != ("results", "cases"):
        return []
    root = place.parents[4]
    try:
        changes = Cases(StudyFolder(read_config(root / CONFIG_FILE, {}), root)).changes(place)
    except (CfdpipeError, LookupError):  # the folder's name may be no model's
        return []
    return [change for change in changes if change.fact != UNKNOWN]
