"""The job that writes the onions' table from the atlases that there are, without a solve."""

from cfdpipe.atlas.store import OWN_ATLASES, read_atlas
from cfdpipe.atlas.table.zones import has_table
from cfdpipe.errors import InputError
from cfdpipe.files.shipped import shipped
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.report.page import Notice, write_page
from cfdpipe.studies.atlas.onion_table import remove_tables, write_table
from cfdpipe.workflow import paths

FOLDER = paths.RESULTS / "onion_table"


def run(names: list[str], say: Say) -> None:
    """From the study's own atlases of onions, or else from cfdpipe's."""
    for home in (OWN_ATLASES, shipped("results/published/atlas")):
        if files := [f for f in sorted(home.glob("[!.]*.npz")) if has_table(read_atlas(f))]:
            break
    else:
        raise InputError("there is no atlas of round onions", "Make one with `snakemake atlas`.")
    remove_tables(FOLDER)
    blocks = [block for f in files for block in write_table(f.stem, read_atlas(f), FOLDER)]
    write_page(FOLDER / "report.html", "Wind pressure coefficients for onion domes", blocks)
    for block in blocks:
        if isinstance(block, Notice):
            say(block.text)
    say(f"written to {FOLDER}, from {', '.join(map(str, files))}")
