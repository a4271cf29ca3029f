"""The wind directions of a dome, and the runs that they take.

A run in another direction than the dome's own is named like `hall@45`, and that of the dome
without its base and neighbours `hall@alone` or `hall@45.alone`. No user's dome has an @.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import make_dome
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.scene.symmetry import mirror_partners, turn_partners
from cfdpipe.geometry.shape import scene_key
from cfdpipe.simulation.problem import FlowProblem

VARIANT = re.compile(
    r"(?P<dome>[^@]+)@(?:(?P<direction>\d+(?:\.\d+)?)(?:\.(?=a))?)?(?P<alone>alone)?"
)
WIDEST_STEP = 30.0
"""In degrees, between the directions that a plan is given."""
SKIPPING_STEP = 22.5
"""Among many ribs, the directions skip some for steps of up to this."""


@dataclass(frozen=True, eq=False)
class Bearing:
    """A wind direction, and the run that gives its pressures."""

    direction: float
    solved: float
    """The run's direction. Symmetry makes the scene look the same from both."""
    mirrored: bool
    """Whether the run's y must be reversed, in the wind's frame."""
    stand_ins: dict[str, str]
    """For each body, the one that has its place in the run."""
    dome: str
    """The run's name under results/cases/."""

    @property
    def flip(self) -> Floats:
        """Multiplies the run's points and forces to give this direction's, or the reverse."""
        return np.array([1.0, -1.0 if self.mirrored else 1.0, 1.0])


def normal(direction: float) -> float:
    return round(direction % 360, 3) % 360


def listed_directions(problem: FlowProblem) -> list[float]:
    """Its own, and then those of its `directions`, or else those of a lone dome's plan."""
    dome = problem.dome
    listed = scene_key(dome.shape, "directions") or ()
    is_chosen = listed or "direction" in dome.shape.wind.model_fields_set
    if dome.form and not (is_chosen or dome.scene):
        listed = plan_directions(dome.form.order)
    own = () if listed and not problem.dome.has_directions else (problem.wind.direction,)
    return list(dict.fromkeys(map(normal, (*own, *listed))))


def plan_directions(order: int) -> list[float]:
    """All round a plan that repeats so many times: on its corners, between them, and more.

    Its symmetry leaves only those from 0° to half a period to be solved.
    """
    half = 180 / order
    step = half / math.ceil(half / WIDEST_STEP - 1e-9)
    step *= max(1, 2 * math.floor((SKIPPING_STEP / half - 1) / 2 + 1e-9) + 1)  # odd, to alternate
    return [normal(step * number) for number in range(math.ceil(360 / step - 1e-9))]


def has_direction_study(problem: FlowProblem) -> bool:
    """Whether there is an envelope to take, or a lone dome to compare with."""
    return len(problem.dome.scene) > 1 or len(listed_directions(problem)) > 1


def bearings(problem: FlowProblem, directions: Iterable[float] | None = None) -> list[Bearing]:
    """By default for the listed directions. Others take one of their runs where they can."""
    listed = listed_directions(problem)
    asked = listed if directions is None else list(dict.fromkeys(map(normal, directions)))
    runs, found = {normal(problem.wind.direction): problem.dome.name}, {}
    for direction in dict.fromkeys([*listed, *asked]):
        if not (bearing := _repeated(problem, direction, runs)):
            runs[direction] = f"{problem.dome.name}@{direction:g}"
            bearing = _repeated(problem, direction, runs)
        assert bearing is not None
        found[direction] = bearing
    return [found[direction] for direction in asked]


def own_bearing(problem: FlowProblem, run: str) -> Bearing | None:
    """That for which the run of this name was solved, if it is one of this dome in its scene."""
    parts = VARIANT.fullmatch(run)
    if run == problem.dome.name:
        direction = normal(problem.wind.direction)
    elif parts and parts["dome"] == problem.dome.name and parts["direction"] and not parts["alone"]:
        direction = normal(float(parts["direction"]))
    else:
        return None
    return Bearing(direction, direction, False, {}, run)


def uncovered(problem: FlowProblem, directions: Sequence[float]) -> list[float]:
    """Of eight directions 45° apart, those that are not near one of these, nor alike to one.

    Of a plan also its own directions, since an octagon looks the same from all those eight.
    """
    given = dict.fromkeys(directions, "")
    gaps = {
        probe
        for probe in (normal(directions[0] + step) for step in range(0, 360, 45))
        if all(abs((probe - each + 180) % 360 - 180) > 22.5 for each in directions)
        and not _repeated(problem, probe, given)
    }
    return sorted(gaps | _missed_of_plan(problem.dome.form, directions))


def _missed_of_plan(form: Form | None, directions: Sequence[float]) -> set[float]:
    """Those that must be solved for it, and that no given direction resembles."""
    if form is None:
        return set()
    period, mirrors = 360 / form.order, form.mirrors(0)

    def apart(one: float, other: float) -> float:
        gaps = (one - other, one + other) if mirrors else (one - other,)
        return min(abs((gap + period / 2) % period - period / 2) for gap in gaps)

    probes, missed = plan_directions(form.order), set[float]()
    near = 0.499 * apart(*probes[:2])
    for probe in probes:
        if all(apart(probe, each) > near for each in (*directions, *missed)):
            missed.add(probe)
    return missed


def alone_bearings(
    problem: FlowProblem, directions: Sequence[float] | None = None
) -> dict[float, Bearing]:
    """For each direction, the run of the dome alone on the ground; none if it has no scene.

    The directions are by default the listed ones. There is no run either where the ground is so
    rough that it would bury the dome alone.
    """
    if not problem.dome.scene:
        return {}
    name, alone = problem.dome.name, variant(problem, f"{problem.dome.name}@alone")
    try:
        alone.inflow  # noqa: B018
    except InputError:
        return {}
    own, listed = normal(alone.wind.direction), listed_directions(problem)
    asked = listed if directions is None else directions
    return {
        each.direction: replace(
            each, dome=f"{name}@{'' if each.solved == own else f'{each.solved:g}.'}alone"
        )
        for each in bearings(alone, [*listed, *asked])
        if each.direction in asked
    }


def variant(problem: FlowProblem, name: str) -> FlowProblem:
    """The problem of the run called `name`, from that of its dome."""
    parts = VARIANT.fullmatch(name)
    if not parts or not (parts["direction"] or parts["alone"]):
        raise InputError(
            f"{name!r} is not the name of a run", "Write it like hall@45 or hall@alone."
        )
    dome, wind = replace(problem.dome, name=name), problem.wind
    if parts["alone"]:
        # With empty surroundings it gets the scene's mesher, whose own error then cancels.
        keys = problem.record["dome"] | {"surroundings": []} | ({"base": None} if dome.foot else {})
        dome = make_dome(name, keys, problem.file)
    if parts["direction"]:
        wind = wind.model_copy(update={"direction": normal(float(parts["direction"]))})
    elif parts["alone"] and dome.outline is not None:
        wind = wind.model_copy(update={"direction": 0.0})
    return FlowProblem(dome, problem.file, wind)


def _repeated(problem: FlowProblem, direction: float, runs: dict[float, str]) -> Bearing | None:
    bodies = problem.dome.bodies
    for solved, name in runs.items():
        if stand_ins := turn_partners(bodies, solved - direction):
            return Bearing(direction, solved, False, stand_ins, name)
    for solved, name in runs.items():
        if stand_ins := mirror_partners(bodies, (solved + direction) / 2):
            return Bearing(direction, solved, True, stand_ins, name)
    return None
