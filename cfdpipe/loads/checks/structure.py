"""What the nodal forces leave out, and how a deck may be misread."""

from collections.abc import Iterator, Sequence

from cfdpipe.files.text import quoted
from cfdpipe.files.units import Units
from cfdpipe.geometry.dome import Dome
from cfdpipe.loads.cases import LoadCase, NodalLoads
from cfdpipe.loads.checks.shortfall import largest
from cfdpipe.loads.formats.sap.write import sap_names
from cfdpipe.loads.spec import LoadsFile
from cfdpipe.loads.structure.model import SapStyle
from cfdpipe.loads.structure.placement import IMPERIAL, UNIT_NAMES
from cfdpipe.uncertainty.caution import Caution, share_missing

MISMATCH = 0.01
COMPLETE = 0.998


def structure_warnings(nodal: NodalLoads, spec: LoadsFile, dome: Dome) -> Iterator[str]:
    structure, unit = nodal.structure, nodal.unit
    yield from structure.warnings
    # SAP2000's own tables name their units.
    states_force = structure.sap_style.units != SapStyle.units
    is_chosen = nodal.force_unit != "N" or (spec.structure and spec.structure.force_unit)
    if unit in IMPERIAL and not (states_force or is_chosen):
        yield (
            f"The model is drawn in {UNIT_NAMES[unit]}, but loads.inp is in N, and a deck has no "
            "units. Set `structure.force_unit` to the model's own: lbf, kip or N."
        )
    if not (structure.numbered or structure.deck_names):
        yield "The nodes' ids are not all positive whole numbers: loads.inp numbers them by row."
    if renamed := [pair for pair in sap_names(structure.labels).items() if pair[0] != pair[1]]:
        shown = "; ".join(f"{quoted(old)} to {quoted(new)}" for old, new in renamed[:5])
        yield (
            "loads.s2k cannot hold a double quote or a line break, so it changes the id of "
            f"{len(renamed)} of the joints: {shown}. Rename them in your model."
        )
    if nodal.tributary.coverage < COMPLETE:
        has_more = len(structure.bars) and not structure.panels_found
        yield Caution(
            f"The panels cover {nodal.tributary.coverage:.1%} of the surface. "
            "The wind on the rest is not in the nodal forces.",
            "`structure.find_panels: true` clads all the bars." if has_more else "",
            "structure",
            "low",
            1 - nodal.tributary.coverage,
        )
    worst = max(case.mismatch for case in nodal.cases)
    if worst > MISMATCH:
        finding = (
            f"The nodal forces sum to as much as {worst:.1%} off the pressure on the whole dome."
        )
        yield Caution(finding, "", "structure", size=worst)
    directions = {case.direction for case in nodal.cases}
    if len(directions) == 1 and not (dome.has_directions or spec.towards):
        yield Caution(
            f"The nodal forces are for a wind towards {min(directions):g}° only, and other members "
            "carry the wind from other sides.",
            "List the directions in `directions` or `wind_from`.",
            "directions",
            "low",
        )


def bare_drum_warnings(
    nodal: NodalLoads, cases: Sequence[LoadCase], dome: Dome, units: Units
) -> Iterator[Caution]:
    loaded = [case for case in cases if case.source.covers_drum]
    if loaded and dome.meridian and dome.drum_height and not nodal.tributary.on_drum:
        shear = largest(loaded, "drum", "shear")
        yield Caution(
            "The nodal forces leave out the drum, on which there are no panels. It takes up to "
            f"{units.text(shear, 'force', 3)} of the base shear.",
            "",
            "drum",
            "low",
            share_missing(largest(loaded, "dome", "shear"), shear),
        )
