"""What has not been borne out by measurements in an unsteady run. Its summary says so."""

from cfdpipe.uncertainty.caution import Caution
from cfdpipe.uncertainty.published import published_rows
from cfdpipe.uncertainty.steady_limits import TALL_DRUM

PEAKS = (
    "RMS and peak Cp on a dome are not validated. They were compared only on a box, and were too "
    "weak just behind its sharp windward edge."
)
FORCES = "The forces' fluctuations, spectra and Strouhal number are not validated."
ON_A_DRUM = (
    "On a tall drum, an unsteady run on the coarse grid can give too little suction, both on the "
    "flanks and behind. Finer grids are not validated there."
)
MEANS = "The mean loads on a dome in gusts are not validated."
NOT_VALIDATED = (PEAKS, FORCES, ON_A_DRUM, MEANS)
GREATER = "Run kOmegaSST too, and design for the greater."


def unsteady_cautions(drum_ratio: float, in_gusts: bool) -> list[Caution]:
    """Return the limits of an unsteady run of a dome whose drum is so many spans high."""
    found = [
        Caution(PEAKS, "Take the cladding's peaks from a code.", "peaks", "low", general=True),
        Caution(FORCES, "", "fluctuating forces", general=True),
        _weak_means()
        if in_gusts
        else Caution(
            "In uniform wind the ± can be too narrow: repeated runs differ by more than it.",
            "Raise `unsteady.duration`.",
            "record",
        ),
    ]
    if drum_ratio >= TALL_DRUM:
        found.append(Caution(ON_A_DRUM, GREATER, "tall drum", "low"))
    return found


def _weak_means() -> Caution:
    less = {
        row["Coefficient"]: 1 - float(row["Mean: kOmegaSSTDDES"]) / float(row["kOmegaSST"])
        for row in published_rows("unsteady/hemisphere.csv", Coefficient="drag|uplift")
    }
    figures = " and ".join(
        f"{abs(share):.0%} {'less' if share > 0 else 'more'} {name}" for name, share in less.items()
    )
    finding = f"{MEANS} An unsteady run gave a hemisphere {figures} than steady SST."
    return Caution(finding, GREATER, "unsteady means", "low", max(0, *less.values()))
