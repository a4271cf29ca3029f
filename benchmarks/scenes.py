"""Mesh, and solve, seeded random scenes: `python -m benchmarks.scenes mesh|solve COUNT`."""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import yaml
from trimesh.creation import cylinder

from benchmarks import common
from cfdpipe.errors import CfdpipeError, InputError
from cfdpipe.geometry.scene.assembly import base_body
from cfdpipe.geometry.scene.bodies import Roofed
from cfdpipe.geometry.scene.placement import embedded
from cfdpipe.geometry.scene.spec import Base
from cfdpipe.mesh.grids import GRIDS
from cfdpipe.simulation.problem import FlowProblem

SHAPES = ("spherical", "onion", "spherical", "conical", "pointed", "ellipsoid")
SHOWN = ("cells", "max_non_orthogonality", "max_skewness", "layer_coverage")


def random_scene(seed: int, folder: Path) -> FlowProblem:
    """A dome of 2 to 60 m, on a base more often than not, with up to three neighbours.

    Most bases have a pitched roof, and the wider ones up to four cupolas. Its files go into
    `folder`. A draw in which a body cuts the dome, or is hidden, is made again.
    """
    random = np.random.default_rng(seed)
    while True:
        try:
            return common.problem_of(_keys(random, folder))
        except InputError as error:
            if "cuts" not in error.problem and "hidden" not in error.problem:
                raise


def _keys(random: np.random.Generator, folder: Path) -> dict[str, Any]:
    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def dome(span: float) -> dict[str, Any]:
        shape = SHAPES[random.integers(len(SHAPES))]
        rise = between(*{"pointed": (0.5, 1.5), "onion": (0.7, 2)}.get(shape, (0.12, 0.7)))
        drum = between(0.05, 1) * (random.random() < 0.7)
        return {"shape": shape, "span": span, "rise": span * rise, "drum_height": span * drum}

    span, neighbours = between(2, 60), list[dict[str, Any]]()
    keys = dome(span) | {"wind": {"direction": random.uniform(0, 360) * (random.random() < 0.7)}}
    if on_base := random.random() < 0.75:
        least = 2.2 if (has_cupolas := random.random() < 0.6) else 1.02
        sides = {key: span * between(least, 3) for key in ("width", "depth")}
        base: dict[str, Any] = sides | {"height": span * between(0.15, 2)}
        keys["base"] = base
        if roof := (None, "hipped", "hipped", "gabled")[random.integers(4)]:
            base |= {"roof": roof, "pitch": between(10, 45)}
            keys["drum_height"] += span / 2 * np.tan(np.radians(base["pitch"]))
        if has_cupolas:
            cupola = dome(span * between(0.25, 0.45))
            cupola["drum_height"] += cupola["span"]  # which clears the steepest roof
            (file := folder / "cupola.yaml").write_text(yaml.safe_dump(cupola))
            places = list(_corners(Base.model_validate(base), cupola["span"]))
            count = (1, 2, 4, 4)[random.integers(4)]
            neighbours += [{"dome": str(file), "at": at} for at in places[:count]]
    for number in range(random.integers(not on_base, 4)):
        distance, angle = span * between(1, 5), random.uniform(0, 2 * np.pi)
        body: dict[str, Any] = {"at": [distance * np.cos(angle), distance * np.sin(angle)]}
        if (kind := random.random()) < 0.4:
            (file := folder / f"{number}.yaml").write_text(
                yaml.safe_dump(dome(span * between(0.5, 1.5)))
            )
            body["dome"] = str(file)
        elif kind < 0.85:
            body |= {"box": [span * between(0.3, 2) for _ in "xyz"], "turn": random.uniform(0, 90)}
        else:
            ends = [[0, 0, 0], [0, 0, span * between(0.5, 3)]]
            cylinder(span * between(0.1, 0.4), segment=ends, sections=8).export(
                folder / f"{number}.stl"
            )
            body["file"] = str(folder / f"{number}.stl")
        neighbours.append(body)
    return json.loads(json.dumps(keys | {"surroundings": neighbours}))  # without NumPy's numbers


def _corners(base: Base, span: float) -> Iterator[list[float]]:
    """Yield the foot of a cupola in each corner of a roof."""
    body = base_body(base, "base", "the base")
    for sides in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        at = (np.array([base.width, base.depth]) / 2 - 0.8 * span) * sides
        floor = shapely.Point(at).buffer(span / 2)
        yield [
            *at,
            embedded(body.lowest_under(floor), floor) if isinstance(body, Roofed) else base.height,
        ]


def trial(seed: int, solving: bool, grid: str) -> dict[str, Any]:
    outcome: dict[str, Any] = {"seed": seed}
    with tempfile.TemporaryDirectory() as name:
        problem = random_scene(seed, folder := Path(name))
        outcome["bodies"] = len(problem.dome.scene)
        try:
            quality = common.mesh(problem, GRIDS[grid], folder)
            outcome |= {key: round(quality[key], 3) for key in SHOWN}
            if solving:
                summary = common.solve(problem, "kOmegaSST", folder)
                outcome |= {key: summary[key] for key in ("status", "iterations", "retried")}
        except CfdpipeError as error:
            outcome |= {"failed": str(error), "dome": problem.record["dome"]}
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage", choices=("mesh", "solve"))
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--grid", choices=GRIDS, default="coarse")
    args = parser.parse_args()
    seeds = range(args.first, args.first + args.count)
    return common.tally((trial(seed, args.stage == "solve", args.grid) for seed in seeds), "scenes")


if __name__ == "__main__":
    raise SystemExit(main())
