"""Cp over a dome from the atlas, with the uncertainty of all that follows from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.atlas.cover import SIMILAR_REYNOLDS, find_cover, reynolds
from cfdpipe.atlas.family import TERRAIN, Values
from cfdpipe.atlas.panels import Panels
from cfdpipe.atlas.patches import PanelPatches
from cfdpipe.atlas.plausibility import extremes_off_edges, shown_panels
from cfdpipe.atlas.store import Atlas
from cfdpipe.atlas.tips import solved_with_a_point
from cfdpipe.equation.sinusoidal import NAMES, coefficient_shares, fit_sinusoidal
from cfdpipe.foam.programs.install import walls_know_z0
from cfdpipe.geometry.dome import Dome
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure.patches import Patch, means, shown_areas
from cfdpipe.pressure.plausibility import ROUGHEST, faults, stagnation_cp
from cfdpipe.pressure.regions import region_masks
from cfdpipe.pressure.status import STATUSES
from cfdpipe.pressure.surface import Surface
from cfdpipe.records.record import FORMAT_VERSION
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.simulation.states import is_slender_and_low
from cfdpipe.uncertainty.steady_limits import slow_wind
from cfdpipe.wind.inflow import Inflow

COVERAGE = 2.0
"""The interpolation's uncertainty, in standard errors."""
TELLING_SHARE = 0.05
"""Runs that did not converge are told of once they carry this much of an estimate."""
DOUBTS = {"oscillating": "kept oscillating", "unconverged": "did NOT converge"}
SQUAT = {"onion": 0.95}
"""By shape, the rise over the greatest width under which the crown's flow changes abruptly."""
CAUTIONS = {
    "squat": "Solve this onion before you design it. Its rise is under {rise} of its width. On "
    "such squat onions the atlas blends two kinds of flow over the crown, so B can be 0.4 off, and "
    "the uplift 26%.",
    "states": "Solve this dome before you design its crown. So slender a dome on so low a drum can "
    "have a second steady state, which the estimate may lack, with up to 1.8 times the "
    "greatest suction.",
    "status": "{share} of this estimate comes from runs that {doubt}.",
    "faults": "Do not design with its extremes: Cp {faults}, which is not physical.",
    "runs": "{share} of this estimate comes from runs whose Cp is not physical.",
    "point": "The atlas was solved with ideal points, not tips: solve the dome for its crown.",
    "reynolds": "The atlas is for Re {own}, and this dome has {asked}: the bars leave that out.",
    "terrain": f"z0 is over H / {1 / ROUGHEST:g}, so the runs' wind near the ground is too fast.",
    "slow_wind": f"z0 is over H / {1 / ROUGHEST:g}, so near the ground {' '.join(slow_wind())}",
    "grid": "The bars leave out the error of the atlas's {grid} grid.",
}
"""The explorer fills in the same sentences."""
ONE_DIRECTION = "This is for a wind along the plan's x axis. Other directions may give more load."


def terrain_caution(atlas: Atlas) -> str:
    """Return the key in CAUTIONS for very rough ground, which depends on the atlas's OpenFOAM."""
    return "slow_wind" if walls_know_z0(atlas.about["versions"].get("openfoam", "")) else "terrain"


