"""The success of every pair in an emulated air, as a trace."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from radio_adapters.channels.air import Air
from radio_adapters.channels.effective_snr import effective_snr_db
from radio_adapters.channels.fading import Multipath
from radio_adapters.channels.loss_curves import success_at
from radio_adapters.channels.trace import Trace
from radio_adapters.mcs import parse_mcs
from radio_adapters.plan import Plan

SLOPE_PER_DB = 2.0  # of success around a threshold: from 10% to 90% in 2.2 dB
CHUNK_STEPS = 256  # keeps the working arrays to a few megabytes
TIME_DECIMALS = 9  # merges edges that differ only by rounding


def air_trace(air: Air, plan: Plan, seed: int) -> Trace:
    """Each step holds the success at its middle."""
    air.check(plan)
    edges_s = _step_edges_s(air)
    middles_s = (edges_s[:-1] + edges_s[1:]) / 2
    multipath = Multipath(air.fading, plan, seed) if air.fading else None
    success = np.empty((len(middles_s), len(plan.channels), len(plan.rates)))
    for first in range(0, len(middles_s), CHUNK_STEPS):
        chunk = slice(first, first + CHUNK_STEPS)
        snr = np.power(10.0, unfaded_snr_db(air, plan, middles_s[chunk])[..., None] / 10)
        if multipath:
            snr = snr * np.abs(multipath.response(middles_s[chunk])) ** 2
        success[chunk] = _success(air, plan, snr)
    success *= 1 - np.reshape(air.primary_users, (-1, 1))
    labels = tuple(channel.label for channel in plan.channels)
    return Trace(tuple(edges_s[:-1].tolist()), labels, plan.rates_mbps, success)


def unfaded_snr_db(air: Air, plan: Plan, times_s: ArrayLike) -> NDArray[np.float64]:
    """Mean signal over noise and interference, by time (unless there is just one) and channel."""
    noise = np.ones((*np.shape(times_s), len(plan.channels)))
    for source in air.interference:
        since_start_s = np.subtract(times_s, source.start)
        into_period_s = since_start_s % source.period if source.period else since_start_s
        active = (since_start_s >= 0) & (into_period_s < source.stop - source.start)
        noise[..., source.channel - 1] += active * 10 ** (source.power / 10)
    return np.asarray(air.snr - 10 * np.log10(noise))


def _step_edges_s(air: Air) -> NDArray[np.float64]:
    """From 0 to the duration: an even grid for the fading, and every edge of the interference."""
    edges = [np.linspace(0, air.duration, max(1, math.ceil(air.fading_steps)) + 1)]
    for source in air.interference:
        starts_s = np.arange(source.start, air.duration, source.period or air.duration)
        edges += [starts_s, starts_s + (source.stop - source.start)]
    every_s: NDArray[np.float64] = np.concatenate(edges).clip(0, air.duration)
    edges_s = np.unique(every_s.round(TIME_DECIMALS))
    if len(edges_s) == 2:
        return edges_s
    # A trace takes its last step to be as long as the one before, so end on two equal halves.
    return np.insert(edges_s, -1, edges_s[-2:].mean())


def _success(air: Air, plan: Plan, snr: NDArray[np.float64]) -> NDArray[np.float64]:
    """Turns the last axis from each subcarrier's linear SNR into each rate's success."""
    schemes = [parse_mcs(rate.mcs) for rate in plan.rates]
    modulations = {mcs.modulation for mcs in schemes}
    snr_db = {modulation: effective_snr_db(snr, modulation) for modulation in modulations}
    if air.thresholds is None:
        return np.stack(
            [success_at(mcs, snr_db[mcs.modulation], plan.waveform) for mcs in schemes], axis=-1
        )
    margin_db = np.stack([snr_db[mcs.modulation] for mcs in schemes], axis=-1) - air.thresholds
    return np.asarray((1 + np.tanh(SLOPE_PER_DB * margin_db / 2)) / 2)  # logistic, with no overflow
