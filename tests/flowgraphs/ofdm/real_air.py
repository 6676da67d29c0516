"""What real radios and real air do to a burst. Levels in dBc are against the burst's power."""

import numpy as np

from flowgraphs.frontends.emulated.impairments import noise
from flowgraphs.ofdm import BURST_POWER

LEAD_SAMPLES = 4000  # of idle air, before a burst


def hiss(rng, count, dbc):
    return noise(count, BURST_POWER * 10 ** (dbc / 10), rng)


def wave(count, cycles, phase_cycles=0.0):
    return np.exp(2j * np.pi * (cycles * np.arange(count) + phase_cycles))


def amplitude(dbc):
    return (BURST_POWER * 10 ** (dbc / 10)) ** 0.5


def cfo(x, rng, cycles):
    return x * wave(len(x), cycles * rng.choice([-1, 1]), rng.random())


def dc(x, rng, dbc, cycles):
    return cfo(x, rng, cycles) + amplitude(dbc)


def tone(x, rng, dbc):
    return x + amplitude(dbc) * wave(len(x), rng.uniform(-0.4, 0.4), rng.random())


def late_tone(x, rng, dbc):
    """It starts after the preamble, so there is no idle air in which to learn it."""
    return x + tone(0 * x, rng, dbc) * (np.arange(len(x)) > LEAD_SAMPLES + 700)


def impulse(x, rng, dbc, samples):
    first = rng.integers(LEAD_SAMPLES + 1500, len(x) - 1000)
    x[first : first + samples] += hiss(rng, samples, dbc)
    return x


def phase_noise(x, rng, step_rad):
    return x * np.exp(1j * np.cumsum(rng.normal(0, step_rad, len(x))))


def doppler(x, rng, cycles):
    """Three fading paths. 10 Hz at 1 MS/s is 1e-5 cycles a sample: 12 km/h at 915 MHz."""
    knots, y = np.linspace(0, len(x), 200), 0
    for delay, power in enumerate([0.7, 0.2, 0.1]):
        angle, phase = rng.random((2, 16, 1))
        gain = np.exp(2j * np.pi * (cycles * np.cos(2 * np.pi * angle) * knots + phase)).sum(0)
        y = y + np.roll(x, delay) * np.interp(np.arange(len(x)), knots, gain) * power**0.5
    return y * np.linalg.norm(x) / np.linalg.norm(y)


def multipath(x, rng, rms_samples):
    """An exponential profile. A city's 1.6 microseconds at UHF are 16 samples at 10 MS/s."""
    delays = np.arange(8 * rms_samples)
    y = np.convolve(x, hiss(rng, len(delays), 0) * np.exp(-delays / rms_samples / 2))
    return y * np.linalg.norm(x) / np.linalg.norm(y)
