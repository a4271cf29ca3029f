"""All that the page's scripts know: each family, and the constants of Python's estimate."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from cfdpipe.arrays import Floats
from cfdpipe.atlas import cover, estimate, panels
from cfdpipe.atlas.family import TERRAIN, Axis
from cfdpipe.atlas.patches import TURNS
from cfdpipe.atlas.store import STEPS, Atlas, shipped_atlases
from cfdpipe.codes.registry import DOME_RULES, dome_edition_notes
from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.limits import SPANS
from cfdpipe.loads.compute import AIR_DENSITY
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure import patches, plausibility
from cfdpipe.pressure.places import ALPHA, PATCHES
from cfdpipe.pressure.regions import REGIONS
from cfdpipe.pressure.status import STATUSES
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.report.colours import CpScale
from cfdpipe.report.explorer.shapes import DOME_FILE, Shapes
from cfdpipe.simulation.states import ONE_STATE
from cfdpipe.wind.inflow import resolve_inflow
from cfdpipe.wind.spec import Wind
from cfdpipe.wind.turbulence import MOST_INTENSITY

OPENING_SHARE = 0.6
"""The page opens this far along each of the shape's axes."""
OPENING_Z0 = 0.05
VISCOSITY = Wind().viscosity


def page_data(atlases: Sequence[Atlas], folder: Path) -> dict[str, Any]:
    """The families that the codes cover come first."""
    families = [_family(Shapes(atlas, folder)) for atlas in atlases]
    families.sort(key=lambda family: not any("codes" in entry for entry in family["outlines"]))
    codes = [
        {"title": rules.title, "notes": dome_edition_notes(name)}
        for name, rules in DOME_RULES.items()
    ]
    return {"families": families, "codes": codes, "layout": _layout(), "rules": _rules()}


def _colour_scale(atlas: Atlas) -> CpScale:
    """One for the whole family, so that a colour keeps its meaning while the sliders move."""
    areas = np.broadcast_to(np.array(atlas.about["row_areas"])[:, None], atlas.cp.shape)
    return CpScale.covering((atlas.cp.ravel(), areas.ravel()))


def _layout() -> dict[str, Any]:
    return {
        "drumEdges": panels.DRUM_EDGES,
        "domeEdges": panels.DOME_EDGES,
        "columns": panels.COLUMNS,
        "alpha": ALPHA,
        "regions": REGIONS,
        "turns": TURNS,
    }


def _rules() -> dict[str, Any]:
    fastest = Wind.model_json_schema()["properties"]["speed"]["maximum"]
    return {
        "quantities": QUANTITIES,
        "coverage": estimate.COVERAGE,
        "statuses": STATUSES,
        "tellingShare": estimate.TELLING_SHARE,
        "doubts": estimate.DOUBTS,
        "cautions": estimate.CAUTIONS,
        "codeAreas": patches.CODE_AREAS,
        "largestShare": patches.LARGEST_SHARE,
        "radii": patches.RADII,
        "halvings": patches.HALVINGS,
        "sharp": plausibility.SHARP,
        "lowestOnCrown": plausibility.LOWEST_ON_CROWN,
        "lowestCp": plausibility.LOWEST_CP,
        "highestCp": plausibility.HIGHEST_CP,
        "gustEnergy": plausibility.GUST_ENERGY,
        "mostIntensity": MOST_INTENSITY,
        "roughest": plausibility.ROUGHEST,
        "oneState": ONE_STATE,
        "rounding": cover.ROUNDING,
        "leastReynolds": cover.LEAST_REYNOLDS,
        "similarReynolds": cover.SIMILAR_REYNOLDS,
        "viscosity": VISCOSITY,
        "airDensity": AIR_DENSITY,
        "spans": SPANS,
        "fastest": fastest,
        "domeFile": DOME_FILE,
    }


def _family(shapes: Shapes) -> dict[str, Any]:
    atlas, dome = shapes.atlas, _first_dome(shapes)
    about, family, scale = atlas.about, atlas.family, _colour_scale(atlas)
    stops, shares = shapes.outline_stops | shapes.drum_stops, panels.Panels.of(dome).shares
    in_spans = family.in_spans(type(dome.shape))
    fixed = {key: value for key, value in family.dome.items() if key not in in_spans}
    return {
        **{key: about[key] for key in ("name", "model", "grid", "reynolds")},
        "shipped": atlas in shipped_atlases(),
        "hasGridError": about["grid"] in COARSER,
        "fixedYaml": yaml.safe_dump(fixed, sort_keys=False),
        "fixedRatios": {key: family.dome[key] for key in in_spans if key in family.dome},
        "inSpans": in_spans,
        "anySpan": shapes.any_span,
        "opening": {"span": shapes.span, "z0": OPENING_Z0, "speed": _speed(shapes)},
        "terrain": family.terrain,
        "terrainCaution": estimate.terrain_caution(atlas),
        "squat": estimate.SQUAT.get(dome.shape.name, 0),
        "sliders": [_slider(a, stops[a.name]) for a in family.axes if a.name != TERRAIN],
        "outlineKeys": list(shapes.outline_stops),
        "outlines": shapes.table(),
        "patches": {name: np.flatnonzero(shares[name]) for name in PATCHES},
        "colours": {"cmin": scale.low, "cmax": scale.high, "colorscale": scale.stops()},
        "kriging": {
            key: getattr(atlas.kriging, key)
            for key in ("samples", "lengths", "noise", "inverse", "spacing")
        },
        "runs": [
            {key: run[key] for key in ("status", "uncertainty", "least_cp_error")}
            | {"physical": physical}
            for run, physical in zip(about["runs"], atlas.physical, strict=True)
        ],
        "fields": {name: _packed(getattr(atlas, name), step) for name, step in STEPS.items()},
    }


def _first_dome(shapes: Shapes) -> Dome:
    """The first sample, which shows whether this folder has the atlas's shape."""
    atlas = shapes.atlas
    values = atlas.about["runs"][0]["values"]
    try:
        dome = shapes.dome(values)
        wind = Wind(speed=_speed(shapes), z0=values[TERRAIN] * dome.height)
        cover.find_cover([atlas], dome, resolve_inflow(wind, dome.span, dome.height, shapes.folder))
    except InputError as error:
        raise InputError(
            f"the domes of the atlas {atlas.about['name']} cannot be made here: {error.problem}",
            "Run this in the study that made it, with its shape's files as they were then.",
        ) from None
    return dome


def _speed(shapes: Shapes) -> float:
    """Return the wind speed of the atlas's runs."""
    return float(f"{shapes.atlas.about['reynolds'] * VISCOSITY / shapes.span:.3g}")


def _slider(axis: Axis, stops: list[float]) -> dict[str, Any]:
    shares = np.array([axis.share(value) for value in stops])
    opening = np.abs(shares - OPENING_SHARE).argmin()
    return {
        "key": axis.name,
        "label": axis.label,
        "stops": stops,
        "offset": axis.offset,
        "opening": opening,
    }


def _packed(fields: Floats, step: float) -> dict[str, Any]:
    """Pack fields as the atlas's file does: whole steps, each as its change from the last."""
    counts = np.round(fields / step).reshape(len(fields), -1)
    return {"step": step, "changes": np.diff(counts, prepend=0).astype(int)}
