"""Write the files of a sweep's paper."""

import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from cfdpipe.files.output import write_bytes, write_json, write_text
from cfdpipe.pressure.result import Result
from cfdpipe.report.documents.latex import latex, latex_document
from cfdpipe.report.documents.markdown import markdown
from cfdpipe.report.page import Block, Heading, Picture, write_page
from cfdpipe.report.paper.column import journal_file
from cfdpipe.simulation.cautions import cautions
from cfdpipe.studies.chapter import Results, of_kind
from cfdpipe.studies.config import Config
from cfdpipe.studies.paper.checks import Checks
from cfdpipe.studies.paper.coefficients import coefficients_document
from cfdpipe.studies.paper.equation import equation_files
from cfdpipe.studies.paper.figures import Plate, measured_plate, plates
from cfdpipe.studies.paper.methods import methods_blocks
from cfdpipe.studies.paper.zones import zones_table
from cfdpipe.studies.sweeps.solved import SolvedSweep

FIGURES = "figures"


def write_paper(
    config: Config, name: str, results: Results, folder: Path, notices: Iterable[str] = ()
) -> list[str]:
    """Write all but the archive, and return the warnings. `results` are by `paper_runs`' keys."""
    solved = SolvedSweep(name, config.sweeps[name], of_kind(results, "sweep"))
    checks = Checks(solved, {key: run for (key,), run in of_kind(results, "check").items()})
    warnings = [*_cautions(solved), *solved.wall_warnings(), *checks.warnings(), *notices]
    warnings = [text.replace("`", "") for text in warnings]  # which would be printed as they are
    equation, stored = equation_files(solved)
    write_json(folder / "equation.json", stored)
    documents = {
        "coefficients": coefficients_document(solved, warnings),
        "zones": zones_table(solved, warnings),
        "equation": equation,
        "checks": checks.document(),
    }
    for stem, document in documents.items():
        document.write(folder, stem, f"{FIGURES}/zones.png")
    methods = methods_blocks(solved, checks, warnings)
    write_text(folder / "methods.md", markdown(methods))
    write_text(folder / "methods.tex", latex(methods))
    measured = _measured(config, of_kind(results, "measured"))
    pictures = _write_figures(chain(plates(solved, checks), measured), folder)
    captions = {f"{FIGURES}/{stem}.pdf": picture.caption for stem, picture in pictures.items()}
    write_text(folder / "paper.tex", latex_document(["methods", *documents], captions))
    tables = (block for document in documents.values() for block in document.blocks)
    blocks: list[Block] = [*methods, *tables, Heading("Figures"), *pictures.values()]
    write_page(folder / "report.html", f"Wind pressures on the domes of {name}", blocks)
    return warnings


def _cautions(solved: SolvedSweep) -> Iterator[str]:
    """Yield the runs' cautions. Those that differ only in the run and its figures come once."""
    alike: dict[str, list[str]] = {}
    for _, model, result in solved.cases:
        name = f"{result.summary.provenance.name} / {model}"
        for text in cautions(name, result):
            alike.setdefault(re.sub(r"[-+]?[\d.]+", "", text.replace(name, "")), []).append(text)
    for texts in alike.values():
        more = len(set(texts)) - 1
        yield texts[0] + f" The like holds for {more} more of the runs." * bool(more)


def _measured(config: Config, results: Results) -> Iterator[Plate]:
    for name, test in config.studies.validation.measurements.items():
        runs: Mapping[str, Result] = {m: run for (own, m), run in results.items() if own == name}
        yield measured_plate(name, test, runs)


def _write_figures(figures: Iterable[Plate], folder: Path) -> dict[str, Picture]:
    shutil.rmtree(folder / FIGURES, ignore_errors=True)  # their names depend on the config
    pictures: dict[str, Picture] = {}
    for name, figure, caption in figures:
        stem = f"{name}-{len(pictures)}" if name in pictures else name
        files = {kind: journal_file(figure, kind) for kind in ("png", "pdf")}
        for kind, data in files.items():
            write_bytes(folder / FIGURES / f"{stem}.{kind}", data)
        pictures[stem] = Picture(files["png"], caption)
    return pictures
