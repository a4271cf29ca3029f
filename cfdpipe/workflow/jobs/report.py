"""Put results/report.html together from the parts that exist, and name what failed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from cfdpipe.errors import CfdpipeError
from cfdpipe.files.output import write_text
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.pressure.regions import EXTREMES_NOTE, NOT_DESIGN_VALUES
from cfdpipe.report.coefficients import coefficient_table, extremes_table, sketch
from cfdpipe.report.dome import RESULT_HEADER, Results, caution_notices, result_cells, trust_blocks
from cfdpipe.report.page import (
    Block,
    Fold,
    Heading,
    Link,
    Notice,
    Paragraph,
    Row,
    Table,
    abridged,
    load_blocks,
    stored_size,
    write_page,
)
from cfdpipe.report.templating import plotly_js
from cfdpipe.uncertainty.bars import UNCERTAINTY_NOTE
from cfdpipe.validation.hemisphere import NO_CURVES
from cfdpipe.workflow import paths
from cfdpipe.workflow.job_log import failure_in
from cfdpipe.workflow.jobs.dome import by_model, draw

Parts = Mapping[str, Mapping[str, Any]]
"""By name, what the wiring knows of each part: its files, and how it is outdated."""
MOST_BYTES = 15_000_000
"""The limit on the domes' parts. With plotly's 5 MB, the report can then be sent by e-mail."""
DOME_PAGE, PLOTLY_FILE = "report.html", "plotly.min.js"
PREAMBLE = (
    "These are mean pressures from steady RANS: they hold no gusts or peaks. "
    f"{NOT_DESIGN_VALUES}; each region's extremes stand beside them."
)
WITH_UNSTEADY = (
    "These are mean pressures. Only the unsteady runs have fluctuations and peaks, under a title "
    f"of their own. {NOT_DESIGN_VALUES}; each region's extremes stand beside them."
)
DEFINITIONS = (
    "Cp refers to the undisturbed speed at the top of the dome. A, B and C are means over the "
    "windward eave, the crown and the leeward eave. Drag refers to the frontal area and uplift to "
    "the footprint.",
    EXTREMES_NOTE,
    UNCERTAINTY_NOTE,
)


def run(
    names: list[str], say: Say, domes: Parts, studies: Parts, loads: Parts, notices: list[str]
) -> None:
    solved = {
        dome: by_model(f for f in part["folders"] if Path(f, "summary.json").exists())
        for dome, part in domes.items()
    }
    unsteady = any(result.summary.unsteady for own in solved.values() for result in own.values())
    preamble = WITH_UNSTEADY if unsteady or "unsteady" in studies else PREAMBLE
    blocks: list[Block] = [Notice(preamble), *_failures(domes), *map(Notice, notices), sketch()]
    parts = {
        dome: [*map(Notice, domes[dome]["marks"]), *_dome(dome, results, domes[dome])]
        for dome, results in solved.items()
        if results
    }
    trust = trust_blocks(result for own in solved.values() for result in own.values())
    for dome, shown in _within_size(parts, preamble, trust).items():
        blocks += [Heading(dome), *shown]
    rows = [
        [f"{dome} (outdated)" if domes[dome]["marks"] else dome, model, result.folder.name, *cells]
        for dome, results in solved.items()
        for model, result in results.items()
        for cells in [result_cells(result)]
    ]
    if len({row[0] for row in rows}) > 1:
        blocks += [Heading("All domes"), Table(["Dome", "Model", "Grid", *RESULT_HEADER], rows)]
    blocks += trust
    for study, part in studies.items():
        heading, *rest = load_blocks(paths.section(study))
        blocks += [heading, *_mark(part), Fold("Findings, tables and figures", rest)]
    for name, part in loads.items():
        heading, *rest = load_blocks(paths.section("loads", name))
        blocks += [heading, *_mark(part), *(rest if part["is_shown"] else ())]
    blocks += [Heading("What the figures mean"), *map(Paragraph, DEFINITIONS)]
    if "validation" not in studies:
        blocks.append(Paragraph(NO_CURVES))
    write_page(paths.REPORT, "Wind pressures on domes", blocks)


def _within_size(
    parts: Mapping[str, list[Block]], preamble: str, trust: Sequence[Block] = ()
) -> Mapping[str, list[Block]]:
    """Return the domes' parts. If they are too large, write a page for each and abridge them."""
    script = paths.RESULTS / "domes" / PLOTLY_FILE
    for page in script.parent.glob(f"*/{DOME_PAGE}"):  # or an old one would pass for current
        page.unlink()
    if sum(map(stored_size, parts.values())) <= MOST_BYTES:
        return parts
    write_text(script, plotly_js())
    links = {}
    for dome, blocks in parts.items():
        page = paths.section("domes", dome).with_name(DOME_PAGE)
        whole = [Notice(preamble), sketch(), *blocks, *trust, *map(Paragraph, DEFINITIONS)]
        write_page(page, f"Wind pressures on {dome}", whole, f"../{PLOTLY_FILE}")
        links[dome] = Link(f"All of {dome}", page.relative_to(paths.RESULTS).as_posix())
    stills = sum(stored_size(abridged(blocks, True)) for blocks in parts.values()) <= MOST_BYTES
    return {dome: [links[dome], *abridged(blocks, stills)] for dome, blocks in parts.items()}


def _mark(part: Mapping[str, Any]) -> list[Block]:
    return [Notice(part["mark"])] if part["mark"] else []


def _dome(name: str, results: Results, part: Mapping[str, Any]) -> list[Block]:
    """Return the stored part, or draw it. Without its dome or its mesh, it has only its tables."""
    if part["is_drawn"]:
        return load_blocks(paths.section("domes", name))
    if part["file"]:
        with suppress(CfdpipeError, OSError):
            return draw(results, part["file"], part["description"], part["envelopes"])
    return [*caution_notices(results), Row([coefficient_table(results), extremes_table(results)])]


def _failures(domes: Parts) -> Iterator[Block]:
    """A job's log is written anew each time it runs, so a failure in it is the latest word."""
    failed = set()
    for step in ("mesh", "solve"):
        home = paths.log(step, "any").parent
        for log in sorted(filter(Path.is_file, home.rglob("*.log"))):
            if cause := failure_in(log):
                _, *names = paths.job_of(log)
                failed.add(names[0])
                yield Notice(f"{' / '.join(names)} failed to {step}: {cause}")
    for dome, part in domes.items():
        folders = part["folders"]
        missing = [Path(f).parent.name for f in folders if not Path(f, "summary.json").exists()]
        if missing and dome not in failed:
            yield Notice(f"{dome} has no result yet for {', '.join(missing)}. Run `cfdpipe run`.")
