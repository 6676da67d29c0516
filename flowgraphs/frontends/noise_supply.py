"""Noise drawn ahead of need, since it does not depend on the burst that it will be added to."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from flowgraphs.frontends.impairments import noise
from flowgraphs.ofdm.arrays import Samples

# A dozen bursts' worth. NumPy frees the interpreter while it works on one, so another core can.
BATCH_SAMPLES = 1 << 18
THREAD_NAME = "noise"


class NoiseSupply:
    """One endless run of noise, set by `rng` alone. No sample of it is given out twice."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._worker = ThreadPoolExecutor(1, THREAD_NAME)
        self._batch: Samples = np.empty(0, np.complex64)
        self._draw_ahead()

    def add_to(self, samples: Samples, power: float) -> None:
        while len(samples):
            if not len(self._batch):
                self._batch = self._next_batch.result()
                self._draw_ahead()
            taken, self._batch = self._batch[: len(samples)], self._batch[len(samples) :]
            parts = taken.view(np.float32)
            parts *= power**0.5
            noisy, samples = samples[: len(taken)], samples[len(taken) :]
            noisy += taken

    def _draw_ahead(self) -> None:
        self._next_batch = self._worker.submit(noise, BATCH_SAMPLES, 1.0, self._rng)
