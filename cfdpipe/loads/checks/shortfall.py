"""By how much the exported cases fall short of others."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cfdpipe.geometry.dome import Dome
from cfdpipe.loads.cases import MEASURES, LoadCase, load_cases
from cfdpipe.loads.design import Design
from cfdpipe.loads.sources.patterns import ENOUGH, Source

NEGLIGIBLE = 0.005
"""A shortfall under this share of q G times the footprint is not worth a warning."""
NAMES = {"shear": "shear", "uplift": "uplift", "overturning": "overturning moment"}


@dataclass(frozen=True)
class Yardstick:
    """It takes the external pressure alone, since the internal one is the same in every set."""

    sets: Sequence[Source]
    design: Design
    dome: Dome

    @cached_property
    def exported(self) -> tuple[LoadCase, ...]:
        return self.cases(*self.sets)

    def cases(self, *sources: Source) -> tuple[LoadCase, ...]:
        return load_cases(sources, self.design.external, self.dome)

    def is_short(self, measure: str, ours: float, theirs: float) -> bool:
        least = NEGLIGIBLE * self.design.q * self.design.gust_factor * self.dome.footprint
        arm = self.dome.height if measure == "overturning" else 1.0
        return ours < ENOUGH * theirs and theirs - ours > least * arm

    def shortfalls(self, others: Sequence[LoadCase], part: str, *measures: str) -> list[str]:
        """`part` is the name of a case's resultant."""
        found = []
        for measure in measures:
            ours, theirs = (largest(cases, part, measure) for cases in (self.exported, others))
            if self.is_short(measure, ours, theirs):
                found.append(against(measure, theirs, ours))
        return found


def largest(cases: Sequence[LoadCase], part: str, measure: str) -> float:
    return max(MEASURES[measure](getattr(case, part)) for case in cases)


def against(measure: str, one: float, other: float) -> str:
    unit = "kN m" if measure == "overturning" else "kN"
    return f"{NAMES[measure]} {kilo(one)} against {kilo(other)} {unit}"


def kilo(value: float) -> str:
    return f"{value / 1e3:.0f}" if abs(value) >= 1e5 else f"{round(value) / 1e3:.3g}"
