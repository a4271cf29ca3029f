"""Names for the array types that pass between the packages, and what all of them compute."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
"""A NumPy array of 64-bit floats, for the type annotations of a `Shape` of your own."""
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def surface_rms(values: Floats, areas: Floats) -> float:
    """The root mean square over a surface, each face counting by its area."""
    return float(np.sqrt(np.average(values**2, weights=areas)))
