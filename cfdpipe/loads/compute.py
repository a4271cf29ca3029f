"""Compute the load cases of a loads file."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cfdpipe.atlas.tips import without_tip
from cfdpipe.codes.published import DEFAULT_MODEL
from cfdpipe.codes.registry import DESIGN_CODES, dome_code, dome_edition_notes
from cfdpipe.codes.velocity.en1991 import RIGID_NOTE
from cfdpipe.codes.velocity.pressure import velocity_pressure
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.files.text import in_file
from cfdpipe.files.units import SYSTEMS
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.shape import scene_key
from cfdpipe.loads.cases import Loads, cut_at, load_cases, opening_cases, without_repeats
from cfdpipe.loads.checks.choices import design_warnings
from cfdpipe.loads.checks.cladding import cladding_warnings
from cfdpipe.loads.checks.code import by_angle_warnings, code_warnings, group_warnings
from cfdpipe.loads.checks.finial import fitting_warnings
from cfdpipe.loads.checks.openings import opening_warnings
from cfdpipe.loads.checks.plan import plan_warnings
from cfdpipe.loads.checks.scene import scene_warnings
from cfdpipe.loads.checks.shortfall import Yardstick
from cfdpipe.loads.checks.structure import bare_drum_warnings, structure_warnings
from cfdpipe.loads.checks.terrain import site_roughness, terrain_warnings, unknown_terrain_warnings
from cfdpipe.loads.cladding.estimate import estimate_cladding, peak_pressure
from cfdpipe.loads.cuts import check_cuts
from cfdpipe.loads.design import make_design
from cfdpipe.loads.fittings import fittings_of
from cfdpipe.loads.formats.csv.read import read_csv_structure
from cfdpipe.loads.formats.read import read_mesh_structure
from cfdpipe.loads.job import Job
from cfdpipe.loads.openings import Openings
from cfdpipe.loads.sources import patterns
from cfdpipe.loads.sources.drum import CodeDrum, code_drum, drum_walls, with_drum
from cfdpipe.loads.sources.patterns import Source
from cfdpipe.loads.sources.run import Runs, open_runs, shell_around
from cfdpipe.loads.spec import GIVEN, StructureFiles
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.nodal import nodal_loads
from cfdpipe.loads.structure.shell import Shell
from cfdpipe.uncertainty.caution import concerning, merged
from cfdpipe.wind.inflow import ROUGHNESS_PER_SPAN

AIR_DENSITY = 1.25
"""In kg/m³; only to tell the order of the Reynolds number from q."""
SCOPE = (
    "These are mean coefficients with a code's gust factor, for the main structure. They are not "
    "cladding peaks, and they carry no load factor.",
    "No case holds the fluctuating side force from gusts and vortex shedding. The side force "
    "here is only the mean, which is 0 on a symmetric body.",
)
COVERED = (
    "A roof, a wall or the ground covers a part of the drum. That part gets no wind load, from "
    "outside or from inside."
)


def compute_loads(job: Job, cautions: Sequence[str] = ()) -> Loads:
    """Work out a job's loads. `cautions` are warnings about its runs that only its study knows."""
    with in_file(job.file):
        return _compute(job, cautions)


