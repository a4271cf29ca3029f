"""A caution as data, and the order in which cautions are told."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, Self

Errs = Literal["low", "either", "high", "neither"]
"""Which way the loads may be wrong."""
FIRST_FEW = 3
UNKNOWN_SIZE = 0.1
"""A caution of unknown size ranks as if it had this one."""
TRUST = "How far to trust the result"


class Caution(str):
    """A warning's sentences, with the facts that rank it. It serves wherever its text does."""

    concerns: str
    """The subject, in a word or two that programs can rely on."""
    errs: Errs
    size: float | None
    """The share of the load in question that may be missing or wrong, if that is known."""
    remedy: str
    run: str
    """The name by which the text calls its run, if it is of one."""
    unfit: bool
    """Whether it says not to design with the result."""
    general: bool
    """Whether it is a limit of the method, and so the same for every dome."""

    def __new__(
        cls,
        finding: str,
        remedy: str = "",
        concerns: str = "other",
        errs: Errs = "either",
        size: float | None = None,
        *,
        run: str = "",
        unfit: bool = False,
        general: bool = False,
    ) -> Self:
        self = super().__new__(cls, f"{finding} {remedy}".rstrip())
        self.concerns, self.errs, self.size, self.remedy = concerns, errs, size, remedy
        self.run, self.unfit, self.general = run, unfit, general
        return self

    @property
    def may_be_low(self) -> bool:
        return self.errs in ("low", "either")

    def followed_by(self, text: str) -> "Caution":
        longer = Caution(f"{self} {text}")
        vars(longer).update(vars(self))
        return longer

    def as_dict(self) -> dict[str, Any]:
        return {
            "concerns": self.concerns,
            "errs": self.errs,
            "size": None if self.size is None else round(float(self.size), 3),
            "remedy": self.remedy or None,
            "unfit": self.unfit,
            "general": self.general,
            "text": str(self),
        }


def share_missing(ours: float, lack: float) -> float:
    """Return the share of the true load that is missing, if that is `lack` greater than ours."""
    return float(lack / (abs(ours) + lack)) if lack > 0 else 0.0


def concerning(subject: str, texts: Iterable[str], errs: Errs = "either") -> Iterator[Caution]:
    """Yield plain sentences as cautions of unknown size, and cautions as they are."""
    for text in texts:
        yield text if isinstance(text, Caution) else Caution(text, "", subject, errs)


def ranked(texts: Iterable[str]) -> list[Caution]:
    """Return the cautions by harm, without repeats. The method's limits come last."""
    return sorted(dict.fromkeys(concerning("other", texts)), key=_rank)


def merged(texts: Iterable[str]) -> list[Caution]:
    """Rank several runs' cautions. Of those that are alike the worst stays, and counts the rest."""
    alike: dict[object, list[Caution]] = {}
    for caution in ranked(texts):
        kind = (caution.concerns, caution.errs, caution.unfit) if caution.run else caution
        alike.setdefault(kind, []).append(caution)
    found = []
    for worst, *rest in alike.values():
        runs = list(dict.fromkeys(each.run for each in rest if each.run != worst.run))
        # Every run that is unfit is named, since each must be set aside.
        others = ", ".join(runs) if worst.unfit or len(runs) <= FIRST_FEW else f"{len(runs)} more"
        found.append(worst.followed_by(f"The like holds for {others}.") if runs else worst)
    return found


def shortlist(cautions: Sequence[Caution], whole_list: str) -> list[str]:
    """Return a terminal's lines: the first few cautions, and all that may make a load too low.

    `whole_list` says where the others are. The method's limits follow in a block of their own.
    """
    own = [caution for caution in cautions if not caution.general]
    lines = [
        f"Warning: {caution}"
        for place, caution in enumerate(own)
        if place < FIRST_FEW or caution.may_be_low or caution.unfit
    ]
    if left_out := len(own) - len(lines):
        lines.append(f"{whole_list} has {left_out} more, which cannot make a load too low.")
    if limits := [f"- {caution}" for caution in cautions if caution.general]:
        lines += [*[""] * bool(lines), f"{TRUST}:", *limits]
    return lines


def _rank(caution: Caution) -> tuple[bool, bool, bool, float, bool]:
    size = UNKNOWN_SIZE if caution.size is None or caution.general else caution.size
    return caution.general, not caution.unfit, not caution.may_be_low, -size, caution.errs != "low"
