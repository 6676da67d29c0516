"""The array types that pass between the modem's stages."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]  # in time
Carriers = NDArray[np.complex64]  # in frequency: a row per symbol, a column per carrier
Octets = NDArray[np.uint8]
Levels = NDArray[np.int8]  # soft bits: positive for a one, and larger when surer
Indices = NDArray[np.int32]
Reals = NDArray[np.float32]
Doubles = NDArray[np.float64]


def phasors(angles_rad: NDArray[Any]) -> NDArray[np.complex64]:
    """exp(j angle), by the single-precision sine and cosine, which NumPy vectorises."""
    angles_rad = angles_rad.astype(np.float32, copy=False)
    result = np.empty(angles_rad.shape, np.complex64)
    np.cos(angles_rad, out=result.real)
    np.sin(angles_rad, out=result.imag)
    return result


def energy(values: NDArray[np.complex64]) -> float:
    """The sum of squared magnitudes. np.vdot would hand a long array to BLAS's threads."""
    parts = values.ravel().view(np.float32)
    return float(parts.dot(parts))