def _compute(job: Job, cautions: Sequence[str]) -> Loads:
    spec, dome = job.spec, job.dome
    check_cuts(spec.cuts, dome)
    velocity = velocity_pressure(spec.site, dome.top)
    design = make_design(velocity, spec.gust_factor, spec.internal_pressure)
    design = replace(design, fittings=tuple(fittings_of(dome, spec.site, design.gust_factor)))
    directions = tuple(bearing.direction for bearing in job.runs)
    shell = _shell(dome)
    runs = open_runs(job.runs, dome, shell) if job.run_files else Runs({}, ())
    compared = {name: _source(name, job, shell, runs) for name in job.sources}
    drum = _drum(job, spec.drum, design.q)
    sets = _sets(job, [compared[name] for name in job.exported], drum, directions)

    openings = Openings.on(dome, spec.openings, spec.leakage) if spec.openings else None
    all_round = openings.balances(sets, dome) if openings else []
    has_own_winds = spec.towards or dome.has_directions or scene_key(dome.shape, "directions")
    if openings and not has_own_winds:
        directions = openings.directions(all_round)
    balances = openings.balances(sets, dome, directions) if openings else []
    cases, repeats = without_repeats(
        (*load_cases(sets, design, dome), *opening_cases(balances, design, dome))
    )

    nodal = None
    if files := spec.structure:
        structure, in_us = read_structure(job, files), spec.units == "us"
        nodal = nodal_loads(structure, files, dome, shell, cases, design, directions, in_us)
    units = SYSTEMS[spec.units or ("us" if nodal and nodal.is_imperial else "si")]

    code = dome_code(spec.site.code)
    roof = code and (compared.get(code) or _source(code, job, shell, runs))
    roof = roof if roof and roof.fields else None
    bodies = _bodies(job, roof or compared[job.exported[0]], drum, design.q)
    yardstick = Yardstick(sets, design, dome, units)
    of_site = (text for text in velocity.warnings if not (text == RIGID_NOTE and spec.gust_factor))
    warnings = [
        *concerning("site", of_site),
        *(f"Changed on reading {job.dome_file.name}: {mend}" for mend in dome.mends),
        *_source_warnings(job, sets, runs),
        *cautions,
        *concerning("scene", scene_warnings(yardstick, job, shell), "low"),
        *code_warnings(yardstick, spec, roof, drum and _drum(job, "code", design.q)),
        *by_angle_warnings(yardstick, spec),
        *group_warnings(yardstick, bodies),
        *plan_warnings(yardstick),
        *concerning("finial", fitting_warnings(design, dome, spec), "low"),
        *design_warnings(design, velocity),
        *(opening_warnings(balances, all_round) if openings else ()),
    ]
    notes = [*SCOPE, *(note for source in sets for note in source.notes), *velocity.notes, *repeats]
    notes += [COVERED] * bool(dome.cover)
    if nodal:
        notes += [*nodal.structure.notes, *(f"Read {each}" for each in nodal.structure.readings)]
        warnings += [
            *concerning("structure", structure_warnings(nodal, spec, dome)),
            *bare_drum_warnings(nodal, cases, dome, units),
        ]
    cladding = None
    if keys := spec.cladding:
        q = peak_pressure(velocity, design, site_roughness(spec.site))
        frame = (nodal.structure, nodal.tributary) if nodal else None
        cladding = estimate_cladding(keys, dome, sets, design, q, all_round, frame)
        warnings += cladding_warnings(cladding, keys, dome, directions, units)
        warnings += unknown_terrain_warnings(spec.site) if velocity.kind == "mean" else ()
    told = tuple(merged(warnings))
    return Loads(
        job=job,
        dome=dome,
        velocity=velocity,
        design=design,
        directions=directions,
        sets=sets,
        compared=tuple(compared.values()),
        bodies=bodies,
        cases=cases,
        nodal=replace(nodal, warnings=told) if nodal else None,
        notes=tuple(note for note in dict.fromkeys(notes) if note not in told),
        warnings=told,
        units=units,
        eave=cut_at(dome.drum_height, cases, dome),
        cuts=tuple(cut_at(z, cases, dome) for z in dict.fromkeys(spec.cuts)),
        openings=openings,
        balances=tuple(balances),
        cladding=cladding,
    )


def _drum(job: Job, choice: str | None, q: float) -> CodeDrum | None:
    """Return the drum with the chosen wall, or without a choice the one to compare with."""
    spec, dome = job.spec, job.dome
    if not (dome.drum_height if choice else drum_walls(dome, q)):
        return None
    return code_drum(choice or "code", (*job.exported, spec.site.code), dome, q)


def _sets(
    job: Job, named: Sequence[Source], drum: CodeDrum | None, directions: Sequence[float]
) -> tuple[Source, ...]:
    """Return the sources of the cases. The first one's are named as they are without the others."""
    sets = [named[0], *(replace(source, label=source.name) for source in named[1:])]
    if drum and job.spec.drum:
        sets = with_drum(sets, drum)
    if job.dome.has_directions:
        sets = [source.in_each(directions) for source in sets]
    return tuple(sets)


