"""What a channel can look like across the carriers, when its paths lie within so many samples.

Such a channel spans only some of the carriers' dimensions. Whatever lies in the others is noise.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Doubles, Reals

DESIGN_NOISE = 1e-4  # 40 dB, so that a filter's bias is far below what 64QAM can notice
NARROWEST_SPREAD_SAMPLES = 4  # one path, and the doubt about where it lies
MIN_STRENGTH = 5e-3  # of a dimension that counts, where the mean is one


def wiener_filters(freqs: Doubles, prefix_samples: int) -> Reals:
    """A smoothing matrix for each of three delay spreads. The last is a little over the prefix."""
    spreads = NARROWEST_SPREAD_SAMPLES, prefix_samples / 2, prefix_samples * 9 / 8
    covariances = np.array([_covariance(freqs, spread) for spread in spreads])
    filters = np.linalg.solve(covariances + DESIGN_NOISE * np.eye(len(freqs)), covariances)
    return np.ascontiguousarray(filters, np.float32)


def prefix_basis(freqs: Doubles, prefix_samples: int) -> Reals:
    """Orthonormal rows that span the channels within a prefix."""
    strengths, vectors = np.linalg.eigh(_covariance(freqs, prefix_samples))
    return np.ascontiguousarray(vectors.T[strengths > MIN_STRENGTH], np.float32)


def _covariance(freqs: Doubles, spread_samples: float) -> Doubles:
    """Between carriers, for paths spread evenly over this many samples, centred on zero."""
    return np.asarray(np.sinc(np.subtract.outer(freqs, freqs) * spread_samples))
