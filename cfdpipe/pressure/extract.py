"""Write the files of a result from a solved case."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.output import write_csv
from cfdpipe.foam.case import Case
from cfdpipe.foam.models import MODELS
from cfdpipe.foam.polymesh import read_field
from cfdpipe.foam.solution import Solution
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.bodies import extract_bodies
from cfdpipe.pressure.fluctuations import Fluctuations
from cfdpipe.pressure.places import ALPHA, PATCHES, meridian_points, patch_points
from cfdpipe.pressure.plausibility import shown_faces, stagnation_on
from cfdpipe.pressure.regions import extremes_of_run
from cfdpipe.pressure.skin import Skin
from cfdpipe.pressure.surface import RibbedSurface, Surface

EARLIEST_ALPHA = 60


@dataclass(frozen=True, eq=False)
class Extraction:
    surface: Surface
    figures: dict[str, Any]
    """The part of summary.json that comes from the solution."""


class Gauge:
    """The dome's whole skin, and each face's share in A, B, C and the forces."""

    def __init__(self, dome: Dome, case: Case, skin: Skin | None = None) -> None:
        """`skin` is that of a dome other than the mesh's own, with any mirrored faces."""
        self.dome, self.exposure = dome, Exposure.of(dome, case.inflow.wind.direction)
        self.halves = 2 if not skin and "symmetry" in case.mesh.patches else 1
        self.skin = skin = skin or Skin.from_wall(case.mesh.patch("dome"), self.halves == 2)
        self.footprint = dome.footprint
        self.shares = {name: _patch_weights(skin, self.exposure, name) for name in PATCHES}
        self.shares["drag"] = -skin.areas * skin.normals[:, 0] / self.exposure.frontal_area
        self.shares["uplift"] = -skin.areas * skin.normals[:, 2] / self.footprint
        if MODELS[case.model].unsteady:
            self.shares["side"] = -skin.areas * skin.normals[:, 1] / self.exposure.frontal_area

    @property
    def on_mesh(self) -> Floats:
        """The shares [coefficient, face] of the mesh's own faces, with their mirror images'."""
        return np.array([row.reshape(self.halves, -1).sum(axis=0) for row in self.shares.values()])


def extract(gauge: Gauge, case: Case, solution: Solution, folder: Path) -> Extraction:
    """Write surface.csv, surface.vtu, meridian.csv and history.csv."""
    dome, exposure, skin, halves = gauge.dome, gauge.exposure, gauge.skin, gauge.halves
    cp = np.tile(solution.mean_cp, halves)
    h = (skin.centres[:, 2] - dome.foot) / dome.height
    surface = Surface(skin.centres, skin.areas, skin.normals, h, cp)
    if dome.form:
        ribs = tuple(plan.order for plan in dome.form.plans if plan.order)
        surface = RibbedSurface(**vars(surface), ribs=ribs)
    fluctuations = solution.sampled and Fluctuations(case, solution.sampled)
    more = fluctuations.columns(len(cp)) if fluctuations else {}
    surface.write(folder / "surface.csv", **more)
    known = {name: values for name, values in more.items() if not np.isnan(values).all()}
    skin.write_vtu(folder / "surface.vtu", cp, **known)
    points = meridian_points(exposure.section)
    on_meridian = skin.sampler(points)
    stagnation = stagnation_on(surface, case.inflow.z0, case.inflow.wind.turbulence_intensity)
    shown = shown_faces(skin, cp, stagnation)
    meridian = {name: on_meridian(own[shown]) for name, own in ({"cp": cp} | more).items()}
    write_csv(folder / "meridian.csv", {"alpha": ALPHA} | meridian, digits=5)

    figures: dict[str, Any] = {
        **{name: float(cp @ shares) for name, shares in gauge.shares.items()},
        "cp_min": float(cp.min()),
        "cp_max": float(cp[shown].max()),
        "extremes": extremes_of_run(surface.with_cp(cp[shown]), dome.eave),
        "eave_height": dome.eave,
        "separation": None,
        "spread": None,
        "remaining_error": None,
        "u_ref": case.inflow.u_ref,
        "p_ref": 0.0,
        "reynolds": case.inflow.u_ref * dome.span / case.inflow.wind.viscosity,
        "frontal_area": exposure.frontal_area,
        "footprint_area": gauge.footprint,
        "y_plus": solution.shear.y_plus_range() if solution.shear else None,
        "tip_radius": dome.meridian.tip_radius if dome.meridian else None,
        "openfoam_forces": None,
    }
    if fluctuations:
        figures["unsteady"] = unsteady = fluctuations.of_dome(gauge.shares, folder)
        spread = {name: own["rms"] for name, own in unsteady["coefficients"].items()}
        figures["spread"] = spread | {"cp": float(more["cp_rms"].max())}
    else:
        figures["spread"] = _write_history(folder / "history.csv", gauge, solution)
    if shear := solution.shear:
        friction = np.tile(shear.stress[:, 0], halves) @ skin.areas / case.dynamic_pressure
        figures["friction_drag"] = float(friction / exposure.frontal_area)
    if solution.sliding is not None:
        # On the centre plane the mirror image's speeds are the same.
        figures["separation"] = separation(points, on_meridian(np.tile(solution.sliding.T, halves)))
    if solution.remaining is not None:
        figures["remaining_error"] = dict(
            zip(("rms", *gauge.shares), solution.remaining, strict=True)
        )
    if solution.force is not None:
        drag, _, uplift = halves * solution.force
        figures["openfoam_forces"] = {
            "drag": drag / exposure.frontal_area,
            "uplift": uplift / gauge.footprint,
        }
    if dome.form:
        figures |= {
            "plan": dome.plan_text,
            "side": float(surface.force()[1] / exposure.frontal_area),
        }
    if dome.scene:
        figures |= {"side": float(surface.force()[1] / exposure.frontal_area), "foot": dome.foot}
    if dome.scene and solution.others is not None:
        direction = case.inflow.wind.direction
        figures["bodies"] = extract_bodies(
            dome.scene, direction, case.mesh, solution.others, folder
        )
    return Extraction(surface, figures)


