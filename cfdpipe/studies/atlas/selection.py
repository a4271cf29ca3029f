"""Which of a family's runs enter its atlas."""

from collections.abc import Iterator, Sequence

from cfdpipe.atlas.family import Family
from cfdpipe.atlas.store import Atlas
from cfdpipe.pressure.result import Result

UNCONVERGED = "unconverged"
LEFT_OUT = "left_out"
"""In an atlas's `about`: the values of the domes whose runs it does not hold."""


def usable(family: Family, results: Sequence[Result]) -> list[Result]:
    """Without the unconverged ones, unless too few would remain.

    Then all stay, since estimates warn of such runs and would not warn of so wide a gap.
    """
    kept = [result for result in results if result.status != UNCONVERGED]
    enough = len(kept) >= max(len(family.axes) + 3, len(results) / 2)
    return kept if enough else list(results)


def unconverged_warnings(atlas: Atlas) -> Iterator[str]:
    runs, axes = atlas.about["runs"], atlas.family.axes
    if left_out := atlas.about.get(LEFT_OUT):
        places = "; ".join(
            ", ".join(f"{axis.label} {values[axis.name]:.3g}" for axis in axes)
            for values in left_out
        )
        yield (
            f"The atlas leaves out {len(left_out)} of {len(left_out) + len(runs)} runs, which did "
            f"NOT converge. Near these domes it rests on their neighbours alone: {places}."
        )
    if held := sum(run["status"] == UNCONVERGED for run in runs):
        yield (
            f"{held} of the atlas's {len(runs)} runs did NOT converge, so it is not fit for design "
            "near them. The study leaves such runs out only if enough others remain: make it anew "
            "with more samples, or with more iterations."
        )
