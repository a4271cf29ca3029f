"""The exported cases against the design codes, on the dome and on its drum."""

from collections.abc import Iterator, Sequence

from cfdpipe.codes.registry import DESIGN_CODES, DOME_RULES
from cfdpipe.loads.checks.shortfall import Yardstick, largest
from cfdpipe.loads.sources.drum import CodeDrum, drum_walls
from cfdpipe.loads.sources.patterns import Source, code_source
from cfdpipe.loads.spec import LoadsFile
from cfdpipe.uncertainty.caution import Caution, share_missing


def code_warnings(
    ours: Yardstick, spec: LoadsFile, roof: Source | None, drum: CodeDrum | None
) -> Iterator[Caution]:
    """Warn of cases below the site's code, whose `roof` and `drum` these are if it has any."""
    both = spec.cp_with("code")
    if roof:
        measures = ("shear", "uplift", *(() if ours.dome.drum_height else ("overturning",)))
        theirs = ours.cases(roof)
        if short := ours.shortfalls(theirs, "dome", *measures):
            yield Caution(
                f"Above the eave, {roof.title} gives more than these cases: {'; '.join(short)}, "
                "from the external pressure.",
                f"Write {both} to export its cases too.",
                "code",
                "low",
                ours.share_short(theirs, "dome", *measures),
            )
    if ours.dome.drum_height:
        yield from _unloaded_drum(ours)
        yield from _upwind_shear(ours, spec)
    if drum and any(source.covers_drum for source in ours.sets):
        keys = [both] * bool(roof and roof.name not in (source.name for source in ours.sets))
        walls = (source.wall.drag for source in ours.sets if source.wall)
        keys += ["`drum: code`"] * (max(walls, default=0) < drum.wall.drag)
        yield from _whole_body(ours, drum.under(roof or ours.sets[0]), keys)


def by_angle_warnings(ours: Yardstick, spec: LoadsFile) -> Iterator[Caution]:
    """Warn of the codes that tabulate Cp by angle, whose pressure in the lee cancels the drag."""
    family = DOME_RULES["iso"].family
    by_angle = [name for name, rules in DOME_RULES.items() if rules.family == family]
    low = [source.title for source in ours.sets if source.name in by_angle]
    if not low:
        return
    shears = {
        name: largest(ours.cases(code_source(name, ours.dome, as_if_alone=True)), "dome", "shear")
        for name in DOME_RULES
        if name not in by_angle
    }
    own, least = largest(ours.exported, "dome", "shear"), min(shears.values())
    if ours.is_short("shear", own, least):
        most = max(shears, key=shears.__getitem__)
        yield Caution(
            f"{' and '.join(low)}: the pressure in the lee cancels most of the drag. These cases "
            f"have {ours.force(own)} of shear, which is {own / least:.0%} of the least that "
            f"another code gives, {ours.force(least)}.",
            f"Write {spec.cp_with(most)} to export cases with {ours.force(shears[most])} too.",
            "code",
            "low",
            share_missing(own, least - own),
        )


def group_warnings(ours: Yardstick, bodies: Sequence[Source]) -> Iterator[Caution]:
    for body in bodies:
        if body.wall and not body.wall.rules.isolated:
            theirs = ours.cases(body)
            for figures in ours.shortfalls(theirs, "drum", "shear"):
                yield Caution(
                    f"If the drum is one of a close group, {body.wall.rules.title} gives it more "
                    f"than these cases: {figures}.",
                    f"`drum: {body.wall.name}` takes that fit.",
                    "drum",
                    "low",
                    ours.share_short(theirs, "drum", "shear"),
                )


def _whole_body(ours: Yardstick, body: Source, keys: Sequence[str]) -> Iterator[Caution]:
    theirs = ours.cases(body)
    own, codes = (largest(cases, "drum", "shear") for cases in (ours.exported, theirs))
    short = ours.shortfalls(theirs, "stated", "shear", "overturning")
    if short:
        finding = (
            f"On the whole body, {body.title} gives more than these cases: {'; '.join(short)}."
        )
    elif ours.is_short("shear", own, codes):
        finding = "The drum gets less shear than a design code gives it."
    else:
        return
    yield Caution(
        f"{finding} On the drum alone {_fits(ours)}, and these cases {ours.force(own)}.",
        f"Write {' and '.join(keys)} to export such cases too.",
        "drum",
        "low",
        ours.share_short(theirs, "stated", "shear", "overturning")
        or share_missing(largest(ours.exported, "stated", "shear"), codes - own),
    )


def _fits(ours: Yardstick) -> str:
    dome, design = ours.dome, ours.design
    force = design.q * design.gust_factor * dome.span * dome.drum_height
    walls = sorted(drum_walls(dome, design.q), key=lambda wall: wall.drag)
    least = ours.units.number(walls[0].drag * force, "force", 3)
    beyond = " for a taller wall" if walls[0].beyond_range else ""
    return f"the codes' fits{beyond} put {least} to {ours.force(walls[-1].drag * force)} of shear"


def _unloaded_drum(ours: Yardstick) -> Iterator[Caution]:
    bare = [source for source in ours.sets if not source.covers_drum]
    if not bare:
        return
    titles = " and ".join(source.title for source in bare)
    dome, design = ours.dome, ours.design
    if walls := drum_walls(dome, design.q):
        force = design.q * design.gust_factor * dome.span * dome.drum_height
        shear = force * max(wall.drag for wall in walls)
        yield Caution(
            f"The cases of {titles} leave out the drum, on which {_fits(ours)}.",
            "Write `drum: code` to load it, or add its wind yourself.",
            "drum",
            "low",
            share_missing(largest(ours.cases(*bare), "dome", "shear"), shear),
        )
    else:
        finding = f"The cases of {titles} leave out the drum."
        yield Caution(finding, "Add its wind yourself.", "drum", "low")
    if (upwind := -min(case.dome.force[0] for case in ours.cases(*bare))) > 1:
        clause = DESIGN_CODES["asce7"].least_shear
        yield Caution(
            f"The shear on the roof acts upwind, by up to {ours.force(upwind)}.",
            f"Do not subtract it from the drum's: {clause} forbids that.",
            "upwind shear",
            "low",
        )


def _upwind_shear(ours: Yardstick, spec: LoadsFile) -> Iterator[Caution]:
    """Warn where a run's roof pulls upwind, and the code forbids counting on that."""
    clause = DESIGN_CODES[spec.site.code].least_shear
    drum, whole = (largest(ours.exported, part, "shear") for part in ("drum", "stated"))
    if clause and drum > 1.01 * whole:
        figures = ours.against("shear", drum, whole)
        yield Caution(
            f"The shear on the roof acts upwind, and {clause} forbids subtracting it from the "
            f"drum's. The drum alone has more than these cases: {figures}.",
            "Design for the drum's.",
            "upwind shear",
            "low",
            share_missing(whole, drum - whole),
        )
