"""The lines at the head of a deck, which travels without its report."""

import textwrap
from collections.abc import Sequence

WIDTH = 96
_ASCII = str.maketrans({"°": " deg", "±": "+/-", "²": "2", "−": "-", "`": "'"})


def preface(warnings: Sequence[str], force_unit: str) -> list[str]:
    """In plain ASCII. Each line begins with a word of ours, so no user's name can be a command."""
    lines = [f"Wind loads from cfdpipe, in {force_unit}, without load factors or other actions."]
    for number, warning in enumerate(warnings, 1):
        text = " ".join(warning.translate(_ASCII).split())
        text = "".join(sign if " " <= sign <= "~" else "?" for sign in text)
        lead = f"WARNING {number}: "
        parts = textwrap.wrap(text, WIDTH - len(lead), break_on_hyphens=False)
        # To SAP2000, a line that ends in _ goes on in the next.
        lines += [lead + part + "." * part.endswith("_") for part in parts]
    return [
        *lines,
        "These loads are not cladding peaks, and no case holds the fluctuating side force.",
    ]
