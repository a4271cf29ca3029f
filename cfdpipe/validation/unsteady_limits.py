"""What has not been compared with measurements in an unsteady run. Its summary says so."""

NOT_VALIDATED = (
    "RMS and peak Cp on a dome are not validated: they were compared only on a sharp-edged box.",
    "The forces' fluctuations, spectra and Strouhal number are not validated.",
)
