"""The method, OpenFOAM and templates that a mesh or a case was made with.

The record lies beside the result, so it holds where Snakemake's own records are lost. It also
lets a machine without OpenFOAM take results as they are, which a rule's parameter would not.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from cfdpipe.files.upkeep.copies import Copies
from cfdpipe.foam.method import METHOD
from cfdpipe.foam.programs.install import Release, installed_release, label_bits
from cfdpipe.foam.templates import TEMPLATES, template_digest

MADE_WITH = "made_with.json"


class Today:
    """What a result would be made with now."""

    def __init__(self, study: Path = Path()) -> None:
        self._study = study
        self._digests: dict[str, str] = {}

    @cached_property
    def release(self) -> Release | None:
        return installed_release()

    def record(self, templates: Iterable[str]) -> dict[str, Any]:
        digests = {name: self._digest(name) for name in templates}
        return {"method": METHOD, "openfoam": self._build, "templates": digests}

    def why_outdated(self, folder: Path) -> str:
        """The end of "It was made ...", or nothing if the result in `folder` is up to date."""
        try:
            made = json.loads((folder / MADE_WITH).read_text(encoding="utf-8"))
            method, build, digests = made["method"], made["openfoam"], dict(made["templates"])
        except (OSError, ValueError, LookupError, TypeError):
            return "by an earlier version of cfdpipe, or by a job that did not end"
        if method != METHOD:
            return "by another version of cfdpipe's method"
        if self._build and build != self._build:
            return f"with {build}, not {self._build}"
        changed = next((name for name in digests if digests[name] != self._digest(name)), None)
        return f"with another {TEMPLATES / changed}" if changed else ""

    def cautions(self, runs: Mapping[str, Path]) -> Iterator[str]:
        """For the report and the loads. `runs` are the results' folders, by the names to show."""
        for name, folder in runs.items():
            if reason := self.why_outdated(folder):
                yield f"{name} is outdated: it was made {reason}. Run `cfdpipe run`."
        if edited := [n for n in Copies(self._study).edited() if n.startswith("templates/")]:
            yield f"These templates are edited, and differ from cfdpipe's: {', '.join(edited)}."
        if self.release and self.release.notice:
            yield self.release.notice

    @cached_property
    def _build(self) -> str | None:
        if self.release is None:
            return None
        return f"{self.release} (64-bit labels)" if label_bits() == 64 else str(self.release)

    def _digest(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = template_digest(self._study / TEMPLATES, [name])
        return self._digests[name]
