"""The figures of a loads job as plain data: loads.json."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.loads.cases import MEASURES, LoadCase, Loads, NodalLoads, governing, load_cases
from cfdpipe.loads.cladding.estimate import Cladding
from cfdpipe.loads.compass import converted
from cfdpipe.loads.cuts import Cut
from cfdpipe.loads.sources.patterns import Source


def summarise(loads: Loads) -> dict[str, Any]:
    dome, first, spec = loads.dome, loads.sets[0], loads.job.spec
    return {
        "format_version": 1,
        "name": loads.job.file.stem,
        "project": spec.project,
        "dome": {"name": dome.name, "span": dome.span, "height": dome.height, "foot": dome.foot}
        | {"drum_height": dome.drum_height},
        "site": spec.site.model_dump(exclude_none=True),
        "velocity_pressure": asdict(loads.velocity),
        **asdict(loads.design),
        "directions": loads.directions,
        "wind_from": [converted(direction, spec.north) for direction in loads.directions],
        "north": spec.north,
        "source": first.name,
        "title": first.title,
        "status": loads.status,
        "includes_drum": first.covers_drum and dome.drum_height > 0,
        "sets": [_set(source, loads) for source in loads.sets],
        "cases": [_case(case) for case in loads.cases],
        "governing": _governing(loads, loads.foot),
        "eave": _cut(loads, loads.eave),
        "cuts": [_cut(loads, cut) for cut in loads.cuts],
        "openings": _openings(loads),
        "cladding": _cladding(loads.cladding) if loads.cladding else None,
        "comparison": [_comparison(other, loads) for other in loads.compared],
        "drum_comparison": [_body(body, loads) for body in loads.bodies],
        "structure": _structure(loads.nodal) if loads.nodal else None,
        "notes": (*loads.warnings, *loads.notes),
        "warnings": loads.warnings,
        "caution_details": [warning.as_dict() for warning in loads.warnings],
    }


def _set(source: Source, loads: Loads) -> dict[str, Any]:
    return {
        "set": source.label,
        "source": source.name,
        "title": source.title,
        "status": source.status,
        "wall": source.wall and source.wall.name,
        "includes_drum": source.covers_drum and loads.dome.drum_height > 0,
    }


def _case(case: LoadCase) -> dict[str, Any]:
    return {
        "name": case.name,
        "set": case.source.label,
        "cp_case": case.field.name,
        "direction": case.field.direction,
        "cpi": case.cpi,
        "openings": case.openings or None,
        "pressure_min": float(case.pressure.min()),
        "pressure_max": float(case.pressure.max()),
        **_resultants(case),
    }


def _resultants(case: LoadCase) -> dict[str, Any]:
    return case.stated.summary() | {
        "roof_shear": case.roof_shear,
        "drum_shear": float(case.drum.force[0]),
        "fittings_shear": float(case.fittings.force[0]),
        "neglects_roof_shear": case.neglects_roof_shear,
    }


def _governing(loads: Loads, cut: Cut) -> dict[str, Any]:
    found = {}
    for measure, size in MEASURES.items():
        case = governing(loads.cases, measure, cut)
        found[measure] = {
            "case": case.name,
            "source": case.source.name,
            "title": case.source.title,
            "value": size(cut.resultants[case.name]),
        }
    return found


def _cut(loads: Loads, cut: Cut) -> dict[str, Any]:
    return {
        "z": cut.z,
        "cases": [{"name": name, **each.summary()} for name, each in cut.resultants.items()],
        "governing": _governing(loads, cut),
    }


def _openings(loads: Loads) -> dict[str, Any] | None:
    if (openings := loads.openings) is None:
        return None
    return {
        "names": openings.names,
        "points": openings.points.tolist(),
        "areas": openings.areas.tolist(),
        "leakage": openings.leakage,
        "balances": [
            {
                "set": each.source.label,
                "cp_case": each.field.case,
                "direction": each.direction,
                "cp": each.cp.tolist(),
                "cpi": each.cpi,
            }
            for each in loads.balances
        ],
    }


def _cladding(cladding: Cladding) -> dict[str, Any]:
    def extreme(end: np.ufunc, peaks: Floats) -> float | None:
        return None if np.isnan(peaks).all() else float(end.reduce(peaks))

    return {
        "basis": "a quasi-steady estimate",
        "area": cladding.area,
        "peak_q": cladding.q,
        "internal_pressure": cladding.inside,
        "zones": {
            zone: {
                "area": float(cladding.areas[inside].sum()),
                "p_max": extreme(np.fmax, cladding.peaks[0, inside]),
                "p_min": extreme(np.fmin, cladding.peaks[1, inside]),
            }
            for zone, inside in cladding.by_zone()
        },
    }


def _comparison(source: Source, loads: Loads) -> dict[str, Any]:
    return {
        "source": source.name,
        "title": source.title,
        "status": source.status,
        "reason": source.reason,
        "cases": [
            {"cp_case": case.field.name, "cpi": case.cpi, **case.dome.summary()}
            for case in load_cases([source], loads.design, loads.dome)
        ],
    }


def _body(body: Source, loads: Loads) -> dict[str, Any]:
    assert body.wall is not None  # that makes it a body
    return {
        "wall": body.wall.name,
        "title": body.title,
        "drum_drag": body.wall.drag,
        "cases": [
            {"cp_case": case.field.name, **_resultants(case)}
            for case in load_cases([body], loads.design.external, loads.dome)
        ],
    }


def _structure(nodal: NodalLoads) -> dict[str, Any]:
    return {
        "nodes": len(nodal.structure.clad),
        "panels": sum(map(len, nodal.structure.panels)),
        "panels_found": nodal.structure.panels_found,
        "top_nodes": nodal.top_nodes,
        "coverage": nodal.tributary.coverage,
        "includes_drum": nodal.tributary.on_drum,
        "unit": nodal.unit,
        "up": nodal.placement.up,
        "turn": nodal.placement.turn,
        "force_unit": nodal.force_unit,
        "cases": [
            {
                "name": case.name,
                "direction": case.direction,
                "force": case.resultant.force.tolist(),
                "moment": case.resultant.moment.tolist(),
                "integrated_force": case.integrated.force.tolist(),
                "integrated_moment": case.integrated.moment.tolist(),
                "mismatch": case.mismatch,
            }
            for case in nodal.cases
        ],
    }
