"""What has not been borne out by measurements in an unsteady run. Its summary says so."""

NOT_VALIDATED = (
    "RMS and peak Cp on a dome are not validated. They were compared only on a box, and were too "
    "weak just behind its sharp windward edge.",
    "The forces' fluctuations, spectra and Strouhal number are not validated.",
    "Behind a tall drum, an unsteady run gives too little suction unless its grid is medium or "
    "finer. A drum with a free end is not validated.",
)
