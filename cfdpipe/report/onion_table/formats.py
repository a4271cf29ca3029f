"""The table's blocks as Markdown and as LaTeX."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote

from cfdpipe.report.cells import numeric_columns
from cfdpipe.report.page import Block, Drawing, Heading, Notice, Paragraph, Table

ROWS_ON_A_PAGE = 48
LATEX_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "†": r"\dag{}",
    "°": r"$^\circ$",
    "²": "$^2$",
    "×": r"$\times$",
    "π": r"$\pi$",
    "θ": r"$\theta$",
}


def markdown(blocks: Sequence[Block], sketch: str) -> str:
    """`sketch` is the name of the drawing's file."""
    parts = []
    for block in blocks:
        match block:
            case Heading(text):
                parts.append(f"# {_markdown_text(text)}")
            case Notice(text):
                parts.append(f"**Warning.** {_markdown_text(text)}")
            case Paragraph(text):
                parts.append(_markdown_text(text))
            case Drawing(_, caption):
                parts += [f"![The zones]({quote(sketch)})", caption]
            case Table(header, rows, caption):
                lines = (header, ["---"] * len(header), *rows)
                parts += [caption, "\n".join(f"| {' | '.join(line)} |" for line in lines)]
    return "\n\n".join(parts) + "\n"


def latex(blocks: Sequence[Block], sketch: str) -> str:
    """To be read in by a document. It needs no package, and so only names the drawing."""
    parts = []
    for block in blocks:
        match block:
            case Heading(text):
                parts.append(rf"\subsection*{{{_latex_text(text)}}}")
            case Notice(text):
                parts.append(rf"\textbf{{Warning.}} {_latex_text(text)}")
            case Paragraph(text):
                parts.append(_latex_text(text))
            case Drawing(_, caption):
                parts.append(_latex_text(f"{caption} They are drawn in {sketch}."))
            case Table():
                parts += [_latex_text(block.caption), *_tabulars(block)]
    return "\n\n".join(parts) + "\n"


def _tabulars(table: Table) -> Iterator[str]:
    """A tabular cannot run over the end of a page."""
    numeric = numeric_columns(table.rows)
    aligned = "".join("r" if column in numeric else "l" for column in range(len(table.header)))
    header = " & ".join(
        r"\shortstack{" + _latex_text(name).replace(" / ", "~/ ").replace(" ", r"\\") + "}"
        for name in table.header
    )
    for start in range(0, len(table.rows), ROWS_ON_A_PAGE):
        rows = table.rows[start : start + ROWS_ON_A_PAGE]
        yield "\n".join(
            [
                r"\noindent{\scriptsize\setlength{\tabcolsep}{2pt}",
                rf"\begin{{tabular}}{{{aligned}}}",
                r"\hline",
                header + r" \\",
                r"\hline",
                *(" & ".join(map(_latex_cell, row)) + r" \\" for row in rows),
                r"\hline",
                r"\end{tabular}}",
            ]
        )


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>]", lambda sign: f"&#{ord(sign[0])};", text)


def _latex_text(text: str) -> str:
    return "".join(LATEX_SIGNS.get(sign, sign) for sign in text)


def _latex_cell(text: str) -> str:
    return f"${text}$" if re.fullmatch(r"[-+]?[\d.]+", text) else _latex_text(text)
