"""A dome as understood from its file."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.files.text import closest, in_file, quoted
from cfdpipe.files.yaml.read import load_yaml, validate
from cfdpipe.geometry.families import families_near, find_family, users_code
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.limits import check_ornament, check_roughness, check_size
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.plan import ROUND
from cfdpipe.geometry.scene.assembly import (
    assemble,
    base_body,
    check_stands_on,
    foot_on,
    scene_doubts,
)
from cfdpipe.geometry.scene.bodies import Body, Faceted, Formed, Round, turn
from cfdpipe.geometry.scene.placement import Cover, cut_in_cap, drum_cover
from cfdpipe.geometry.scene.spec import Neighbour
from cfdpipe.geometry.shape import DomeFile, Revolved, Shape, is_shared_key, own_plan, scene_key
from cfdpipe.geometry.tip import with_finial, with_tip

if TYPE_CHECKING:
    from trimesh import Trimesh

MOST_RESOLVED = 24
"""The other domes of a scene that get cells of their own size, and a result."""
SMOOTH = "As a neighbour, {} is solved with a smooth skin. Its roughness would add to its drag."


@dataclass(frozen=True, eq=False)
class Dome:
    name: str
    shape: DomeFile
    folder: Path
    """Where the paths in the dome's file start from."""
    outline: Outline | None
    """A round dome's outline. Like `height` and all places on the dome, it leaves out a finial."""
    solid: "Trimesh | None"
    """Instead of an outline, a closed surface in its file's own axes."""
    span: float
    height: float
    """The dome's height over its foot, which may be on a roof."""
    scene: tuple[Body, ...] = ()
    """All bodies, its own first; none for a dome that stands alone on the ground."""
    form: Form | None = None
    """The outline and the plans of a dome that is not round. Its facets are its `solid`."""
    neighbours: Mapping[str, "Placed"] = field(default_factory=dict)
    """The other domes of its scene, by the names of their patches."""
    lift: float = 0.0
    """How far another dome's scene raises it, with any base of its own."""
    cover: Cover | None = None
    """What hides a part of its drum from the wind, if a roof, a wall or the ground does."""

    @property
    def keys(self) -> dict[str, Any]:
        """The keys of its file that shape it, as plain data."""
        unused = {"wind", "description"}
        unused |= {"directions"} if scene_key(self.shape, "directions") else set()
        unused |= {"ornament"} if is_shared_key(self.shape, "ornament") else set()
        return self.shape.model_dump(mode="json", exclude=unused)

    @cached_property
    def digest(self) -> str:
        """A digest of its points, which notices an edit to a file that the keys name."""
        if self.form:  # not its facets, which are no part of what the user gave
            points = np.append(self.whole_outline.points, self.form.samples)
        else:
            points = self.whole_outline.points if self.solid is None else self.solid.triangles
        for body in self.scene:
            points = np.append(points, body.corners)
        # Rounded, since the last bits differ between a cluster's processors.
        return hashlib.sha256((points.round(7) + 0.0).tobytes()).hexdigest()[:16]

    @property
    def meridian(self) -> Outline | None:
        """The outline of a round dome, or the one that a plan is put on."""
        return self.form.outline if self.form else self.outline

    @cached_property
    def whole_outline(self) -> Outline:
        """The `meridian` with any finial."""
        assert self.meridian is not None
        finial = scene_key(self.shape, "finial")
        return with_finial(self.meridian, finial) if finial else self.meridian

    @cached_property
    def whole_form(self) -> Form:
        """Return the dome's form with any finial."""
        assert self.form is not None
        return self.form.around(self.whole_outline) if self._has_finial else self.form

    @property
    def _has_finial(self) -> bool:
        return self.whole_outline is not self.meridian

    @property
    def footprint(self) -> float:
        """The area that it stands on, to which the uplift refers."""
        return self.form.footprint if self.form else np.pi * self.span**2 / 4

    @property
    def round_drum(self) -> Outline | None:
        """The `meridian`, if any drum that it has is round."""
        return None if self.form and self.form.plans[-1] is not ROUND else self.meridian

    @property
    def plan_text(self) -> str:
        """Such as "8 sides; drum: round", or empty for a round dome or a surface file."""
        if self.form is None:
            return ""
        plan, drum = (scene_key(self.shape, key) for key in ("plan", "drum_plan"))
        parts = [plan.text] if plan else []
        parts += ["the family's own"] if own_plan(self.shape) is not ROUND else []
        text = " times ".join(parts) or "round"
        return f"{text}; drum: {drum.text}" if self.form.drum_plan else text

    @cached_property
    def foot(self) -> float:
        """The height of its foot over the ground. A pitched roof covers a part of its drum."""
        base = scene_key(self.shape, "base")
        if base and base.pitch:
            return self.lift + foot_on(base, self._body("dome", "the dome", (0, 0, 0), 0))
        return self.lift + (base.height if base else 0.0)

    @property
    def eave(self) -> float:
        """The height of its eave over the ground."""
        return self.foot + self.drum_height

    @property
    def top(self) -> float:
        return self.foot + self.height

    @property
    def has_directions(self) -> bool:
        """Whether the wind's direction matters: it does not to a round dome alone."""
        return self.outline is None or bool(self.scene)

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        """Return the bodies of the dome's scene, or else the dome alone."""
        return self.scene or tuple(self.standing("dome", "the dome", (0, 0), 0))

    @cached_property
    def resolved(self) -> dict[str, "Placed"]:
        """The other domes that get a result, by patch: the nearest of those whose caps are free."""
        free = {patch: each for patch, each in self.neighbours.items() if each.is_free}
        reach = {patch: np.hypot(*each.at) for patch, each in free.items()}
        # Equally distant domes go together, since symmetry lets them stand in for each other.
        limit = 0.999 * sorted([*reach.values(), *[np.inf] * (MOST_RESOLVED + 1)])[MOST_RESOLVED]
        return {patch: each for patch, each in free.items() if reach[patch] < limit}

    def seen_from(self, patch: str) -> "Dome":
        """Return another dome of the scene, with the origin under its axis, and the same axes."""
        placed = self.neighbours[patch]
        dome, step = placed.dome, -np.array([*placed.at, 0])
        if dome.solid is not None and placed.angle % 360:
            from cfdpipe.geometry.solid import turned

            dome = replace(dome, solid=turned(dome.solid, -placed.angle), form=None)
        bodies = sorted(self.scene, key=lambda body: body.name != patch)
        own, *others = (body.shifted(step) for body in bodies)
        if dome.shape.roughness:
            own = replace(own, doubts=(*own.doubts, SMOOTH.format(placed.name)))
        cover = dome.cover and replace(dome.cover, angle=0.0)
        return replace(dome, name=placed.name, scene=(own, *others), cover=cover, neighbours={})

    def standing(self, name: str, label: str, at: Sequence[float], angle: float) -> Iterator[Body]:
        """The dome, and then its base if it has one."""
        yield (body := self._body(name, label, (*at, self.foot), angle))
        if base := scene_key(self.shape, "base"):
            own = name == "dome"
            names = ("base", "the base") if own else (f"{name}_base", f"the base of {label}")
            box = base_body(base, *names, (*at, self.lift), angle)
            if own:
                check_stands_on(body, self.eave, box, base)
            yield box

    def _body(self, name: str, label: str, foot: Sequence[float], angle: float) -> Body:
        origin = np.array(foot, dtype=float)
        if self.outline is not None:
            return Round(name, label, True, self.whole_outline, origin)
        assert self.solid is not None
        triangles = turn(np.asarray(self.solid.triangles), angle) + origin
        if self.form:
            return Formed(name, label, True, triangles, self.whole_form, origin, angle)
        return Faceted(name, label, True, triangles)

    @property
    def surface_area(self) -> float:
        """Return the solid's surface area, with the drum and without the floor."""
        return self._measures[0]

    @property
    def volume(self) -> float:
        return self._measures[1]

    @cached_property
    def _measures(self) -> tuple[float, float]:
        """Return the solid's area and volume. They are found on demand, since that starts gmsh."""
        if self.form:
            return self.whole_form.measures()
        if self.solid is not None:
            from cfdpipe.geometry.solid import measure_solid, true_measures

            return true_measures(self.solid) or measure_solid(self.solid)[2:]
        from cfdpipe.geometry.kernel.revolved import measure_outline
        from cfdpipe.geometry.kernel.session import in_session

        return in_session(measure_outline, self.whole_outline)

    @property
    def drum_height(self) -> float:
        if self.meridian is not None:
            return self.meridian.drum_height
        return getattr(self.shape, "drum_height", 0.0)

    @property
    def rise(self) -> float:
        return self.height - self.drum_height

    @property
    def mends(self) -> list[str]:
        """What was changed or assumed in a user's points or surface, in plain sentences."""
        read = None if self.meridian else self.solid
        own = self.whole_outline.mends if read is None else read.metadata.get("mends", [])
        return [*own, *scene_doubts(self.scene)]


