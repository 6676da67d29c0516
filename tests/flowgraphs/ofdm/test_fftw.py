import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs.frontends.impairments import noise
from flowgraphs.ofdm.fftw import Fft

FFT = Fft(64, batches=(64, 8))


@given(st.integers(1, 200), st.integers(0, 1))
def test_it_agrees_with_numpy_at_any_count_and_alignment(count, skipped):
    rows = noise(64 * count + skipped, 1, np.random.default_rng(count))[skipped:].reshape(-1, 64)
    expected = np.fft.fft(rows)
    FFT.in_place(rows)
    assert np.allclose(rows, expected, atol=1e-4)


@pytest.mark.parametrize(
    "rows", [np.zeros((2, 32), "F"), np.zeros((2, 64), "f"), np.zeros((2, 80), "F")[:, :64]]
)
def test_it_is_never_let_past_its_buffer(rows):
    with pytest.raises((TypeError, ValueError)):
        FFT.in_place(rows)
