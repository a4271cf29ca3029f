"""A family's outline, and the design codes' meridians, at every stop of its sliders."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import TERRAIN, Values
from cfdpipe.atlas.panels import DRUM_ROWS, Panels
from cfdpipe.atlas.store import Atlas
from cfdpipe.atlas.tips import solved_with_a_point
from cfdpipe.codes.cap import Cap, spherical_cap
from cfdpipe.codes.registry import DOME_RULES
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.geometry.dome import Dome, make_dome
from cfdpipe.report.explorer.steps import Stops, stops
from cfdpipe.simulation.states import has_narrow_tip

DRUM = "drum_height"
DOME_FILE = "dome.yaml"
MOST_OUTLINES, MOST_DRUMS = 400, 21
PROBES = 4
"""How many of the samples are tried to see what the outline depends on."""


@dataclass(frozen=True, eq=False)
class Shapes:
    atlas: Atlas
    folder: Path
    """Where a user's own shape, and any file that it names, is found."""

    @property
    def span(self) -> float:
        """Of the atlas's runs."""
        return self.atlas.about["first_dome"]["keys"]["span"]

    def dome(self, values: Mapping[str, float], span: float | None = None) -> Dome:
        file = self.folder / DOME_FILE
        return make_dome("dome", self.atlas.family.keys(values, span or self.span, file), file)

    @cached_property
    def any_span(self) -> bool:
        """False if a key is a length in m, so that at another span the outline is another."""
        return all(self._alike(values, values, self.span / 2) for values in self._probes)

    @cached_property
    def outline_stops(self) -> Stops:
        """Of the keys that shape the dome above its eave."""
        left_out = {TERRAIN, *self.drum_stops}
        return stops([a for a in self.atlas.family.axes if a.name not in left_out], MOST_OUTLINES)

    @cached_property
    def drum_stops(self) -> Stops:
        """Empty if the drum is fixed, or if it changes the dome above it."""
        axes = [axis for axis in self.atlas.family.axes if axis.name == DRUM]
        ends = [{DRUM: end} for axis in axes for end in (axis.low, axis.high)]
        apart = all(self._alike(values, values | end) for values in self._probes for end in ends)
        return stops(axes if apart else [], MOST_DRUMS)

    def table(self) -> list[dict[str, Any]]:
        """An entry for each combination of `outline_stops`, the last key changing fastest."""
        names, drum = self.outline_stops, {name: max(at) for name, at in self.drum_stops.items()}
        combinations = (dict(zip(names, row, strict=True)) for row in product(*names.values()))
        return [self._entry(values | drum) for values in combinations]

    @property
    def _probes(self) -> list[Values]:
        return [run["values"] for run in self.atlas.about["runs"][:PROBES]]

    def _alike(self, values: Values, others: Values, other_span: float | None = None) -> bool:
        try:
            pair = [Panels.of(self.dome(values)), Panels.of(self.dome(others, other_span))]
        except InputError:
            return False
        first, second = (_above_eave(panels, panels.edges) for panels in pair)
        return bool(np.allclose(first, second, rtol=0, atol=1e-6))

    def _entry(self, values: Values) -> dict[str, Any]:
        """In spans, with heights from the eave. `codes` has an entry for each stop of the drum."""
        try:
            panels = Panels.of(dome := self.dome(values))
        except InputError as error:
            return {"refusal": error.problem}
        outline = panels.outline
        span, drum = outline.span, outline.drum_height / outline.span
        entry = {
            "edges": _above_eave(panels, panels.edges).round(8),
            "middles": _above_eave(panels, panels.middles).round(7),
            "rise": round(outline.height / span - drum, 10),
            "width": round(outline.width / span, 10),
            "frontalArea": round(outline.frontal_area / span**2 - drum, 10),
            "hasNarrowTip": has_narrow_tip(dome),
            "solvedWithAPoint": solved_with_a_point(self.atlas, dome),
        }
        try:
            rise = round(spherical_cap(outline).rise_ratio, 10)
        except OutOfRangeError:
            return entry
        return entry | {"codes": [_codes(Cap(rise, d)) for d in self.drum_stops.get(DRUM, [drum])]}


def _above_eave(panels: Panels, stations: Floats) -> Floats:
    outline = panels.outline
    return (outline.at(stations[DRUM_ROWS:]) - [0, outline.drum_height]) / outline.span


@lru_cache(maxsize=4096)
def _codes(cap: Cap) -> list[Any]:
    """For each code, its cases as (name, alpha, Cp), or else why it does not cover the dome."""
    found: list[Any] = []
    for rules in DOME_RULES.values():
        try:
            patterns = rules.patterns(cap)[: rules.drawn]
            found.append([(p.case, p.alpha.round(2), p.cp.round(3)) for p in patterns])
        except OutOfRangeError as error:
            found.append(error.problem)
    return found
