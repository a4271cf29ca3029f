"""The figures of a loads job as plain data: loads.json."""

from dataclasses import asdict
from typing import Any

from cfdpipe.loads.cases import MEASURES, LoadCase, Loads, NodalLoads, governing, load_cases
from cfdpipe.loads.compass import converted
from cfdpipe.loads.sources.patterns import Source
from cfdpipe.pressure.status import STATUSES


def summarise(loads: Loads) -> dict[str, Any]:
    dome, first, spec = loads.dome, loads.sets[0], loads.job.spec
    statuses = [source.status for source in loads.sets if source.status]
    return {
        "format_version": 1,
        "name": loads.job.file.stem,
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
        "status": max(statuses, key=STATUSES.index, default=None),
        "includes_drum": first.covers_drum and dome.drum_height > 0,
        "sets": [_set(source, loads) for source in loads.sets],
        "cases": [_case(case) for case in loads.cases],
        "governing": {measure: _governing(loads, measure) for measure in MEASURES},
        "comparison": [_comparison(other, loads) for other in loads.compared],
        "drum_comparison": [_body(body, loads) for body in loads.bodies],
        "structure": _structure(loads.nodal) if loads.nodal else None,
        "notes": (*loads.warnings, *loads.notes),
        "warnings": loads.warnings,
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
        "pressure_min": float(case.pressure.min()),
        "pressure_max": float(case.pressure.max()),
        **_resultants(case),
    }


def _resultants(case: LoadCase) -> dict[str, Any]:
    return case.stated.summary() | {
        "roof_shear": float(case.dome.force[0]),
        "drum_shear": float(case.drum.force[0]),
        "neglects_roof_shear": case.neglects_roof_shear,
    }


def _governing(loads: Loads, measure: str) -> dict[str, Any]:
    case = governing(loads.cases, measure)
    value = MEASURES[measure](case.whole)
    return {
        "case": case.name,
        "source": case.source.name,
        "title": case.source.title,
        "value": value,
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
        "coverage": nodal.tributary.coverage,
        "includes_drum": nodal.tributary.on_drum,
        "unit": nodal.unit,
        "up": nodal.placement.up,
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
