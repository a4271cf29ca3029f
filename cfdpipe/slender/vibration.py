"""Random vibration of lightly damped modes. Spectra are one-sided and per hertz."""

import math

import numpy as np
from numpy.typing import NDArray

from cfdpipe.arrays import Floats

HOUR = 3600.0
_PEAK_HALF_WIDTH = 0.3  # in ln(frequency); further out, an even grid resolves the tail
_PEAK_STEP = 0.1


def amplification(frequency: Floats, natural: Floats, damping: Floats) -> NDArray[np.complex128]:
    """Each mode's motion over its static deflection, by frequency and mode."""
    ratio = frequency[:, None] / natural
    return np.asarray(1 / (1 - ratio**2 + 2j * damping * ratio), dtype=complex)


def resonant_variance(spectrum: Floats, natural: Floats, damping: Floats) -> Floats:
    """Variance of the spring force, if the load's spectrum is flat across the resonance."""
    return np.pi * natural * spectrum / (4 * damping)


def resolve_peaks(base: Floats, natural: Floats, damping: Floats, refine: int = 1) -> Floats:
    """`base` with points added around each resonance, as close together as it is sharp."""
    parts = [base]
    for centre, width in zip(natural, damping, strict=True):
        reach = np.arcsinh(_PEAK_HALF_WIDTH / width)
        steps = np.linspace(-reach, reach, 2 * refine * int(reach / _PEAK_STEP + 1) + 1)
        parts.append(centre * np.exp(width * np.sinh(steps)))
    grid = np.unique(np.concatenate(parts))
    return grid[(grid >= base[0]) & (grid <= base[-1])]


def peak_factor(cycles: float, constant: float = np.euler_gamma) -> float:
    """Davenport's expected peak in standard deviations. It has no meaning below a few cycles."""
    root = math.sqrt(2 * math.log(max(cycles, math.e)))
    return root + constant / root


def lever_shares(z: Floats, nodes: Floats) -> Floats:
    """Each point's share to each node, which keeps a load's sum and its moment."""
    upper = np.clip(np.searchsorted(nodes, z), 1, len(nodes) - 1)
    share = (z - nodes[upper - 1]) / (nodes[upper] - nodes[upper - 1])
    shares = np.zeros((len(z), len(nodes)))
    shares[np.arange(len(z)), upper] = share
    shares[np.arange(len(z)), upper - 1] = 1 - share
    return shares
