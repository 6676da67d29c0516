"""What becomes of a burst between the antennas: an emulated air, or a replayed trace.

Each kind of propagation has a `trace` of the success that it should give, for the oracle.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from flowgraphs.frontends.impairments import impair
from flowgraphs.frontends.noise_supply import NoiseSupply
from flowgraphs.ofdm import BURST_POWER
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.channels.air import Air, Fading
from radio_adapters.channels.air_trace import air_trace, unfaded_snr_db
from radio_adapters.channels.fading import SUBCARRIERS, Multipath
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.channels.trace import Trace
from radio_adapters.mcs import parse_mcs
from radio_adapters.plan import Plan

FIR_TAPS = 16  # fits in the modem's prefix
FIR_RIDGE = 1e-4  # holds down the filter's gain outside the subcarriers, where the fit is free
OCCUPIED_SNR_DB = -30.0  # under a primary user: far below what any MCS decodes
RANDOM_STREAM = 2  # keeps the draws here apart from the fading's, and from a policy's


class AirPropagation:
    """Fades each burst as the air stands when it starts, and adds noise and interference."""

    def __init__(self, air: Air, plan: Plan, seed: int) -> None:
        # The modem decides each packet's fate here, so the oracle must go by the modem's curves.
        self.trace = air_trace(replace(air, thresholds=None), plan, seed)
        self._air = air
        self._plan = plan
        self._filter = _MultipathFilter(air.fading, plan, seed) if air.fading else None
        self._snr_db = unfaded_snr_db(air, plan, 0.0)  # Only interference changes it.
        self._occupancy = np.broadcast_to(air.primary_users, len(plan.channels))
        self._rng = np.random.default_rng([seed, RANDOM_STREAM])
        self._impairments = _Impairments(air, plan, self._rng)
        self.noise = self._impairments.noise

    def carry(self, burst: Samples, channel: int, rate: int, time_s: float) -> Samples:
        time_s %= self._air.duration
        if self._filter:
            burst = self._filter.apply(burst, channel, time_s)
        if self._air.interference:
            self._snr_db = unfaded_snr_db(self._air, self._plan, time_s)
        snr_db = float(self._snr_db[channel])
        if self._rng.random() < self._occupancy[channel]:
            snr_db = min(snr_db, OCCUPIED_SNR_DB)
        return self._impairments.apply(burst, snr_db)


class TracePropagation:
    """Gives each burst the SNR at which the modem's loss curve yields the trace's success."""

    def __init__(self, trace: Trace, plan: Plan, seed: int) -> None:
        self.trace = trace
        self._plan = plan
        # A trace says nothing of delay and offsets, so they take the defaults.
        self._impairments = _Impairments(Air(), plan, np.random.default_rng([seed, RANDOM_STREAM]))
        self.noise = self._impairments.noise

    def carry(self, burst: Samples, channel: int, rate: int, time_s: float) -> Samples:
        success = float(self.trace.success[self.trace.step_at(time_s), channel, rate])
        snr_db = snr_for(parse_mcs(self._plan.rates[rate].mcs), success)
        return self._impairments.apply(burst, snr_db)


class _MultipathFilter:
    """The short FIR filter that comes closest to the multipath's response on the subcarriers.

    Echoes fall between samples, and each then needs taps on both sides of it. So the echoes sit
    in the middle of the filter, which to the receiver is only a little more delay.
    """

    def __init__(self, fading: Fading, plan: Plan, seed: int) -> None:
        self._multipath = Multipath(fading, plan, seed)
        lead = int(FIR_TAPS - 1 - fading.last_echo_s * plan.bandwidth_hz) // 2
        dft = np.exp(-2j * np.pi * np.outer(SUBCARRIERS, np.arange(FIR_TAPS) - lead))
        gram = dft.conj().T @ dft + FIR_RIDGE * len(SUBCARRIERS) * np.eye(FIR_TAPS)
        self._fit = np.linalg.solve(gram, dft.conj().T)

    def apply(self, burst: Samples, channel: int, time_s: float) -> Samples:
        taps = self._fit @ self._multipath.response(time_s)[channel]
        return np.convolve(burst, taps.astype(np.complex64))


class _Impairments:
    """`impair` as an air sets it, with the noise drawn ahead."""

    def __init__(self, air: Air, plan: Plan, rng: np.random.Generator) -> None:
        self.noise = NoiseSupply(seed=int(rng.integers(2**63)))
        self._distort = partial(
            impair,
            snr_db=math.inf,
            rng=rng,
            frequency_offset=air.frequency_offset / plan.bandwidth_hz,
            clock_offset_ppm=air.clock_offset_ppm,
            max_delay_samples=air.max_delay * plan.bandwidth_hz,
        )

    def apply(self, burst: Samples, snr_db: float) -> Samples:
        samples = self._distort(burst)
        self.noise.add_to(samples, BURST_POWER * 10 ** (-snr_db / 10))
        return samples
