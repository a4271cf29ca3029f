"""What became of each case that a run was asked for."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cfdpipe.pressure.result import QUANTITIES, Result, read_result
from cfdpipe.simulation.cautions import cautions, warning
from cfdpipe.uncertainty.bars import error_bars, patch_extremes
from cfdpipe.uncertainty.kept import kept


@dataclass(frozen=True, eq=False)
class Outcome:
    folder: Path
    result: Result | None
    failure: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        """The dome, the model and the grid."""
        return self.folder.parts[-3:]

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
    def cautions(self) -> list[str]:
        if not self.result:
            return []
        height = float(self.result.skin[0].polygons.points[:, 2].max())
        return cautions(" / ".join(self.names[:2]), self.result.summary, height)

    def as_json(self) -> dict[str, Any]:
        return {
            **dict(zip(("dome", "model", "grid"), self.names, strict=True)),
            "status": self.status,
            **{name: self.result.summary[name] if self.result else None for name in QUANTITIES},
            "uncertainty": self.uncertainty,
            "patch_extremes": self.patch_extremes,
            "warning": self.warning or None,
            "cautions": self.cautions,
            "error": self.failure or None,
            "folder": str(self.folder),
        }


def outcomes(
    plan: Mapping[str, Any], finished: Set[int], failures: Mapping[int, str]
) -> Iterator[Outcome]:
    """A case that was due and did not finish has no result, whatever an earlier run left."""
    for case in plan["cases"]:
        folder = Path(plan["folder"], case["folder"])
        if case["is_due"] and case["id"] not in finished:
            causes = [failures[job] for job in case["needs"] if job in failures]
            yield Outcome(folder, None, causes[0] if causes else "")
        elif (folder / "summary.json").exists():
            yield Outcome(folder, read_result(folder))
