"""The job that chooses the domes to add to a family, from the errors among its first ones."""

import json
from typing import Any

from cfdpipe.atlas.build import build_atlas
from cfdpipe.atlas.family import Values
from cfdpipe.atlas.sampling import added_samples, first_samples
from cfdpipe.files.output import write_json
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.pressure.result import read_result
from cfdpipe.studies.atlas.plan import AtlasPlan
from cfdpipe.studies.atlas.selection import usable
from cfdpipe.workflow import paths


def run(names: list[str], say: Say, plan: dict[str, Any]) -> None:
    (name,), atlas = names, AtlasPlan(**plan)
    family = atlas.families[name]
    results = [read_result(atlas.folder(name, values)) for values in first_samples(family)]
    added = added_samples(build_atlas(name, family, usable(family, results)))
    write_json(paths.added_samples(name), added)
    say(f"{len(added)} domes are added where the error is largest")


def read_added(family: str) -> list[Values]:
    return json.loads(paths.added_samples(family).read_bytes())