@dataclass(frozen=True, eq=False)
class Estimation:
    atlas: Atlas
    values: Values
    dome: Dome
    inflow: Inflow

    @classmethod
    def of(cls, atlases: Sequence[Atlas], dome: Dome, inflow: Inflow) -> "Estimation":
        return cls(*find_cover(atlases, dome, inflow), dome, inflow)

    @cached_property
    def panels(self) -> Panels:
        return Panels.of(self.dome)

    @cached_property
    def cp(self) -> Floats:
        """[row, column], as it is shown: without the panels that overshoot."""
        return self._mixed_cp.ravel()[self._shown]

    @cached_property
    def cp_uncertainty(self) -> Floats:
        return self._mixed_uncertainty.ravel()[self._shown]

    @cached_property
    def surface(self) -> Surface:
        return self.panels.surface.with_cp(self.panels.on_surface(self.cp))

    def cp_at(self, points: Floats) -> Floats:
        return self.panels.at_points(self.cp, points)

    def interpolation_uncertainty(self, misses: Floats) -> Floats:
        """Return the uncertainty of figures, from their leave-one-out errors [sample, ...]."""
        return COVERAGE * self._mix[1] * np.sqrt(self._nearby(misses**2))

    @cached_property
    def status_shares(self) -> dict[str, float]:
        """How much of the estimate comes from runs of each status."""
        runs = self.atlas.about["runs"]
        return {name: self._share_of([run["status"] == name for run in runs]) for name in STATUSES}

    @property
    def status(self) -> str:
        return [name for name, share in self.status_shares.items() if share >= TELLING_SHARE][-1]

    @cached_property
    def summary(self) -> dict[str, Any]:
        shares, about = np.array([self.panels.shares[q] for q in QUANTITIES]), self.atlas.about
        between = self.interpolation_uncertainty(_sums(self.atlas.misses, shares))
        own = np.array([[run["uncertainty"][q] for q in QUANTITIES] for run in about["runs"]])
        extremes, extremes_uncertainty = self._extremes()
        footprint = self.panels.footprint
        return {
            "format_version": FORMAT_VERSION,
            **_named(QUANTITIES, _sums(self.cp, shares)),
            "cp_min": float(self.surface.cp.min()),
            "cp_max": float(self.surface.cp.max()),
            "uncertainty": _named(QUANTITIES, between + self._nearby(own)),
            "interpolation_uncertainty": _named(QUANTITIES, between),
            "extremes": extremes,
            "extremes_uncertainty": extremes_uncertainty,
            "patch_extremes": self._patch_extremes(shown_areas(footprint)),
            "fit": self._fit(),
            "status": self.status,
            "status_shares": self.status_shares,
            "u_ref": self.inflow.u_ref,
            "reynolds": reynolds(self.dome, self.inflow),
            "frontal_area": self.panels.frontal_area,
            "footprint_area": footprint,
            "provenance": {
                "name": self.dome.name,
                "atlas": about["name"],
                "values": self.values,
                "ground_roughness": self.inflow.z0,
                **{key: about[key] for key in ("reynolds", "model", "grid", "method", "versions")},
            },
            "cautions": list(self._cautions()),
        }

    @cached_property
    def _place(self) -> Floats:
        return self.atlas.family.shares(self.values)[None]

    @cached_property
    def _nearness(self) -> Floats:
        return self.atlas.kriging.nearness(self._place)[0]

    @cached_property
    def _mix(self) -> tuple[Floats, float]:
        """The samples' weights, and the error that kriging expects here."""
        weights, error = self.atlas.kriging.weights(self._place)
        return weights[0], float(error[0])

    @cached_property
    def _mixed_cp(self) -> Floats:
        return np.tensordot(self._mix[0], self.atlas.cp, 1)

    @cached_property
    def _mixed_uncertainty(self) -> Floats:
        return self._uncertainty_of_cp(self.atlas.misses, self.atlas.grid_error)

    @property
    def _stagnation(self) -> float:
        return stagnation_cp(self.values[TERRAIN])

    @cached_property
    def _shown(self) -> Ints:
        edges = self.panels.outline_in_spans
        return shown_panels(self._mixed_cp, self._mixed_uncertainty, edges, self._stagnation)

    def _share_of(self, chosen: list[bool]) -> float:
        return float(np.average(chosen, weights=np.abs(self._mix[0])))

    def _nearby(self, by_sample: Floats) -> Floats:
        return np.tensordot(self._nearness, by_sample, 1)

    def _uncertainty_of_cp(self, misses: Floats, grid_error: Floats) -> Floats:
        least = np.array([run["least_cp_error"] for run in self.atlas.about["runs"]])
        numerical = self._nearby(np.abs(grid_error)) + self._nearby(least)
        return self.interpolation_uncertainty(misses) + numerical

    def _patch_extremes(self, areas: Sequence[float]) -> list[dict[str, Any]]:
        fields = [f.reshape(len(f), -1) for f in (self.atlas.misses, self.atlas.grid_error)]

        def bar(patch: Patch) -> float:
            shown = Patch(self._shown.ravel()[patch.faces], patch.shares)
            return float(self._uncertainty_of_cp(*map(shown.mean, fields)))

        search = PanelPatches(self.panels)
        return [
            {
                "area": area,
                "extremes": means(patches := search.extreme(self.cp, area), self.cp.ravel()),
                "uncertainty": {
                    region: {end: bar(patch) for end, patch in ends.items()}
                    for region, ends in patches.items()
                },
            }
            for area in areas
        ]

    def _extremes(self) -> tuple[dict[str, Any], dict[str, Any]]:
        cp, outline = self.surface.cp, self.panels.outline
        masks = region_masks(self.surface.centres, outline.drum_height, self.panels.width)
        faces = {
            region: {"max": inside[cp[inside].argmax()], "min": inside[cp[inside].argmin()]}
            for region, inside in ((name, np.flatnonzero(mask)) for name, mask in masks.items())
        }
        values, errors = (
            {r: {end: float(field[i]) for end, i in ends.items()} for r, ends in faces.items()}
            for field in (cp, self.panels.on_surface(self.cp_uncertainty))
        )
        return values, errors

    def _fit(self) -> dict[str, Any]:
        shares = self.panels.folded(coefficient_shares(self.surface))
        between = self.interpolation_uncertainty(_sums(self.atlas.misses, shares))
        numerical = self._nearby(np.abs(_sums(self.atlas.grid_error, shares)))
        fit = fit_sinusoidal(self.surface).as_dict()
        return fit | {"uncertainty": _named(NAMES, between + numerical)}

    def _cautions(self) -> Iterator[str]:
        about, asked = self.atlas.about, reynolds(self.dome, self.inflow)
        squat = SQUAT.get(self.dome.shape.name, 0)
        if round(self.dome.rise / self.panels.width, 6) < squat:
            yield CAUTIONS["squat"].format(rise=squat)
        if is_slender_and_low(self.dome, self.inflow.z0):
            yield CAUTIONS["states"]
        for status, doubt in DOUBTS.items():
            if (share := self.status_shares[status]) >= TELLING_SHARE:
                yield CAUTIONS["status"].format(share=f"{share:.0%}", doubt=doubt)
        judged = extremes_off_edges(self.cp, self.panels.outline_in_spans)
        if found := faults(judged, self._stagnation):
            yield CAUTIONS["faults"].format(faults=found)
        if (share := self._share_of([not each for each in self.atlas.physical])) >= TELLING_SHARE:
            yield CAUTIONS["runs"].format(share=f"{share:.0%}")
        if solved_with_a_point(self.atlas, self.dome):
            yield CAUTIONS["point"]
        if not 1 / SIMILAR_REYNOLDS <= asked / about["reynolds"] <= SIMILAR_REYNOLDS:
            yield CAUTIONS["reynolds"].format(own=f"{about['reynolds']:.2g}", asked=f"{asked:.2g}")
        if self.values[TERRAIN] > ROUGHEST:
            yield CAUTIONS[terrain_caution(self.atlas)]
        if self.dome.form:
            yield ONE_DIRECTION
        if about["grid"] not in COARSER:
            yield CAUTIONS["grid"].format(grid=about["grid"])


def _sums(fields: Floats, shares: Floats) -> Floats:
    """[..., figure] from fields [..., row, column] and shares [figure, row, column]."""
    return np.tensordot(fields, shares, ([-2, -1], [1, 2]))


def _named(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))
