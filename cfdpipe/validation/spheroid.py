"""A 6:1 spheroid at incidence. Half of it, on a frictionless ground, is a long, rounded dome."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.reference.tables import reference_origin, reference_table
from cfdpipe.validation.measured_set import (
    AIR,
    Agreement,
    CpAt,
    Finding,
    MeasuredSet,
    Overlay,
    Part,
)

TABLE = "spheroid_rings"
SPAN, LENGTH = 4.0, 24.0
LEE_FROM = 115.0
"""In degrees round a ring from windward: the leeward third of the taps."""


def taps_of(test: str) -> dict[str, Floats]:
    table = reference_table(TABLE)
    return {name: column[table["test"] == test] for name, column in table.items()}


def radius(share: Floats) -> Floats:
    """At this share of the length from the nose."""
    return SPAN * np.sqrt(share * (1 - share))


def points(share: Floats, phi: Floats, incidence: float) -> Floats:
    """In the wind's frame."""
    r, angle = radius(share), np.radians(phi)
    own = np.column_stack([LENGTH * (share - 0.5), -r * np.cos(angle), r * np.sin(angle)])
    return turn(own, -incidence)


def cross_force(share: Floats, phi: Floats, cp: Floats) -> float:
    """Across the long axis, on the rings' own width."""
    rings = [share == at for at in np.unique(share)]
    forces = [np.trapezoid(cp[on], np.sin(np.radians(phi[on]))) for on in rings]
    return float(np.average(forces, weights=radius(np.unique(share))))


def compare(test: str, files: Sequence[Path], cp_at: CpAt) -> Agreement:
    taps, line = taps_of(test), np.linspace(0, 180, 181)
    share, phi, measured = taps["x_over_l"], taps["phi"], taps["cp"]
    incidence, lee = taps["incidence"][0], phi >= LEE_FROM
    ours = cp_at(points(share, phi, incidence))
    whole = Part("all taps", "Long, rounded domes", ours, measured)
    behind = Part("leeward taps", "Long, rounded domes: the lee", ours[lee], measured[lee])
    overlays = [
        Overlay(
            f"{at:.0%} of the length from the nose",
            "degrees round the ring, from windward",
            (line, cp_at(points(np.full_like(line, at), line, incidence))),
            {"measured": (phi[share == at], measured[share == at])},
        )
        for at in np.unique(share)
    ]
    force, wanted = (cross_force(share, phi, cp) for cp in (ours, measured))
    findings = [
        Finding(
            "Cp against the measured values, at all taps",
            f"{whole.scores.rms:.3f} RMS, {whole.scores.hit_rate:.0%} hits",
        ),
        Finding(
            f"Cp at the taps from {LEE_FROM:g}° on, less the measured values",
            f"on average {behind.scores.bias:+.2f}, and at most "
            f"{(behind.ours - behind.measured).max():+.2f}",
        ),
        Finding("The rings' force across the long axis", f"{force:.3f}, against {wanted:.3f}"),
    ]
    return Agreement([whole, behind], overlays, findings)


def _set(test: str, tunnel: str, intensity: float, starts_laminar: bool) -> MeasuredSet:
    taps = taps_of(test)
    incidence, reynolds = float(taps["incidence"][0]), float(taps["reynolds"][0])
    return MeasuredSet(
        title=f"A 6:1 spheroid at Re {reynolds:.1e}".replace("e+0", "e"),
        source=reference_origin(TABLE).source,
        setup=f"Half the spheroid lies on a frictionless ground, at {incidence:g}° to a uniform "
        f"wind. Re is on its length. The test was made in {tunnel}; we take {intensity:.2%}.",
        caveats="The half body holds the wake symmetric. Corrections for blockage are not stated "
        "with the data, which are model-transcribed from a copy.",
        dome={"shape": "ellipsoid", "span": SPAN, "rise": SPAN / 2, "plan": {"length": LENGTH}},
        wind=AIR
        | {"profile": "uniform", "turbulence_intensity": intensity, "direction": incidence}
        | {"speed": round(reynolds * AIR["viscosity"] / LENGTH, 6)},
        compare=partial(compare, test),
        starts_laminar=starts_laminar,
    )


SPHEROID = _set("onera_f1", "a pressurised tunnel with under 0.1% turbulence", 0.001, False)
SPHEROID_IN_JET = _set("goettingen", "an open jet with 0.3% to 0.8% turbulence", 0.0055, True)
