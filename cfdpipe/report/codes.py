"""The design codes beside CFD, for one dome or for many."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from scipy.spatial import KDTree

from cfdpipe.arrays import Floats
from cfdpipe.codes import by_angle
from cfdpipe.codes.cap import Cap, above_eave, spherical_cap
from cfdpipe.codes.compare import (
    MARGIN,
    CodeComparison,
    Shortfall,
    compare_with_codes,
    without_drum,
)
from cfdpipe.codes.registry import CODES, DOME_RULES, dome_edition_notes, label
from cfdpipe.codes.walls import walls_for
from cfdpipe.errors import OutOfRangeError
from cfdpipe.geometry.outline import Outline
from cfdpipe.pressure.surface import Surface
from cfdpipe.report.charts import Panel, Series, chart
from cfdpipe.report.page import Block, Paragraph, Picture, Table

ARC_LABEL = "alpha (degrees along the arc)"
THETA_LABEL = "theta (degrees from windward)"
LEVELS = 24
MERIDIANS = "Cp on the centre meridian. EN 1991-1-4 and case A of ASCE 7 mostly coincide."
COMPARISON_NOTE = (
    "The codes' figures for domes end at the eave, so the drum is left out of these, "
    f"CFD's too. A code is called unsafe where CFD gives over {MARGIN:g} more pressure, or more "
    "suction, than it does. That compares design values with computed means, not with tests."
)


def code_blocks(surface: Surface, outline: Outline) -> list[Block]:
    comparisons = compare_with_codes(surface, outline)
    applying = [comparison.code for comparison in comparisons if comparison.cases]
    reasons = dict.fromkeys(comparison.reason for comparison in comparisons if comparison.reason)
    left_out = Paragraph(f"Not compared above the eave: {'; '.join(reasons)}.")
    if not applying:
        return [left_out, *drum_blocks(surface, outline)]
    cap, dome = spherical_cap(outline), without_drum(surface, outline)
    header = ["Source", "RMS to CFD", "Drag", "Uplift", "Unsafe area", "Largest shortfall", "Where"]
    blocks: list[Block] = [
        Paragraph(COMPARISON_NOTE),
        *_editions(applying),
        Picture(_meridians(dome, outline, cap, applying), MERIDIANS),
        Table(header, list(_rows(comparisons)), "Codes against CFD, weighted by area."),
    ]
    blocks += _extremes(dome, cap) + ([left_out] if reasons else [])
    return blocks + drum_blocks(surface, outline)


def drum_blocks(
    surface: Surface, outline: Outline, frontal_area: float | None = None
) -> list[Block]:
    """CFD against the codes' fits for a wall, under a dome of any shape.

    `frontal_area` is that of a dome with a plan, which its outline does not tell.
    """
    frontal_area = frontal_area or outline.frontal_area
    span, height = outline.span, outline.drum_height
    walls, on_drum = walls_for(height / span), ~above_eave(surface.centres, outline)
    if not (walls and on_drum.any()):
        return []
    nearest = KDTree(surface.centres[on_drum])
    angles = np.linspace(0, 180, 61)
    ring = round_drum(lambda at: surface.cp[on_drum][nearest.query(at)[1]], outline, angles)
    series = [Series("CFD", angles, ring)]
    series += [Series(wall.rules.title, angles, wall.cp(angles), "dashed") for wall in walls]
    own = surface.with_cp(surface.cp * on_drum).force()[0]
    roof = surface.force()[0] - own
    sources = [("CFD", own, ring)]
    sources += [(w.rules.title, w.drag * span * height, w.cp(angles)) for w in walls]
    rows = [
        [name]
        + [f"{x:z.2f}" for x in (drag / span / height, (roof + drag) / frontal_area)]
        + [f"{cp.max():z.2f}", f"{cp.min():z.2f}"]
        for name, drag, cp in sources
    ]
    header = ["Drum's Cp from", "Drag of the drum", "Drag with the dome", "Highest Cp", "Lowest Cp"]
    caption = (
        "The drum's drag is on its own frontal area. The next column adds CFD's force on the dome, "
        "and is on the whole frontal area. The codes' fits are taken with q at the apex."
    )
    return [
        Picture(
            chart([Panel("", THETA_LABEL, "Cp", series)]),
            "Cp round the drum, mean over its height.",
        ),
        Table(header, rows, " ".join([caption, *(w.beyond_range or "" for w in walls)]).strip()),
    ]


def round_drum(cp_at: Callable[[Floats], Floats], outline: Outline, theta: Floats) -> Floats:
    """Means over the height, and over the two sides."""
    heights = (np.arange(LEVELS) + 0.5) / LEVELS * outline.eave_station
    points = outline.revolve(heights[:, None], np.concatenate([theta, -theta]))
    return cp_at(points.reshape(-1, 3)).reshape(-1, len(theta)).mean(axis=0)


def code_overview(domes: Mapping[str, tuple[Surface, Outline]]) -> list[Block]:
    """Domes that no code covers are only counted."""
    compared = {name: compare_with_codes(*dome) for name, dome in domes.items()}
    covered = {name: found for name, found in compared.items() if any(c.cases for c in found)}
    if not covered:
        return [Paragraph("None of these domes is a spherical cap within a code's range.")]
    fits = [[name, *map(_fit_cell, found)] for name, found in covered.items()]
    forces = [
        [name, f"{found[0].cfd_drag:z.2f} / {found[0].cfd_uplift:z.2f}", *map(_force_cell, found)]
        for name, found in covered.items()
    ]
    outside = len(domes) - len(covered)
    return [
        Paragraph(
            COMPARISON_NOTE + (f" No code covers {outside} of the domes." if outside else "")
        ),
        *_editions(list(CODES)),
        *(Paragraph(_verdict(column)) for column in zip(*covered.values(), strict=True)),
        Table(
            ["Dome", *CODES.values()],
            fits,
            "RMS to CFD of the closest load case / share of the area that is unsafe in all cases. "
            "A dash is a dome outside the code's range.",
        ),
        Table(
            ["Dome", "CFD", *CODES.values()],
            forces,
            "Drag / uplift coefficient, each the largest in size among the code's load cases.",
        ),
    ]


def _editions(codes: Sequence[str]) -> list[Block]:
    notes = [note for code in codes for note in dome_edition_notes(code)]
    return [Paragraph(" ".join(notes))] if notes else []


def _meridians(dome: Surface, outline: Outline, cap: Cap, codes: Sequence[str]) -> bytes:
    alpha = np.linspace(0, 180, 181)
    line = outline.revolve(outline.station_of(alpha), np.where(alpha < 90, 0.0, 180.0))
    faces = np.unique(KDTree(dome.centres).query(line)[1])
    centres = dome.centres[faces]
    from_apex = (outline.length - outline.locate(centres)) / (outline.length - outline.eave_station)
    places = 90 + 90 * np.sign(centres[:, 0]) * from_apex
    cfd = Series("CFD", np.sort(places), dome.cp[faces][np.argsort(places)])
    families: dict[str, list[Series]] = {}
    for rules in (DOME_RULES[code] for code in codes):
        families.setdefault(rules.family, [cfd]).extend(
            Series(label(rules.title, pattern.case), pattern.alpha, pattern.cp, "dashed")
            for pattern in rules.patterns(cap)[: rules.drawn]
        )
    panels = [Panel(family, ARC_LABEL, "Cp", series) for family, series in families.items()]
    return chart(panels, columns=len(panels))


def _rows(comparisons: Sequence[CodeComparison]) -> Iterator[list[str]]:
    first = comparisons[0]
    yield ["CFD", "", f"{first.cfd_drag:z.2f}", f"{first.cfd_uplift:z.2f}", "", "", ""]
    for comparison in comparisons:
        title = CODES[comparison.code]
        for case in comparison.cases:
            figures = (f"{value:z.2f}" for value in (case.rms, case.drag, case.uplift))
            yield [label(title, case.case), *figures, *_unsafe_cells(case.unsafe)]
        if comparison.unsafe and len(comparison.cases) > 1:
            yield [f"{title}, all cases together", "", "", "", *_unsafe_cells(comparison.unsafe)]


def _unsafe_cells(unsafe: Shortfall) -> list[str]:
    return [f"{unsafe.share:.0%}", f"{unsafe.worst:z.2f}", ", ".join(unsafe.places)]


def _extremes(dome: Surface, cap: Cap) -> list[Block]:
    try:
        high, low = by_angle.code400_extremes(cap.rise_ratio, cap.drum_ratio)
    except OutOfRangeError:
        return []
    text = (
        f"Code 400's table of extremes gives {high:+.2f} and {low:+.2f} for this dome; "
        f"CFD gives {dome.cp.max():+.2f} and {dome.cp.min():+.2f}."
    )
    return [Paragraph(text)]


def _fit_cell(found: CodeComparison) -> str:
    if found.unsafe is None:
        return "–"
    return f"{min(case.rms for case in found.cases):z.2f} / {found.unsafe.share:.0%}"


def _force_cell(found: CodeComparison) -> str:
    if not found.cases:
        return "–"
    drag = max((case.drag for case in found.cases), key=abs)
    return f"{drag:z.2f} / {max((case.uplift for case in found.cases), key=abs):z.2f}"


def _verdict(column: Sequence[CodeComparison]) -> str:
    title, covered = CODES[column[0].code], [found for found in column if found.cases]
    if not covered:
        return f"{title} covers none of the domes."
    rms = np.median([min(case.rms for case in found.cases) for found in covered])
    light = sum(max(case.uplift for case in found.cases) < found.cfd_uplift for found in covered)
    places = Counter(place for found in covered if found.unsafe for place in found.unsafe.places)
    where = ", ".join(f"{place} on {count}" for place, count in places.most_common()) or "nowhere"
    return (
        f"{title} covers {len(covered)} of the domes, at a median RMS of {rms:z.2f}, with less "
        f"uplift than CFD on {light}. Unsafe: {where}."
    )
