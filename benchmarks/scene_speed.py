"""Time scenes against another checkout: `python -m benchmarks.scene_speed OTHER FOLDER`.

The two solve each scene in turn, on one core, in one wind direction. Both are scored against this
checkout's run on a finer grid. Runs that are in the folder are kept, so it can be taken up again.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from trimesh.convex import convex_hull

from benchmarks.speed_trials import cpu_seconds
from cfdpipe.files.shipped import shipped
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.uncertainty.bars import surface_difference

LONGEST = 7200
GRIDS = ("draft", "coarse")
SOLVE = "import sys, cfdpipe; cfdpipe.run(sys.argv[1], grid=sys.argv[2], folder=sys.argv[3])"
EXAMPLES = {"mosque.yaml": "scenes", "tanks.yaml": "scenes", "scallop.yaml": "shapes"}
EXAMPLES |= {"scallop.stl": "shapes"}
REFERENCES = {"church": "medium", "slab": "fine", "mosque": "fine", "tanks": "fine"}
REFERENCES |= {"scallop": "fine"}
"""The scenes, with the grid that each is scored against."""
CORNER = 6.5
Keys = dict[str, Any]


def on_pier(span: float, rise: float, drum: float, bulge: float, pier: float) -> Keys:
    """Return an onion on a pier through the roof, which is how every checkout can describe it."""
    base = {"width": 1.05 * span, "depth": 1.05 * span, "height": pier}
    sizes = {"span": span, "rise": rise, "drum_height": drum, "bulge": bulge}
    return {"shape": "onion", **sizes, "base": base}


def write_scenes(folder: Path) -> None:
    """Write the scenes' files. `cupola` is the church again, from its north-west cupola."""
    folder.mkdir(parents=True, exist_ok=True)
    for file, example in EXAMPLES.items():
        shutil.copy(shipped(f"examples/{example}/geometries/{file}"), folder)
    square = np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])
    rings = [half * square + [0, 0, z] for half, z in ((9, 0), (9, 12), (3.6, 14))]
    convex_hull(np.vstack(rings)).export(folder / "hall.stl")
    great, small = on_pier(7, 9, 6, 1.3, 14), on_pier(2.5, 3.5, 3, 1.35, 13.5)
    bodies = [("file", "hall.stl", 0, 0), ("dome", "great.yaml", 0, 0)]
    bodies += [("dome", "small.yaml", x, y) for x, y in (CORNER * square[:, :2]).tolist()]

    def seen_from(own: Keys, x: float, y: float) -> Keys:
        others = [body for body in bodies if body[0] == "file" or body[2:] != (x, y)]
        top = own["base"]["height"] + own["drum_height"] + own["rise"]
        wind = {"speed": float(6 * np.log1p(top / 0.3)), "z0": 0.3}
        around = [{kind: file, "at": [a - x, b - y]} for kind, file, a, b in others]
        return own | {"wind": wind, "surroundings": around}

    slab = {"shape": "spherical", "span": 20, "rise": 5, "wind": {"z0": 0.05}}
    slab |= {"surroundings": [{"box": [15, 50, 25], "at": [-37.5, 0]}]}
    scenes = {"great": great, "small": small, "slab": slab, "church": seen_from(great, 0, 0)}
    for name, keys in (scenes | {"cupola": seen_from(small, -CORNER, CORNER)}).items():
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(keys))


def solved(checkout: Path, file: Path, grid: str, home: Path) -> tuple[Result, float]:
    """Return a run of `cfdpipe.run` in a process of its own, and its CPU seconds."""
    timing = home / "seconds.json"
    if not timing.exists():
        shutil.rmtree(home, ignore_errors=True)  # a resumed solve would not be timed whole
        environment, began = os.environ | {"PYTHONPATH": str(checkout.resolve())}, cpu_seconds()
        command = [sys.executable, "-P", "-c", SOLVE, str(file), grid, str(home)]
        subprocess.run(command, env=environment, check=True, timeout=LONGEST)
        timing.write_text(json.dumps(cpu_seconds() - began))
    return read_result(home / grid), json.loads(timing.read_text())


def trials(other: Path, folder: Path, scenes: Sequence[str]) -> Iterator[Keys]:
    def run(name: str, scene: str, grid: str) -> tuple[Result, float]:
        checkout = other if name == "other" else shipped("")
        return solved(checkout, folder / f"{scene}.yaml", grid, folder / name / scene / grid)

    for scene in scenes:
        reference = run("this", scene, REFERENCES[scene])[0]
        for grid in GRIDS:
            for name in ("other", "this"):
                result, seconds = run(name, scene, grid)
                yield _row(scene, grid, name, result, seconds, reference)
                if scene == "church":
                    # Without results for its other domes, a checkout needs a scene for a cupola.
                    own = result.domes.get("neighbour3")
                    cupola = (own, 0.0) if own else run(name, "cupola", grid)
                    yield _row("its cupola", grid, name, *cupola, reference.domes["neighbour3"])


def _row(scene: str, grid: str, name: str, result: Result, seconds: float, finer: Result) -> Keys:
    return {
        "scene": scene,
        "grid": grid,
        "checkout": name,
        "cells": result.summary.cells,
        "iterations": result.summary.iterations,
        "status": result.status,
        "cpu_seconds": round(seconds, 1),
        "error": round(surface_difference(finer, result), 3),
        "reference": f"{finer.summary.provenance.grid}, {finer.status}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scenes", nargs="+", choices=REFERENCES, default=list(REFERENCES))
    args = parser.parse_args()
    write_scenes(args.folder)
    table = pd.DataFrame(trials(args.other, args.folder, args.scenes))
    table.to_csv(args.folder / "scene_speed.csv", index=False)
    print(table.to_string(index=False))


if __name__ == "__main__":
    main()
