"""Three long cylinders above the drag crisis, as a band round the middle of a tall drum."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.tables.table import Column, read_table, sorted_unique
from cfdpipe.pressure.rings import THETA
from cfdpipe.validation.downloads import from_github
from cfdpipe.validation.measured_set import (
    AIR,
    Agreement,
    CpAt,
    Finding,
    MeasuredSet,
    Overlay,
    Part,
)

SPAN, DRUM_HEIGHT, REYNOLDS = 2.0, 20.0, 3.6e6
TESTS = ("Achenbach (1968), Re 3.6e6", "Roshko (1961), Re 8.5e6", "Van Nunen (1970), Re 7.6e6")
COLUMNS = (Column("theta", unit="angle"), Column("cp"))
BASE_FROM = 140.0
"""The base pressure is the mean from this angle on."""
END_SLACK = 2.5
"""Degrees by which a curve is carried on beyond its ends."""
MARGIN = 0.1
Curve = tuple[Floats, Floats]


def ring(theta: Floats) -> Floats:
    angle, radius = np.radians(theta), SPAN / 2
    z = np.full_like(angle, DRUM_HEIGHT / 2)
    return np.column_stack([-radius * np.cos(angle), radius * np.sin(angle), z])


def band(curves: Iterable[Curve]) -> tuple[Floats, Floats]:
    """The lowest and highest Cp at THETA, among the curves that reach each angle."""
    values = [
        np.where(
            np.abs(THETA - THETA.clip(theta[0], theta[-1])) <= END_SLACK,
            np.interp(THETA, theta, cp),
            np.nan,
        )
        for theta, cp in curves
    ]
    return np.nanmin(values, axis=0), np.nanmax(values, axis=0)


def base_pressure(theta: Floats, cp: Floats) -> float:
    return float(cp[theta >= BASE_FROM].mean())


def drag(theta: Floats, cp: Floats) -> float:
    """A curve that ends early is carried on level."""
    angle = np.radians(THETA)
    return float(np.trapezoid(np.interp(THETA, theta, cp) * np.cos(angle), angle))


def separation(theta: Floats, cp: Floats) -> float:
    """The first angle behind the suction's peak at which Cp has come back to the base's."""
    level = (theta > theta[cp.argmin()]) & (cp >= base_pressure(theta, cp) - MARGIN)
    return float(theta[level][0] if level.any() else theta[-1])


def compare(files: Sequence[Path], cp_at: CpAt) -> Agreement:
    tables = (sorted_unique(read_table(file, COLUMNS), "theta", file) for file in files)
    curves = {name: (t["theta"], t["cp"]) for name, t in zip(TESTS, tables, strict=True)}
    low, high = band(curves.values())
    ours = cp_at(ring(THETA))
    nearest = np.clip(ours, low, high)
    earliest = min(separation(*curve) for curve in curves.values())
    front = earliest + END_SLACK >= THETA
    last = THETA[front][-1]
    parts = [
        Part(f"distance from the band, {where}", kind, ours[chosen], nearest[chosen])
        for where, kind, chosen in (
            (f"up to separation at {last:g}°", "Tall drums: front and sides", front),
            ("in the wake", "Tall drums: the lee", ~front),
        )
    ]
    outside = np.abs(ours - nearest)[front]
    findings = [
        Finding(
            f"Cp up to separation at {last:g}°, against the measured band",
            f"at most {outside.max():.2f} outside it; "
            f"within {MARGIN} of it at {np.sum(outside <= MARGIN)} of {len(outside)} angles",
        ),
        _among("The greatest suction", ours.min(), [cp.min() for _, cp in curves.values()]),
        _among(
            "The base pressure",
            base_pressure(THETA, ours),
            [base_pressure(*curve) for curve in curves.values()],
        ),
        Finding(
            "The ring's drag, against those of the three cylinders",
            "{:.2f}, against {:.2f} to {:.2f}".format(
                drag(THETA, ours), *np.sort([drag(*curve) for curve in curves.values()])[[0, -1]]
            ),
        ),
    ]
    overlay = Overlay("Half way up", "theta (degrees)", (THETA, ours), curves, (THETA, low, high))
    return Agreement(parts, [overlay], findings)


def _among(name: str, ours: float, measured: Sequence[float]) -> Finding:
    low, high = min(measured), max(measured)
    return Finding(
        f"{name}, against those of the three cylinders",
        f"Cp {ours:.2f}, against {high:.2f} to {low:.2f}",
    )


CYLINDERS = MeasuredSet(
    title="Three long cylinders",
    source="Achenbach (1968), Roshko (1961) and Van Nunen (1970), as digitised in Exawind/iddes",
    setup=f"The ring half way up a drum {DRUM_HEIGHT / SPAN:g} spans high under a hemisphere, in "
    "uniform wind at Re 3.6e6. The three curves disagree, so a run is scored by its distance from "
    "the band that they span.",
    caveats="The tests were two-dimensional, and the drum's free end weakens the suction. Their "
    "turbulence, roughness and blockage are not stated with the data; we assume 1% and a smooth "
    "wall. Two of them were at over twice our Re. Straight lines join their points, which cuts "
    "off the peak of a sparse curve. Only an unsteady run sheds vortices.",
    dome={"shape": "spherical", "span": SPAN, "rise": SPAN / 2, "drum_height": DRUM_HEIGHT},
    wind=AIR
    | {
        "profile": "uniform",
        "speed": round(REYNOLDS * AIR["viscosity"] / SPAN, 6),
        "turbulence_intensity": 0.01,
    },
    compare=compare,
    downloads=from_github(
        "Exawind/iddes",
        "200ddd4a20587c38f4103a32c0001ad5c8d33f22",
        "cylinder/Data/Pressure",
        {
            "Achenbach1965_Re3p6M.csv": (
                "b5e43f9001c7303a7fbb5dec0a2e05bd91ead12c9ec365b721674f85814d4b05"
            ),
            "Roshko1961_Re8p5M.csv": (
                "48335ae999e95239ceeb3875aaa70b2e55bf52f51ee3d09dc0140c3344af8bf7"
            ),
            "VanNunen1970_Re8M.csv": (
                "40df74a5165cbdb4abf449eb418c94eada4a105695f7668c544da9153441d0fd"
            ),
        },
    ),
    starts_laminar=True,
)
