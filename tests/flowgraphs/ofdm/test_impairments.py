import numpy as np
import pytest

from flowgraphs.frontends.emulated.impairments import impair, noise
from flowgraphs.ofdm import BURST_POWER, TAIL_SAMPLES


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize("ppm", [-40, 0, 40])
@pytest.mark.parametrize("cycles_per_sample", [-26 / 64, 0.05, 26 / 64])
def test_a_tone_is_resampled_and_shifted_with_errors_45_db_down(ppm, cycles_per_sample, rng):
    times = np.arange(60_000)
    tone = np.exp(2j * np.pi * cycles_per_sample * times)
    heard = impair(tone, np.inf, rng, frequency_offset=0.01, clock_offset_ppm=ppm)
    expected = np.exp(2j * np.pi * (cycles_per_sample * (1 + 1e-6 * ppm) + 0.01) * times)
    ratio = heard[300:59_000] / expected[300:59_000]
    assert abs(ratio.mean()) == pytest.approx(1, abs=0.01)
    assert ratio.var() < 10**-4.5


def test_the_delay_is_random_and_fractional_and_a_tail_follows(rng):
    pulse = np.exp(-(((np.arange(101) - 50) / 8) ** 2))
    delays = []
    for _ in range(50):
        heard = impair(pulse, np.inf, rng, max_delay_samples=30)
        delays.append(np.average(np.arange(len(heard)), weights=np.abs(heard) ** 2) - 50)
        assert heard.dtype == np.complex64
        assert len(heard) >= delays[-1] + len(pulse) + TAIL_SAMPLES
    assert 0 <= min(delays) < 5 < 25 < max(delays) <= 30
    assert np.std(np.mod(delays, 1)) > 0.2


def test_the_noise_does_not_follow_a_faded_burst(rng):
    heard = impair(np.zeros(50_000, np.complex64), 10, rng)
    assert heard.var() == pytest.approx(BURST_POWER / 10, rel=0.02)


def test_noise_is_white_circular_and_gaussian(rng):
    samples = noise(200_000, 3, rng) / np.sqrt(3)
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(1, rel=0.01)
    assert np.mean(np.abs(samples) ** 4) == pytest.approx(2, rel=0.03)
    assert abs(np.mean(samples**2)) < 0.01
    assert abs(np.mean(samples[1:] * samples[:-1].conj())) < 0.01
