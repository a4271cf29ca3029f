"""The wiring of the report and of each dome's part in it, and the targets that end in them."""

import json
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cfdpipe.errors import CfdpipeError
from cfdpipe.foam.models import POTENTIAL
from cfdpipe.pressure.result import read_result
from cfdpipe.studies.config import CHAPTERS
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.workflow import paths
from cfdpipe.workflow.job import as_json
from cfdpipe.workflow.messages import one_message
from cfdpipe.workflow.runner import run_job
from cfdpipe.workflow.wiring.directions import direction_summaries
from cfdpipe.workflow.wiring.loads import LoadsWiring
from cfdpipe.workflow.wiring.studies import StudyWiring


class ReportWiring:
    def __init__(
        self, study: StudyFolder, studies: StudyWiring, loads: LoadsWiring, workflow: Any
    ) -> None:
        self.study, self.studies, self.loads, self._workflow = study, studies, loads, workflow

    def default_target(self) -> list[Any]:
        """A list, so that a Snakefile can add to it. A faulty dome stops it when it is used."""
        named = [dome for dome in self.study.domes if dome in self.study.files]
        refusal = [self.chosen_domes] if named != self.study.domes else []
        solids = map(paths.geometry_files, named)
        return [*refusal, *map(self._summaries, named), *solids, paths.REPORT]

    @one_message()
    def chosen_domes(self, wildcards: Any) -> list[Path]:
        """All of the default target but the report. Each dome must be sound."""
        files = []
        for dome in self.study.domes:
            self.study.check(dome)
            files += [*self._summaries(dome), paths.section("domes", dome)]
            files += paths.geometry_files(dome)
        return files

    @one_message()
    def dome_inputs(self, wildcards: Any) -> list[Path]:
        return self._summaries(wildcards.dome) + direction_summaries(self.study, wildcards.dome)

    @one_message()
    def dome_settings(self, wildcards: Any) -> str:
        description = self.study.problem(wildcards.dome).dome.shape.description
        envelopes = list(map(str, direction_summaries(self.study, wildcards.dome)))
        folders = self._folders(wildcards.dome)
        return as_json(folders=folders, description=description, envelopes=envelopes)

    def page_inputs(self, wildcards: Any) -> list[Path]:
        return [paths.section("domes", dome) for dome in self.study.domes if not self._fault(dome)]

    @one_message()
    def page_settings(self, wildcards: Any = None) -> str:
        """`cfdpipe run` names only the domes to solve, so its report adds those with results."""
        sound = [dome for dome in self.study.domes if not self._fault(dome)]
        domes = {dome: self._folders(dome) for dome in sound}
        expected, notices = self.study.domes, []
        if self._is_target(paths.CHOSEN_DOMES_RULE):
            expected = sorted({*expected, *self.study.files, *self.study.misnamed})
            others = {dome: folders for dome, folders in self._solved() if dome not in domes}
            notices += [change for dome in others for change in self._changes(dome, others[dome])]
            domes = dict(sorted((domes | others).items()))
        for dome in expected:
            if fault := self._fault(dome):
                notices.append(f"{dome} cannot be run: {fault}")
        return as_json(
            domes=domes,
            stamps={study: self.studies.stamp(study) for study in CHAPTERS},
            loads=list(self.loads.files),
            notices=notices,
        )

    def refresh(self, failed: bool) -> None:
        """Write the report anew if a job failed, or a study or loads have finished since."""
        parts = [paths.section("loads", name) for name in self.loads.files]
        parts += map(paths.section, CHAPTERS)
        written = paths.REPORT.stat().st_mtime if paths.REPORT.exists() else 0
        if failed or any(part.exists() and part.stat().st_mtime > written for part in parts):
            run_job("report", ["report"], json.loads(self.page_settings()))

    def _is_target(self, rule: str) -> bool:
        rules = self._workflow.dag.targetrules if self._workflow else []
        return any(each.name == rule for each in rules)

    def _solved(self) -> Iterator[tuple[str, list[str]]]:
        """Each dome that has results and a file, with the cases that were last drawn for it."""
        for home in paths.CASES.glob("*"):
            dome = home.name
            if dome in self.study.made_up or self._fault(dome, must_exist=False):
                continue
            try:
                drawn = json.loads(paths.drawn_cases(dome).read_bytes())
            except (OSError, ValueError):
                drawn = []
            newest = sorted(home.glob("*/*/summary.json"), key=lambda f: f.stat().st_mtime)[-1:]
            for folders in (drawn, self._folders(dome), [str(file.parent) for file in newest]):
                solved = [folder for folder in folders if Path(folder, "summary.json").exists()]
                if solved and (dome in self.study.files or _source_exists(Path(solved[0]))):
                    yield dome, folders
                    break

    def _changes(self, dome: str, folders: list[str]) -> Iterator[str]:
        from cfdpipe.loads.sources.staleness import (
            changes,  # only this target needs the loads' package
        )

        for folder in map(Path, folders if dome in self.study.files else []):
            model, grid = folder.parts[-2:]
            if model == POTENTIAL or not (folder / "summary.json").exists():
                continue
            if found := changes(read_result(folder), self.study.problem(dome), model, grid):
                yield (
                    f"{dome} / {model} was solved with other settings: {'; '.join(found)}. "
                    f"Run `cfdpipe run {shlex.quote(dome)}` to solve it again."
                )

    def _fault(self, dome: str, must_exist: bool = True) -> str:
        try:
            if must_exist or dome in self.study.files:
                self.study.check(dome)
        except CfdpipeError as error:
            return str(error)
        return ""

    def _folders(self, dome: str) -> list[str]:
        return [str(run.folder) for run in self.study.runs(dome)]

    def _summaries(self, dome: str) -> list[Path]:
        return [run.folder / "summary.json" for run in self.study.runs(dome)]


def _source_exists(case: Path) -> bool:
    """For a dome that was run from a file outside geometries/."""
    try:
        source = Path(json.loads((case / "summary.json").read_bytes())["provenance"]["file"])
    except (OSError, ValueError, LookupError):
        return False
    return source.stem == case.parts[-3] and source.is_file()
