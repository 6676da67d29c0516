"""Noise drawn ahead of need, since it does not depend on the burst that it will be added to."""

import threading

import numpy as np

from flowgraphs.frontends.impairments import noise
from flowgraphs.ofdm.arrays import Samples

BATCH_SAMPLES = 8192  # fixed, so that the noise is the same whenever it is drawn


class NoiseSupply:
    """One endless run of noise, set by `rng` alone. No sample of it is given out twice."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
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
        if batches := [noise(BATCH_SAMPLES, 1.0, self._rng) for _ in missing]:
            self._ready = np.concatenate([self._ready, *batches])