def _bodies(job: Job, roof: Source, drum: CodeDrum | None, q: float) -> tuple[Source, ...]:
    """Return the roof on each code's wall, and on the site's code's for a group if it is in one."""
    dome = job.dome
    in_group = len(dome.scene) > 1 + bool(dome.foot) or bool(drum and not drum.wall.rules.isolated)
    walls = drum_walls(dome, q, DESIGN_CODES[job.spec.site.code].group_wall * in_group)
    return tuple(replace(drum, wall=wall).under(roof) for wall in walls) if drum else ()


def _source_warnings(job: Job, sets: Sequence[Source], runs: Runs) -> Iterator[str]:
    site, dome = job.spec.site, job.dome
    for source in sets:
        yield from source.warnings
        if source.wall and source.wall.beyond_range:
            yield source.wall.beyond_range
        if source.name == DESIGN_CODES[site.code].dome_from:
            yield from dome_edition_notes(source.name)
    if any(source.status for source in sets):
        yield from unknown_terrain_warnings(site)
    if {"cfd", "equation"} & set(job.exported):
        run = next(iter(runs.results.values())).summary.provenance
        yield from terrain_warnings(site, dome, run.ground_roughness, from_table=False)
    if "table" in job.exported and job.spec.table is None:
        yield from terrain_warnings(site, dome, ROUGHNESS_PER_SPAN * dome.span, from_table=True)


def _shell(dome: Dome) -> Shell:
    if dome.meridian is not None:
        # The default tip is there for the flow. A frame is drawn to the point.
        by_default = dome.meridian.tip_radius and scene_key(dome.shape, "tip_radius") is None
        return shell_around(without_tip(dome) if by_default else dome.meridian, dome)
    from cfdpipe.loads.structure.solid_shell import SolidShell  # trimesh is slow to import

    return SolidShell(dome.solid)


def _source(name: str, job: Job, shell: Shell, runs: Runs) -> Source:
    """Open a source of Cp. One that is only for comparison may fail, and then says why."""
    try:
        return _open_source(name, job, shell, runs)
    except InputError as error:
        if name not in job.exported:
            return Source(name, patterns.TITLES[name], reason=error.problem)
        if isinstance(error, OutOfRangeError):
            command = (
                f"cfdpipe run {shlex.quote(job.dome_name if job.swept else str(job.dome_file))}"
            )
            remedy = f"Use `cp: cfd`, after `{command}`."
            remedy = remedy if name == job.exported[0] else "Leave it out of the list."
            raise OutOfRangeError(error.problem, remedy, place="cp") from None
        raise


def _open_source(name: str, job: Job, shell: Shell, runs: Runs) -> Source:
    spec, dome = job.spec, job.dome
    run = f"{job.model}, {job.grid} grid"
    if name == "table":
        return patterns.table_source(job.table, spec.model or DEFAULT_MODEL, dome)
    if name == GIVEN and spec.three_points:
        as_if_alone = name != job.exported[0]
        return patterns.given_source(spec.three_points, spec.site.code, dome, as_if_alone)
    if name == "atlas":
        speed = (2 * velocity_pressure(spec.site, dome.top).q / AIR_DENSITY) ** 0.5
        return patterns.atlas_source(job.study, dome, site_roughness(spec.site), speed)
    if name == "cfd":
        source = patterns.cfd_source(runs.results, run, dome)
    elif name == "alone":
        if job.patch:
            raise InputError(
                "`alone` is solved only for the scene's own dome",
                "Leave it out, and give this dome's own file a loads file of its own.",
                place="cp",
            )
        if not job.alone_runs:
            raise OutOfRangeError("`alone` needs a base or neighbours, and z0 under H / 5")
        runs = open_runs(job.alone_runs, dome, shell)
        source = patterns.alone_source(runs.results, run)
    elif name == "equation":
        fit, result = job.case_folder / "fit.json", next(iter(runs.results.values()))
        source = patterns.equation_source(fit, spec.equation, result, run, dome)
    else:
        return patterns.code_source(name, dome, as_if_alone=name != job.exported[0])
    return replace(source, warnings=(*runs.warnings, *source.warnings))


def read_structure(job: Job, files: StructureFiles) -> Structure:
    if files.mesh:
        return read_mesh_structure(job.path(files.mesh), files.find_panels)
    panels = None if files.find_panels else files.panels
    nodes, *elements = (job.path(n) if n else None for n in (files.nodes, panels, files.members))
    assert nodes is not None  # the spec has seen to that
    return read_csv_structure(nodes, *elements, columns=files.columns)
