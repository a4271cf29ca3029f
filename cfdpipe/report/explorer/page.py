"""The explorer's HTML."""

import base64
import gzip
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cfdpipe.atlas.store import Atlas
from cfdpipe.codes.velocity import en1991
from cfdpipe.pressure.regions import NOT_DESIGN_VALUES, PATCHES_NOTE, REGIONS_NOTE
from cfdpipe.report.colours import CpScale
from cfdpipe.report.explorer.data import page_data
from cfdpipe.report.templating import environment
from cfdpipe.uncertainty.steady_limits import BEST_TESTED, TALL_DRUM, lee_cautions, model_error

TERRAINS = {"0": "Sea", "I": "Bare plain", "II": "Open country", "III": "Suburbs", "IV": "City"}
"""Short names for the categories of EN 1991-1-4."""


def explorer_html(atlases: Sequence[Atlas], folder: Path) -> str:
    """`folder` is the study that has the shapes of a user's own families."""
    data = page_data(atlases, folder)
    colours = [family["colours"] for family in data["families"]]
    template = environment().get_template("explorer/page.html.jinja")
    return template.render(
        title="Wind pressures on domes",
        data=_compressed(data),
        names=[family["name"] for family in data["families"]],
        scales=[CpScale(each["cmin"], each["cmax"]) for each in colours],
        terrains={f"{name} ({key})": en1991.TERRAINS[key][0] for key, name in TERRAINS.items()},
        rules=data["rules"],
        extremes_note=f"{PATCHES_NOTE} {REGIONS_NOTE}",
        not_design_values=NOT_DESIGN_VALUES,
        limits=" ".join([model_error(BEST_TESTED), *lee_cautions(0)]),
        tall_drum={"from": TALL_DRUM, "text": lee_cautions(TALL_DRUM)[0]},
    )


def _compressed(data: dict[str, Any]) -> str:
    text = json.dumps(data, separators=(",", ":"), default=lambda value: value.tolist())
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()
