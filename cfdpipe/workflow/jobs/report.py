"""Put results/report.html together from the parts that exist, and name what failed."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from cfdpipe.files.upkeep.lock import Say
from cfdpipe.foam.programs.install import installed_release
from cfdpipe.pressure.regions import EXTREMES_NOTE, NOT_DESIGN_VALUES
from cfdpipe.report.coefficients import coefficient_table, extremes_table, patch_table, sketch
from cfdpipe.report.dome import RESULT_HEADER, Results, result_cells
from cfdpipe.report.page import (
    Block,
    Fold,
    Heading,
    Notice,
    Paragraph,
    Row,
    Table,
    has_views,
    load_blocks,
    write_page,
)
from cfdpipe.studies.config import CHAPTERS
from cfdpipe.uncertainty.bars import UNCERTAINTY_NOTE
from cfdpipe.validation.hemisphere import CURVES_NOT_INCLUDED
from cfdpipe.workflow import paths
from cfdpipe.workflow.job_log import failure_in
from cfdpipe.workflow.jobs.dome import by_model, draw
from cfdpipe.workflow.made_with import Today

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
    names: list[str],
    say: Say,
    domes: dict[str, list[str]],
    stamps: dict[str, str],
    loads: list[str],
    notices: list[str],
) -> None:
    solved = {
        dome: by_model(f for f in folders if Path(f, "summary.json").exists())
        for dome, folders in domes.items()
    }
    unsteady = any("unsteady" in r.summary for own in solved.values() for r in own.values())
    preamble = WITH_UNSTEADY if unsteady or paths.section("unsteady").exists() else PREAMBLE
    blocks: list[Block] = [Notice(preamble), *_failures(domes), *_cautions(solved)]
    blocks += [*map(Notice, notices), sketch()]
    for dome, results in solved.items():
        if results:
            blocks += [Heading(dome), *_dome(dome, results, len(results) == len(domes[dome]))]
    rows = [
        [dome, model, result.folder.name, *result_cells(result)]
        for dome, results in solved.items()
        for model, result in results.items()
    ]
    if len({row[0] for row in rows}) > 1:
        blocks += [Heading("All domes"), Table(["Dome", "Model", "Grid", *RESULT_HEADER], rows)]
    for study in CHAPTERS:
        if paths.section(study).exists():
            heading, *rest = load_blocks(paths.section(study))
            body = Fold("Findings, tables and figures", rest)
            blocks += [heading, *_outdated(study, stamps[study]), body]
    for name in loads:
        if paths.section("loads", name).exists():
            blocks += load_blocks(paths.section("loads", name))
    blocks += [Heading("What the figures mean"), *map(Paragraph, DEFINITIONS)]
    if not paths.section("validation").exists():
        blocks.append(Paragraph(CURVES_NOT_INCLUDED))
    write_page(paths.REPORT, "Wind pressures on domes", blocks)


def _dome(name: str, results: Results, complete: bool) -> list[Block]:
    """A part that an earlier cfdpipe drew gains the tables that it lacks."""
    folders = [result.folder for result in results.values()]
    part = paths.section("domes", name)
    blocks = load_blocks(part) if complete and _is_newer(part, folders) else draw(results)
    if not has_views(blocks):
        # The files to draw it anew may be gone.
        blocks = [
            Row([coefficient_table(results), extremes_table(results)]),
            Fold("Details", blocks),
        ]
    titles = patch_table({}).header
    has_patches = any(isinstance(b, Table) and b.header[: len(titles)] == titles for b in blocks)
    if has_patches or not all((folder / "surface.vtu").exists() for folder in folders):
        return blocks
    rows = (at + 1 for at, block in enumerate(blocks) if isinstance(block, Row))
    after = next(rows, len(blocks))
    return [*blocks[:after], patch_table(results), *blocks[after:]]


def _cautions(solved: Mapping[str, Results]) -> Iterator[Block]:
    runs = {f"{dome} / {m}": r.folder for dome, own in solved.items() for m, r in own.items()}
    return map(Notice, Today().cautions(runs))


def _outdated(study: str, stamp: str) -> Iterator[Block]:
    made = paths.stamp(study)
    if not made.exists() or made.read_text() != stamp:
        cause = "The settings have changed since this was made, or cfdpipe's method has"
    elif (release := installed_release()) and (others := _releases(study) - {str(release)}):
        cause = f"It was made with {' and '.join(sorted(others))}, not {release}"
    else:
        return
    yield Notice(f"This study is outdated. {cause}. Run `snakemake {study}`.")


def _releases(study: str) -> set[str]:
    file = paths.section(study).with_name("provenance.json")
    if not file.exists():
        return set()
    provenance = json.loads(file.read_text(encoding="utf-8"))
    records = [provenance["all_runs"], *provenance["runs"]]
    return {record["versions"]["openfoam"] for record in records if "versions" in record}


def _is_newer(part: Path, folders: list[Path]) -> bool:
    return part.exists() and all(
        part.stat().st_mtime >= (folder / "summary.json").stat().st_mtime for folder in folders
    )


def _failures(domes: dict[str, list[str]]) -> Iterator[Block]:
    """A job's log is written anew each time it runs, so a failure in it is the latest word."""
    failed = set()
    for step in ("mesh", "solve"):
        home = paths.log(step, "any").parent
        for log in sorted(filter(Path.is_file, home.rglob("*.log"))):
            if cause := failure_in(log):
                _, *names = paths.job_of(log)
                failed.add(names[0])
                yield Notice(f"{' / '.join(names)} failed to {step}: {cause}")
    for dome, folders in domes.items():
        missing = [Path(f).parent.name for f in folders if not Path(f, "summary.json").exists()]
        if missing and dome not in failed:
            yield Notice(f"{dome} has no result yet for {', '.join(missing)}. Run `cfdpipe run`.")
