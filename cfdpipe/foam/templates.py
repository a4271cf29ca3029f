"""Fill the case dictionaries, which users may edit.

In a folder of templates only the edited ones count. The others come from the package.
"""

import hashlib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.loaders import split_template_path

from cfdpipe.errors import InputError
from cfdpipe.files.shipped import shipped
from cfdpipe.files.upkeep.copies import Copies, digest, plain
from cfdpipe.foam.programs.install import release

TEMPLATES = Path("templates/openfoam")
"""Their place in a study folder."""
MACROS = "macros.jinja"


def render(
    templates: Path, names: Iterable[str], case: Path, into: str = "", **values: Any
) -> None:
    """Write each named template to the same place under `case`, or else to the folder `into`."""
    for name in names:
        target = case / into / Path(name).name if into else case / name
        text = _filled(templates, name, values)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")


def append(templates: Path, name: str, file: Path, **values: Any) -> None:
    """Add a template to a written dictionary. OpenFOAM merges it in, and its entries count."""
    with file.open("a", encoding="utf-8") as stream:
        stream.write("\n" + _filled(templates, name, values))


def _filled(templates: Path, name: str, values: dict[str, Any]) -> str:
    try:
        template = _environment(templates.absolute()).get_template(name)
        return template.render({"release": release()} | values).lstrip()
    except (jinja2.TemplateError, TypeError) as error:  # the latter from a macro's arguments
        line = getattr(error, "lineno", None)
        raise InputError(
            f"{type(error).__name__}: {getattr(error, 'message', error)}",
            f"Mend it or {MACROS}, or delete the one that you edited to get today's.",
            file=templates / (getattr(error, "name", None) or name),
            place=f"line {line}" if line else "",
        ) from None


def require_in_template(written: Path, text: str, what: str, template: Path) -> None:
    """A template that was edited before a feature came would quietly go without it."""
    if text not in written.read_text(encoding="utf-8"):
        raise InputError(
            f"this template, or the {MACROS} that it uses, leaves out {what}",
            "Delete your edited copy to get today's, and repeat your edit there.",
            file=template,
        )


def template_digest(templates: Path, names: Iterable[str]) -> str:
    """Changes with what these templates would write."""
    files = [file for name in names for file in _sources(templates.absolute(), name)]
    digests = [digest(file) for file in files if file.exists()]  # a release may drop one
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]


def _sources(templates: Path, name: str) -> list[Path]:
    """The file that counts, after the package's macros if it is an edited copy of those."""
    own, original = templates / name, shipped(str(TEMPLATES / name))
    if templates.parts[-2:] == TEMPLATES.parts:
        file = Copies(templates.parents[1]).source((TEMPLATES / name).as_posix())
    else:
        file = own if own.exists() or not original.exists() else original
    return [original, file] if name == MACROS and file != original else [file]


@cache
def _environment(templates: Path) -> jinja2.Environment:
    def read(name: str) -> str:
        sources = _sources(templates, "/".join(split_template_path(name)))
        if not sources[-1].exists():
            raise jinja2.TemplateNotFound(name)
        if len(sources) > 1:  # alone first, so that a mistake is told with its own line
            _environment(templates).parse(plain(sources[-1]), name)
        # Edited macros override today's, and gain those that are newer than their copy.
        return "".join(map(plain, sources))

    def load(name: str) -> tuple[str, str, Callable[[], bool]]:
        text = read(name)
        return text, str(templates / name), lambda: read(name) == text

    return jinja2.Environment(
        loader=jinja2.FunctionLoader(load),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
