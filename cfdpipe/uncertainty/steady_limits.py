"""What the published checks show to be wrong in steady runs."""

import re
from functools import cache
from statistics import median

from cfdpipe.uncertainty.caution import Caution, share_missing
from cfdpipe.uncertainty.published import published_rows

BEST_TESTED = "kOmegaSST"
AT_AN_EDGE = "within .* of an edge"
TALL_DRUM = 0.5
"""A drum is tall from this height over its span."""


@cache
def model_error(model: str) -> Caution:
    """Return a model's error in the wind-tunnel tests, or SST's if it was not put to them all."""
    scores: dict[str, list[dict[str, str]]] = {}
    for row in published_rows("validation/sets.csv", Run="(?!.*unconverged).*"):
        scores.setdefault(row["Run"].split()[0], []).append(row)
    at_edges = {name: [r for r in own if _is_at_edge(r)] for name, own in scores.items()}
    tested = model if at_edges.get(model) else BEST_TESTED
    smooth = [row for row in scores[tested] if not _is_at_edge(row)]
    rms = [float(row["RMS"]) for row in smooth]
    worst, at_edge = (
        max(float(row["Largest error"]) for row in rows) for rows in (smooth, at_edges[tested])
    )
    return Caution(
        f"Against wind-tunnel tests of other bodies, mean Cp with {tested} is typically "
        f"{median(rms):.2f} RMS off, and at worst {max(rms):.2f}. Single points are up to "
        f"{worst:.2f} off, or {at_edge:.2f} at a sharp edge."
        + f" {model} has been tested less."
        * (tested != model),
        "Allow for that on top of the ±.",
        "turbulence model",
        general=True,
    )


def lee_cautions(
    drum_ratio: float, drag: float | None = None, drum_share: float = 1.0, run: str = ""
) -> list[Caution]:
    """Return what a steady run lacks in the lee of a dome whose drum is so many spans high.

    `drum_share` is the drum's part of the frontal area. The sizes need a `run` and its `drag`.
    """
    rounded = max(_drag_shortfalls("The drag at Re|The rings' force"))
    found = [
        Caution(
            "A steady run gives too little suction in the lee, and so too little drag: its "
            f"coefficient was up to {rounded:.2f} too low on rounded bodies.",
            "Add that where the shear governs.",
            "lee",
            "low",
            None if drag is None else share_missing(drag, rounded),
            general=True,
        )
    ]
    if drum_ratio >= TALL_DRUM:
        least, most = sorted(_drag_shortfalls("The ring's drag"))
        finding = (
            f"On a tall drum, a steady run's drag coefficient was {least:.2f} to {most:.2f} lower "
            "than measured."
        )
        size = None
        if drag is not None:
            lack = most * drum_share
            finding += f" So the drag of {run}, {drag:z.2f}, may be {lack:.2f} too low."
            size = share_missing(drag, lack)
        remedy = "Load the drum by a code too, with `drum: code` in the loads file."
        found.insert(0, Caution(finding, remedy, "tall drum", "low", size, run=run))
    return found


def fast_wind() -> tuple[str, str]:
    """Return what v1912 does to the wind over rough ground, as a clause, and the remedy."""
    drifts: dict[float, float] = {}
    for roughness, drift in _drifts("v1912"):
        drifts[roughness] = max(drift, drifts.get(roughness, drift))
    roughest = (f"{drifts[z0]:.0%} at z0 = H / {1 / z0:.0f}" for z0 in sorted(drifts)[-2:])
    finding = f"the wind arrives faster than the profile says: by {', and '.join(roughest)}."
    return finding, "OpenFOAM v2412 avoids that."


def slow_wind() -> tuple[str, str]:
    """Return what v2412 does to the wind over rough ground, as a clause, and the remedy."""
    return (
        f"the wind arrives up to {slowest_drift():.0%} too slow.",
        f"Add {1 / (1 - slowest_drift()) ** 2 - 1:.0%} to the pressures below a third of H.",
    )


def slowest_drift() -> float:
    return -min(drift for _, drift in _drifts("v2412"))


@cache
def _drifts(release: str) -> list[tuple[float, float]]:
    """Return z0 / H and the wind's largest change of speed, for each run of the empty domain."""
    return [
        (float(row["z0_over_height"]), float(row["largest_drift_percent"]) / 100)
        for row in published_rows("builds/drift.csv", build=f".* {release}")
    ]


@cache
def _drag_shortfalls(subject: str) -> list[float]:
    """Return by how much each measured coefficient exceeds SST's."""
    found = []
    for row in published_rows("validation/findings.csv", Subject=f"({subject}).*: {BEST_TESTED}"):
        ours, measured = (re.findall(r"\d\.\d+", part) for part in row["Measured"].split("against"))
        found += [float(value) - float(ours[0]) for value in measured]
    return found


def _is_at_edge(score: dict[str, str]) -> bool:
    return bool(re.search(AT_AN_EDGE, score["Part"]))
