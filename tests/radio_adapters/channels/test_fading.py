import numpy as np
import pytest

from radio_adapters.channels.air import Fading
from radio_adapters.channels.fading import Multipath
from tests.air_plans import PLAN

FLAT = Fading(doppler=1, taps=1)
FAR_APART_S = 3.7 * np.arange(1000)  # several Doppler cycles between samples


def bessel_j0(x):
    """By its power series, which shares nothing with a sum over angles."""
    ratios = -np.square(x[:, None] / 2) / np.arange(1, 60) ** 2
    return 1 + np.cumprod(ratios, axis=1).sum(axis=1)


def gains(fading, times_s, seed):
    return Multipath(fading, PLAN, seed).response(times_s)[:, 0, 0]


@pytest.mark.parametrize("fading", [FLAT, Fading(doppler=1)])
def test_the_envelope_is_rayleigh_with_unit_power(fading):
    envelope = np.sort(np.abs(np.concatenate([gains(fading, FAR_APART_S, n) for n in range(8)])))
    rayleigh = 1 - np.exp(-(envelope**2))
    distance = np.abs(rayleigh - np.linspace(0, 1, len(envelope))).max()
    assert distance < 1.63 / np.sqrt(len(envelope))  # Kolmogorov-Smirnov at the 1% level


@pytest.mark.parametrize("seed", range(3))
def test_each_realisation_has_a_j0_autocorrelation(seed):
    step_s, lags = 0.025, np.arange(41)
    gain = gains(Fading(doppler=0.1, speed=20, taps=1), step_s * np.arange(8000), seed)
    measured = [np.mean(gain[lag:] * gain[: len(gain) - lag].conj()) for lag in lags]
    assert measured == pytest.approx(bessel_j0(2 * np.pi * 2 * step_s * lags), abs=0.1)


def test_channels_correlate_as_the_delay_profile_says():
    response = Multipath(Fading(doppler=1), PLAN, 1).response(FAR_APART_S)[:, :, 0]
    measured = np.abs(np.mean(response * response[:, :1].conj(), axis=0))
    decay = np.exp(-10 / 20)
    turn = np.exp(2j * np.pi * 10e6 * np.arange(5) * 10e-9)
    assert measured == pytest.approx(np.abs((1 - decay) / (1 - decay * turn)), abs=0.08)


def test_the_k_factor_is_the_direct_power_over_the_scattered():
    gain = gains(Fading(doppler=1, k_factor=4), FAR_APART_S, 1)
    assert np.abs(gain.mean()) ** 2 / gain.var() == pytest.approx(4, rel=0.15)
    assert np.mean(np.abs(gain) ** 2) == pytest.approx(1, abs=0.05)


def test_the_gain_depends_only_on_time_and_seed():
    multipath = Multipath(FLAT, PLAN, 5)
    later_first = [multipath.response(time_s)[0, 0] for time_s in (9.0, 2.0)]
    assert later_first[::-1] == pytest.approx(gains(FLAT, [2.0, 9.0], 5))
    assert later_first[::-1] != pytest.approx(gains(FLAT, [2.0, 9.0], 6))


def test_speed_replays_the_same_fading_faster():
    times_s = np.arange(10.0)
    assert gains(Fading(speed=20), times_s, 1) == pytest.approx(gains(Fading(), 20 * times_s, 1))
