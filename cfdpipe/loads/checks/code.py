"""The exported cases against the design codes, on the dome and on its drum."""

from collections.abc import Iterator, Sequence

from cfdpipe.codes.registry import DESIGN_CODES
from cfdpipe.loads.checks.shortfall import Yardstick, against, kilo, largest
from cfdpipe.loads.sources.drum import CodeDrum, drum_walls
from cfdpipe.loads.sources.patterns import Source
from cfdpipe.loads.spec import LoadsFile


def code_warnings(
    ours: Yardstick, spec: LoadsFile, roof: Source | None, drum: CodeDrum | None
) -> Iterator[str]:
    """`roof` and `drum` are the site's code's, where it covers them."""
    both = f"`cp: [{', '.join((*spec.cp_names, 'code'))}]`"
    if roof:
        measures = ("shear", "uplift", *(() if ours.dome.drum_height else ("overturning",)))
        if short := ours.shortfalls(ours.cases(roof), "dome", *measures):
            yield (
                f"Above the eave, {roof.title} gives more than these cases: {'; '.join(short)}, "
                f"from the external pressure. Write {both} to export its cases too."
            )
    if ours.dome.drum_height:
        yield from _unloaded_drum(ours)
        yield from _upwind_shear(ours, spec)
    if drum and any(source.covers_drum for source in ours.sets):
        keys = [both] * bool(roof and roof.name not in (source.name for source in ours.sets))
        keys += ["`drum: code`"] * (not spec.drum)
        yield from _whole_body(ours, drum.under(roof or ours.sets[0]), keys)


def group_warnings(ours: Yardstick, bodies: Sequence[Source]) -> Iterator[str]:
    for body in bodies:
        if body.wall and not body.wall.rules.isolated:
            short = ours.shortfalls(ours.cases(body), "drum", "shear")
            yield from (
                f"If the drum is one of a close group, {body.wall.rules.title} gives it more than "
                f"these cases: {figures}. `drum: {body.wall.name}` takes that fit."
                for figures in short
            )


def _whole_body(ours: Yardstick, body: Source, keys: Sequence[str]) -> Iterator[str]:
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
    yield (
        f"{finding} On the drum alone {_fits(ours)}, and these cases {kilo(own)} kN. "
        f"Write {' and '.join(keys)} to export such cases too."
    )


def _fits(ours: Yardstick) -> str:
    dome, design = ours.dome, ours.design
    force = design.q * design.gust_factor * dome.span * dome.drum_height
    walls = sorted(drum_walls(dome), key=lambda wall: wall.drag)
    least, most = (kilo(wall.drag * force) for wall in (walls[0], walls[-1]))
    beyond = " for a taller wall" if walls[0].beyond_range else ""
    return f"the codes' fits{beyond} put {least} to {most} kN of shear"


def _unloaded_drum(ours: Yardstick) -> Iterator[str]:
    bare = [source for source in ours.sets if not source.covers_drum]
    if not bare:
        return
    titles = " and ".join(source.title for source in bare)
    if drum_walls(ours.dome):
        yield (
            f"The cases of {titles} leave out the drum, on which {_fits(ours)}. "
            "Write `drum: code` to load it, or add its wind yourself."
        )
    else:
        yield f"The cases of {titles} leave out the drum. Add its wind yourself."
    if (upwind := -min(case.dome.force[0] for case in ours.cases(*bare))) > 1:
        yield (
            f"The shear on the roof acts upwind, by up to {kilo(upwind)} kN. Do not subtract it "
            f"from the drum's: {DESIGN_CODES['asce7'].least_shear} forbids that."
        )


def _upwind_shear(ours: Yardstick, spec: LoadsFile) -> Iterator[str]:
    """Of a source that has its own drum."""
    clause = DESIGN_CODES[spec.site.code].least_shear
    drum, whole = (largest(ours.exported, part, "shear") for part in ("drum", "stated"))
    if clause and drum > 1.01 * whole:
        yield (
            f"The shear on the roof acts upwind, and {clause} forbids subtracting it from the "
            f"drum's. The drum alone has more than these cases: {against('shear', drum, whole)}."
        )
