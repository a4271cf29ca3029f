"""Find by how much the exported load cases fall short of others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cfdpipe.files.units import METRIC, Kind, Units
from cfdpipe.geometry.dome import Dome
from cfdpipe.loads.cases import MEASURES, MOMENTS, LoadCase, load_cases
from cfdpipe.loads.design import Design
from cfdpipe.loads.sources.patterns import ENOUGH, Source
from cfdpipe.uncertainty.caution import share_missing

NEGLIGIBLE = 0.005
"""A shortfall under this share of q G times the footprint is not worth a warning."""
NAMES = {"downforce": "downward force", "overturning": "overturning moment"}


@dataclass(frozen=True)
class Yardstick:
    """Measures the exported sets against others, by the external pressure alone."""

    sets: Sequence[Source]
    design: Design
    dome: Dome
    units: Units = METRIC

    @cached_property
    def exported(self) -> tuple[LoadCase, ...]:
        return self.cases(*self.sets)

    def cases(self, *sources: Source) -> tuple[LoadCase, ...]:
        return load_cases(sources, self.design.external, self.dome)

    def is_short(self, measure: str, ours: float, theirs: float) -> bool:
        least = NEGLIGIBLE * self.design.q * self.design.gust_factor * self.dome.footprint
        arm = self.dome.height if measure in MOMENTS else 1.0
        return ours < ENOUGH * theirs and theirs - ours > least * arm

    def shortfalls(self, others: Sequence[LoadCase], part: str, *measures: str) -> list[str]:
        """Describe each measure in which `others` give more. `part` names a case's resultant."""
        found = []
        for measure in measures:
            ours, theirs = (largest(cases, part, measure) for cases in (self.exported, others))
            if self.is_short(measure, ours, theirs):
                found.append(self.against(measure, theirs, ours))
        return found

    def share_short(self, others: Sequence[LoadCase], part: str, *measures: str) -> float:
        """Return the largest share of what `others` give, in any measure, that the cases lack."""
        pairs = ([largest(cases, part, m) for cases in (self.exported, others)] for m in measures)
        return max(
            (
                share_missing(ours, theirs - ours)
                for measure, (ours, theirs) in zip(measures, pairs, strict=True)
                if self.is_short(measure, ours, theirs)
            ),
            default=0.0,
        )

    def against(self, measure: str, one: float, other: float) -> str:
        """Return words such as "shear 120 against 95 kN"."""
        kind: Kind = "moment" if measure in MOMENTS else "force"
        figures = f"{self.units.number(one, kind, 3)} against {self.units.text(other, kind, 3)}"
        return f"{NAMES.get(measure, measure)} {figures}"

    def force(self, value: float) -> str:
        return self.units.text(value, "force", 3)


def largest(cases: Sequence[LoadCase], part: str, measure: str) -> float:
    return max(MEASURES[measure](getattr(case, part)) for case in cases)