@dataclass(frozen=True, eq=False)
class Placed:
    """A dome in another dome's scene."""

    dome: Dome
    """As its own file gives it, at its true height. It has no `scene` of its own."""
    name: str
    """The user's name for it, or else its patch's. It is unique, and can name a folder."""
    at: tuple[float, float]
    angle: float
    is_free: bool = True
    """Whether its cap, which is all above its eave, is clear of the ground and of other bodies."""


def _with_scene(dome: Dome, neighbours: Sequence[Neighbour], file: Path) -> Dome:
    placed: dict[str, Placed] = {}

    def place(path: Path, patch: str, label: str, entry: Neighbour) -> Iterator[Body]:
        x, y, z = entry.place
        other = replace(_neighbour(path), scene=(), lift=z)
        placed[patch] = Placed(other, entry.name or patch, (x, y), entry.turn)
        return other.standing(patch, label, (x, y), entry.turn)

    scene = assemble(dome.bodies, dome.eave, neighbours, file, place)
    for body in (body for body in scene if body.name in placed):
        own = placed[body.name]
        eave = own.dome.eave
        cuts = (cut_in_cap(body, eave, other) for other in scene if other is not body)
        is_free = eave >= 0 and all(cut is None for cut in cuts)
        covered = replace(own.dome, cover=drum_cover(body, eave, scene, own.at, own.angle))
        placed[body.name] = replace(own, dome=covered, is_free=is_free)
    cover = drum_cover(scene[0], dome.eave, scene, (0, 0), 0)
    return replace(dome, scene=scene, neighbours=placed, cover=cover)


