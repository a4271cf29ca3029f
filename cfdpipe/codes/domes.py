"""Cp on a dome by a design code's name."""

from cfdpipe.codes.cap import Cap, Pattern
from cfdpipe.codes.registry import DOME_RULES
from cfdpipe.errors import InputError

CODES = {name: rules.title for name, rules in DOME_RULES.items()}


def code_patterns(code: str, cap: Cap) -> list[Pattern]:
    """Cp in each of a code's load cases. OutOfRangeError if it does not cover the dome."""
    if code not in DOME_RULES:
        raise InputError(f"no design code is called {code!r}", f"Choose one of {', '.join(CODES)}.")
    return DOME_RULES[code].patterns(cap)


def label(title: str, case: str) -> str:
    return f"{title}, case {case}" if case else title
