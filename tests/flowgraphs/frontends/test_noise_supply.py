import numpy as np
import pytest

from flowgraphs.frontends.noise_supply import NoiseSupply


def drawn(pieces):
    supply = NoiseSupply(seed=1)
    samples = np.zeros(800_000, np.complex64)
    for piece in np.array_split(samples, pieces):
        supply.add_to(piece, 2.0)
        supply.draw_ahead()
    return samples


def test_the_seed_alone_sets_the_noise():
    assert np.array_equal(drawn(pieces=1), drawn(pieces=37))


def test_the_noise_has_its_power_and_repeats_at_no_lag():
    samples = drawn(pieces=37)
    correlation = np.abs(np.fft.ifft(np.abs(np.fft.fft(samples)) ** 2)) / len(samples)
    assert correlation[0] == pytest.approx(2, rel=0.01)
    assert correlation[1:].max() < 0.015


def test_the_noise_is_circular_and_gaussian():
    samples = drawn(pieces=1) / np.sqrt(2)
    assert np.mean(np.abs(samples) ** 4) == pytest.approx(2, rel=0.02)
    assert abs(np.mean(samples**2)) < 0.01