def separation(meridian: Floats, sliding: Floats) -> float | None:
    """alpha where the air at the wall, having run over the dome, first runs back.

    `sliding` is its velocity [(u, v, w), alpha]. A bubble that closes again counts too, but not
    one behind the windward eave.
    """
    onward = (np.gradient(meridian, axis=0) * sliding.T).sum(axis=1)
    turning = np.flatnonzero((onward[:-1] > 0) & (onward[1:] <= 0) & (ALPHA[:-1] >= EARLIEST_ALPHA))
    if not len(turning):
        return None
    at = turning[0]
    return float(ALPHA[at] + onward[at] / (onward[at] - onward[at + 1]))


def centre_plane(case: Case, solution: Solution) -> dict[str, Floats]:
    """The last iteration's cells on y = 0: speeds over U_ref, Cp, and k over U_ref²."""
    mesh, faces = case.mesh, case.mesh.faces
    y = faces.points[faces.vertices, 1]
    touching = np.minimum.reduceat(y, faces.starts[:-1]) <= 1e-9 * y.max()
    touching &= np.maximum.reduceat(y, faces.starts[:-1]) > 1e-9 * y.max()
    cells = mesh.owner[mesh.patches.get("symmetry", touching)]
    cells = np.unique(cells)
    velocity = read_field(solution.fields / "U")[cells] / case.inflow.u_ref
    plane = {
        "x": mesh.centres[cells, 0],
        "z": mesh.centres[cells, 2],
        "u": velocity[:, 0],
        "w": velocity[:, 2],
        "cp": read_field(solution.fields / "p")[cells] / case.dynamic_pressure,
    }
    if (solution.fields / "k").exists():
        plane["k"] = read_field(solution.fields / "k")[cells] / case.inflow.u_ref**2
    return plane


def _patch_weights(skin: Skin, exposure: Exposure, name: str) -> Floats:
    points, areas = patch_points(exposure.section, name)
    return skin.sampler(points).mean(areas, len(skin.areas))


def _write_history(path: Path, gauge: Gauge, solution: Solution) -> dict[str, float]:
    """Returns the spread of the iterations that the verdict rests on."""
    history = dict(zip(gauge.shares, gauge.on_mesh @ solution.cp.T, strict=True))
    moved = np.append(np.nan, np.abs(np.diff(solution.cp, axis=0)).max(axis=1))
    residuals = {
        f"residual_{name}": [values.get(iteration) for iteration in solution.iterations]
        for name, values in solution.residuals.items()
    }
    write_csv(path, {"iteration": solution.iterations, **history, "change": moved, **residuals}, 5)
    window = solution.verdict.window
    spread = {name: float(series[-window:].std()) for name, series in history.items()}
    return spread | {"cp": float(solution.window.std(axis=0).max())}
