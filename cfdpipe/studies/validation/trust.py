"""Which model to trust for which kind of dome, from the scores against measurements."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cfdpipe.pressure.plausibility import unphysical
from cfdpipe.pressure.result import Result
from cfdpipe.report.page import Table
from cfdpipe.simulation.cautions import flagged
from cfdpipe.studies.chapter import distinct
from cfdpipe.validation.measured_set import Part

TIE = 0.02
"""Models whose RMS errors are this close cannot be told apart."""
HEADER = (
    "Kind of dome",
    "Model to trust",
    "Its RMS error",
    "Its largest error",
    "Its greatest suction",
    "RMS error of each model",
    "Evidence",
    "Its mean error",
)
CAPTION = (
    "The model to trust is the closest to the measurements, among runs that settled and are "
    f"physical. Any model within {TIE} RMS of it is named too. The errors are in Cp, and belong to "
    "the model named first. Each row rests on one test, with the caveats given below. Suction that "
    "is too weak is on the unsafe side. Where the mean suction falls further short than the peak, "
    "both are given."
)


@dataclass(frozen=True)
class Evidence:
    test: str
    model: str
    run: Result
    part: Part

    @property
    def rms(self) -> float:
        return self.part.scores.rms

    @property
    def subject(self) -> tuple[str, str]:
        return self.part.stands_for, f"{self.test}: {self.part.name}"


def trust_table(evidence: Sequence[Evidence]) -> Table:
    rows = []
    for kind, basis in distinct(one.subject for one in evidence):
        ranked = sorted((e for e in evidence if e.subject == (kind, basis)), key=lambda e: e.rms)
        each = ", ".join(f"{flagged(e.run, e.model)} {e.rms:.2f}" for e in ranked)
        *choice, bias = _choice(ranked)
        rows.append([kind, *choice, each, basis, bias])
    return Table(HEADER, rows, CAPTION)


def _choice(ranked: Sequence[Evidence]) -> list[Any]:
    sound = [e for e in ranked if e.run.status != "unconverged" and not unphysical(e.run.summary)]
    if not sound:
        return ["none", None, None, None, None]
    best = sound[0]
    names = " or ".join(flagged(e.run, e.model) for e in sound if e.rms <= best.rms + TIE)
    scores = best.part.scores
    errors = round(scores.rms, 2), round(scores.max_error, 2)
    return [names, *errors, _suction(best.part), round(scores.bias, 2) + 0.0]


def _suction(part: Part) -> str:
    """The greatest suction is one point, so it must not hide that the rest is too weak."""
    lack = round(float(part.ours.min() - part.measured.min()), 2)
    peak = f"{abs(lack):.2f} too {'weak' if lack > 0 else 'strong'}" if lack else "matches"
    errors = (part.ours - part.measured)[part.measured < 0]
    mean_lack = round(float(errors.mean()), 2) if errors.size else 0.0
    if mean_lack > max(lack, 0) + TIE:
        return f"mean suction {mean_lack:.2f} too weak; peak {peak}"
    return peak
