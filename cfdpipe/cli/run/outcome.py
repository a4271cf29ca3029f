"""What became of each case that a run was asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cfdpipe.pressure.result import Result, read_result
from cfdpipe.records.migration import case_facts
from cfdpipe.records.record import Record
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.simulation.cautions import cautions, warning
from cfdpipe.uncertainty.bars import error_bars, patch_extremes
from cfdpipe.uncertainty.caution import Caution
from cfdpipe.uncertainty.kept import kept


@dataclass(frozen=True, eq=False)
class Outcome:
    folder: Path
    result: Result | None
    failure: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        """The dome, the model and the grid. Another dome of a scene follows its run's name."""
        if self.result and (body := self.result.summary.body):
            run, *rest = self.folder.parts[-5:-2]
            return f"{run}: {body}", *rest
        return self.folder.parts[-3:]

    @cached_property
    def domes(self) -> dict[str, "Outcome"]:
        """The scene's other domes, by name."""
        found = self.result.domes if self.result else {}
        return {name: Outcome(result.folder, result) for name, result in found.items()}

    @property
    def status(self) -> str:
        if self.result:
            return self.result.status
        return "failed" if self.failure else "not run"

    @property
    def warning(self) -> str:
        return warning(self.result) if self.result else ""

    @cached_property
    def uncertainty(self) -> dict[str, float] | None:
        return kept(error_bars, self.result) if self.result else None

    @cached_property
    def patch_extremes(self) -> list[dict[str, Any]] | None:
        return kept(patch_extremes, self.result) if self.result else None

    @cached_property
    def cautions(self) -> list[Caution]:
        return cautions(" / ".join(self.names[:2]), self.result) if self.result else []

    def as_json(self) -> dict[str, Any]:
        return {
            **dict(zip(("dome", "model", "grid"), self.names, strict=True)),
            "status": self.status,
            **{
                name: self.result.summary.figure(name) if self.result else None
                for name in QUANTITIES
            },
            "uncertainty": self.uncertainty,
            "patch_extremes": self.patch_extremes,
            "warning": self.warning or None,
            "cautions": self.cautions,
            "caution_details": [caution.as_dict() for caution in self.cautions],
            "error": self.failure or None,
            "folder": str(self.folder),
            **(
                {"domes": {n: own.as_json() for n, own in self.domes.items()}} if self.domes else {}
            ),
        }


def outcomes(plan: Mapping[str, Any], failures: Mapping[str, str]) -> Iterator[Outcome]:
    """Yield each case of the plan. An outdated one has no result. `failures` are by job's log."""
    for case in plan["cases"]:
        folder = Path(plan["folder"], case["folder"])
        today = Record(case["facts"], case["defaults"])
        if (folder / "summary.json").exists() and not today.changes(case_facts(folder, today)):
            yield Outcome(folder, read_result(folder))
        else:
            causes = (failures[log] for log in case["logs"] if log in failures)
            yield Outcome(folder, None, next(causes, ""))