def _neighbour(path: Path) -> Dome:
    """A neighbour brings its base, but not its own neighbours: two tanks may name each other."""
    keys = {k: v for k, v in load_yaml(path).items() if str(k).strip().lower() != "surroundings"}
    return make_dome(path.stem, keys, path)


def make_dome(name: str, keys: Mapping[str, Any], file: Path) -> Dome:
    """The dome that `keys` describe; `file` is where they were written."""
    family = _family(keys, file)
    built_in = family.__module__.startswith("cfdpipe.")
    with in_file(file):
        with nullcontext() if built_in else users_code(family.__module__):
            dome = _build(name, validate(family, _with_directions(keys), file), file.parent)
        check_roughness(dome.shape, dome.span, dome.height)
        check_ornament(dome.shape, dome.span)
        neighbours = scene_key(dome.shape, "surroundings")
        if dome.foot or neighbours is not None:
            dome = _with_scene(dome, neighbours or (), file)
        return dome


def check_name(name: str, file: Path) -> None:
    """Names become folders and Snakemake wildcards."""
    if not re.fullmatch(r"\w[\w.+ '()-]{0,79}", name) or name.endswith((" ", ".")):
        raise InputError(
            f"{name!r} cannot be the name of a dome",
            "Use up to 80 letters, digits, spaces and . + ' ( ) - _, a letter or digit first.",
            file=file,
        )


def _family(keys: Mapping[str, Any], file: Path) -> type[DomeFile]:
    written = {str(key).strip().lower(): value for key, value in keys.items()}
    if written.get("shape") is None:
        remedy = f"Choose one of {', '.join(sorted(families_near(file.parent)))}."
        if "shape" not in written and (slip := closest("shape", written, cutoff=0.7)):
            remedy = f"Is {quoted(slip)} meant to be shape?"
        raise InputError("this is missing", remedy, file=file, place="shape")
    return find_family(str(written["shape"]).strip().lower(), file)


def _with_directions(keys: Mapping[str, Any]) -> dict[str, Any]:
    """A list of directions is as likely to be written under `wind`, beside a single one."""
    plain = {str(key).strip().lower(): key for key in keys}
    wind = keys.get(plain.get("wind", ""))
    if "directions" not in plain and isinstance(wind, Mapping):
        for key, value in wind.items():
            if str(key).strip().lower() in ("direction", "directions") and isinstance(value, list):
                rest = {other: each for other, each in wind.items() if other != key}
                return {**keys, plain["wind"]: rest, "directions": value}
    return dict(keys)


def _build(name: str, shape: DomeFile, folder: Path) -> Dome:
    shape = shape.model_copy(update={"shape": shape.name})
    if not isinstance(shape, Revolved):
        from cfdpipe.geometry.solid import measure_solid

        solid = shape.solid(folder)  # type: ignore[attr-defined]
        dome = Dome(name, shape, folder, None, solid, *measure_solid(solid)[:2])
        check_size(dome.span, dome.height, dome.span)
        return dome
    if isinstance(shape, Shape):
        check_size(shape.span, shape.rise + shape.drum_height, shape.span)
    line = shape.outline(folder)
    check_size(line.span, line.height, line.width)
    if line.height - line.drum_height < 0.999e-3 * line.span:
        raise InputError(
            "the dome is flat", "Give it a rise of at least span / 1000.", place="rise"
        )
    line = with_tip(line, scene_key(shape, "tip_radius"), scene_key(shape, "finial"))
    dome = Dome(name, shape, folder, line, None, line.span, line.height)
    check_size(dome.span, dome.whole_outline.height, line.width)
    if form := _form(shape, line):
        dome = replace(dome, outline=None, form=form)
        dome = replace(dome, solid=dome.whole_form.solid)
    return dome


def _form(shape: Revolved, line: Outline) -> Form | None:
    """None if both the dome and its drum are round."""
    keys, drum_keys = (scene_key(shape, key) for key in ("plan", "drum_plan"))
    plan, own = keys.plan(line.span, "plan") if keys else ROUND, own_plan(shape)
    drum = drum_keys.plan(line.span, "drum_plan") if drum_keys else None
    if own is not ROUND:
        plan = plan.times(own)
    elif drum is plan or drum_keys == keys:
        drum = None
    form = Form(line, plan, drum if line.drum_height else None)
    if all(each is ROUND for each in form.plans):
        return None
    if plan.stretch != 1 and scene_key(shape, "finial"):
        raise InputError(
            "it would be drawn out to the oval, like the rest of the dome",
            "Leave it out, and load it by a design code.",
            place="finial",
        )
    form.check()
    check_size(line.span, line.height, form.width)
    return form
