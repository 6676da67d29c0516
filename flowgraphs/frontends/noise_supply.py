"""Noise drawn ahead of need, since it does not depend on the burst that it will be added to."""

import threading

import numpy as np

from flowgraphs.frontends.impairments import box_muller
from flowgraphs.ofdm.arrays import Samples

BATCH_SAMPLES = 8192  # fixed, so that the noise is the same whenever it is drawn


class NoiseSupply:
    """One endless run of noise, set by `seed` alone. No sample of it is given out twice."""

    def __init__(self, seed: int) -> None:
        self._bits = np.random.SFC64(seed)  # the quickest of NumPy's generators
        self._lock = threading.Lock()
        self._ready: Samples = np.empty(0, np.complex64)
        self._last_count = 0

    def add_to(self, samples: Samples, power: float) -> None:
        with self._lock:
            count = self._last_count = len(samples)
            self._draw(count)
            taken, self._ready = self._ready[:count], self._ready[count:]
        parts = taken.view(np.float32)
        parts *= power**0.5
        samples += taken

    def draw_ahead(self) -> None:
        """Enough for another burst like the last."""
        with self._lock:
            self._draw(self._last_count)

    def _draw(self, count: int) -> None:
        missing = range(len(self._ready), count, BATCH_SAMPLES)
        if batches := [self._batch() for _ in missing]:
            self._ready = np.concatenate([self._ready, *batches])

    def _batch(self) -> Samples:
        """Its uniform numbers have 24 bits, like `Generator.random`'s, but are made all at once."""
        draws = self._bits.random_raw(BATCH_SAMPLES).view(np.uint32) >> np.uint32(8)
        uniforms = draws.view(np.int32).astype(np.float32) * np.float32(2**-24)
        return box_muller(uniforms.reshape(2, -1), power=1.0)
