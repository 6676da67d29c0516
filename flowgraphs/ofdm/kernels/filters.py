"""Shifting in frequency, and polyphase interpolation and decimation."""

import numpy as np

from flowgraphs.ofdm.arrays import Reals, Samples
from flowgraphs.ofdm.kernels.binding import kernel


@kernel
def mix(samples: Samples, cycles: float, phase_cycles: float, out: Samples) -> None:
    """Shift up by `cycles` per sample. `out` may be `samples`."""
    out[:] = samples * np.exp(2j * np.pi * (phase_cycles + cycles * np.arange(len(samples))))


@kernel
def count_peaks(samples: Samples, magnitude: float) -> int:
    return int(np.count_nonzero(np.abs(samples) > magnitude))


@kernel
def interpolate(samples: Samples, branches: Reals, factor: int, out: Samples) -> None:
    """Each row of `branches` makes one of every `factor` outputs, the filter's tails included."""
    padded = np.pad(samples, branches.shape[1] - 1)
    for phase, taps in enumerate(branches):
        out[phase::factor] = np.correlate(padded, taps)


@kernel
def decimate(samples: Samples, branches: Reals, factor: int, out: Samples) -> None:
    """Each row of `branches` filters one of every `factor` inputs, which begin with the history."""
    out[:] = sum(np.correlate(samples[phase::factor], taps) for phase, taps in enumerate(branches))


@kernel
def resample(
    samples: Samples, taps: Reals, phases: int, first: int, step: int, out: Samples
) -> None:
    """Output n starts at input (`first` + n × `step`) / `phases`. The remainder picks the taps."""
    starts, rows = np.divmod(first + step * np.arange(len(out)), phases)
    windows = np.lib.stride_tricks.sliding_window_view(samples, taps.shape[1] // 2)
    out[:] = np.einsum("nt,nt->n", windows[starts], taps[rows, ::2])
