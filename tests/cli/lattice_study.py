"""The lattice example as a study to edit, with made-up sources of Cp whose loads are known."""

import json
import shutil
from pathlib import Path

import numpy as np
import trimesh
import yaml

from cfdpipe.equation.series import SeriesFit, Term
from cfdpipe.foam.polymesh import Polygons
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.job import read_job
from cfdpipe.loads.summary import summarise
from cfdpipe.pressure.skin import Skin
from cfdpipe.pressure.surface import Surface
from tests.pressure.stored import made_up_summary

EXAMPLE = Path(__file__).parents[2] / "examples/lattice"
CASE = "results/cases/lattice/kOmegaSST/medium"
PLAN, CAP, DRUM = np.pi * 400, np.pi * 10 * (3 * 400 + 100) / 6, np.pi * 400 * 4
# EN 1991-1-4, terrain II, at the apex.
LOG = np.log(14 / 0.05)
Q = (1 + 7 / LOG) * 1.25 * (0.19 * LOG * 25) ** 2 / 2


def make_study(folder, **keys):
    """The example, with a made-up table in which Cp is -1 everywhere."""
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results"))
    header = "rise_ratio,drum_ratio,model,A,B,C,A_uncertainty,B_uncertainty,C_uncertainty,status"
    (folder / "t.csv").write_text(f"{header}\n0.25,0.1,kOmegaSST,-1,-1,-1,0,0,0,oscillating\n")
    file = folder / "loads/lattice.yaml"
    keys = {"cp": "table", "table": "../t.csv"} | keys
    file.write_text(yaml.safe_dump(yaml.safe_load(file.read_text()) | keys))
    return file


def solid(rings=16, sections=64):
    angles = np.linspace(np.arcsin(0.8), 0, rings)
    arc = np.column_stack([25 * np.sin(angles), 25 * np.cos(angles) - 11])
    return trimesh.creation.revolve(np.vstack([[0, 0], [20, 0], [20, 2], arc]), sections=sections)


def make_run(study):
    """A result with Cp = -x / 20, whose drag is the volume / 20 by Gauss's theorem."""
    mesh = solid()
    faces = mesh.faces[mesh.triangles_center[:, 2] > 0]
    skin = Skin(Polygons(mesh.vertices, faces.ravel(), 3 * np.arange(len(faces) + 1)))
    cp, folder = -skin.centres[:, 0] / 20, study / CASE
    Surface(skin.centres, skin.areas, skin.normals, 0 * cp, cp).write(folder / "surface.csv")
    skin.write_vtu(folder / "surface.vtu", cp)
    made = made_up_summary({"grid": "medium"}, status="unconverged")
    (folder / "summary.json").write_text(json.dumps(made))
    series = SeriesFit((Term(1, 1, 0, 0),), (1.0,), 20.0, 0, 1, 0, 0).as_dict()
    sine = dict.fromkeys("ABCDE", 0) | {"F": -1}
    (folder / "fit.json").write_text(
        json.dumps({"coefficients": sine, "rmse": 1, "series": series})
    )


def summary_of(file):
    return summarise(compute_loads(read_job(file)))
