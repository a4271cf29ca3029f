"""Update the files that `cfdpipe init` copied into a study, unless the user has edited them.

The digest of each copy is recorded in the study's LEDGER, so a later release can tell whether it
has been edited since. A study may lack it, as a clone of the repository does, so the digests of
every release's copies come with the package.
"""

import difflib
import hashlib
import json
import os
import shutil
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.output import replacing, write_json
from cfdpipe.files.shipped import shipped, shipped_names
from cfdpipe.files.text import read_bytes, text_of

FOLLOWING = ("Snakefile", "profiles", "templates")
LEDGER = ".cfdpipe-copies.json"
RELEASED = Path(__file__).with_name("released-copies.json")
MAX_BYTES = 50_000_000
_text_of = lru_cache(maxsize=256)(text_of)  # every case reads the same templates many times


def plain(file: Path) -> str:
    """The text, whatever its encoding and line endings."""
    return _text_of(read_bytes(file, MAX_BYTES), file).rstrip("\n") + "\n"


def digest(file: Path) -> str:
    return hashlib.sha256(plain(file).encode()).hexdigest()[:16]


class Copies:
    """The copies in one study. A name is a path within the study. Only `update` changes files."""

    def __init__(self, study: Path) -> None:
        self.study = study

    def is_edited(self, name: str) -> bool:
        copy, original = self.study / name, shipped(name)
        if not copy.exists():
            return False
        if not original.is_file():
            return True
        try:
            if read_bytes(copy, MAX_BYTES) == original.read_bytes():
                return False
            found = digest(copy)
        except InputError:
            return True  # whatever uses it will say what is wrong
        return found not in (digest(original), self._ledger.get(name), *_released().get(name, ()))

    def source(self, name: str) -> Path:
        """The file to use: the user's copy if it is edited, or else the package's."""
        use_own = self.is_edited(name) or not shipped(name).is_file()
        return self.study / name if use_own else shipped(name)

    def edited(self) -> list[str]:
        return [name for name in shipped_names(*FOLLOWING) if self.is_edited(name)]

    def update(self) -> list[str]:
        """Bring the unedited copies up to date where that is allowed, and name those changed."""
        if self.study.resolve() == shipped("").resolve():
            return []
        ledger, changed = dict(self._ledger), []
        for name in shipped_names(*FOLLOWING):
            copy, today = self.study / name, digest(shipped(name))
            # Only templates are restored. A deleted profile that came back would change the run.
            if self.is_edited(name) or not (copy.exists() or name.startswith("templates/")):
                continue
            if not copy.exists() or digest(copy) != today:
                if not self._replace(name):
                    continue
                changed.append(name)
            ledger[name] = today
        if ledger != self._ledger:
            with suppress(OSError):
                write_json(self.study / LEDGER, ledger)
            self._ledger = ledger
        return changed

    def notice(self, name: str, most_lines: int | None = None) -> str:
        """How an edited copy differs from the package's."""
        try:
            today, own = (plain(file).splitlines() for file in (shipped(name), self.study / name))
            changes = list(difflib.unified_diff(today, own, n=0, lineterm=""))[2:]
        except InputError as error:
            return str(error)
        lines = [line[:200] for line in changes if not line.startswith("@@")]
        if most_lines is not None and len(lines) > most_lines:
            more = len(lines) - most_lines
            lines[most_lines:] = [f"and {more} more, which `cfdpipe init .` shows"]
        head = f"{name} is edited, so it is kept. It differs from today's (- today's, + yours):"
        return "\n    ".join([head, *lines])

    def _replace(self, name: str) -> bool:
        """Overwrite a copy, unless it is read-only or behind a link. Returns whether it did."""
        copy = self.study / name
        linked = copy.resolve() != self.study.resolve() / name
        if linked or not os.access(self.study, os.W_OK):
            return False
        if copy.exists() and not os.access(copy, os.W_OK):
            return False
        try:
            with replacing(copy) as scratch:
                shutil.copyfile(shipped(name), scratch)
        except OSError:
            return False
        return True

    @cached_property
    def _ledger(self) -> dict[str, str]:
        return _read_ledger(self.study / LEDGER)


@cache
def _released() -> dict[str, list[str]]:
    return json.loads(RELEASED.read_bytes())


def _read_ledger(file: Path) -> dict[str, str]:
    """A missing or damaged ledger reads as empty. Old copies then count as edited, and are kept."""
    try:
        ledger = json.loads(plain(file))
    except (ValueError, RecursionError):
        return {}
    return ledger if isinstance(ledger, dict) else {}
