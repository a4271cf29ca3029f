"""The internal pressures that openings give in wind directions that have no load case."""

from collections.abc import Iterator, Sequence

from cfdpipe.loads.compass import WIDEST_GAP, widest_gap
from cfdpipe.loads.openings import Balance
from cfdpipe.uncertainty.caution import Caution

NOTICEABLE = 0.05
"""In Cpi."""
ALL_ROUND = (
    f"List directions all round, at most {WIDEST_GAP:g}° apart. Those that are alike by symmetry "
    "need no new run."
)


def opening_warnings(used: Sequence[Balance], all_round: Sequence[Balance]) -> Iterator[Caution]:
    """Warn of winds that give a worse Cpi, or that a dome with runs of its own has no run for."""
    if (gap := widest_gap([each.direction for each in all_round])) > WIDEST_GAP:
        yield Caution(
            f"The listed winds leave a gap of {gap:g}°, so an opening may miss the wind that blows "
            "into it, which gives a Cpi of up to +1.",
            ALL_ROUND,
            "internal pressure",
            "low",
        )
    for end, word in ((max, "higher"), (min, "lower")):
        ours = end(end(each.cpi.values()) for each in used)
        cpi, direction = end((end(each.cpi.values()), each.direction) for each in all_round)
        if abs(cpi - ours) > NOTICEABLE and end(cpi, ours) == cpi:
            yield Caution(
                f"A wind towards {direction:g}° gives a {word} internal pressure through the "
                f"openings than these cases: Cpi {cpi:+.2f} against {ours:+.2f}.",
                "Add that direction, or list none, and the worst are chosen.",
                "internal pressure",
                "low",
                min(abs(cpi - ours) / max(abs(cpi), abs(ours)), 1.0),
            )
