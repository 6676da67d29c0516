"""The success of every pair in an emulated air, as a trace."""

import math
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import ArrayLike, NDArray

from radio_adapters.channels.air import Air, Interference
from radio_adapters.channels.effective_snr import effective_snr_db
from radio_adapters.channels.fading import Multipath
from radio_adapters.channels.loss_curves import success_at
from radio_adapters.channels.trace import Trace
from radio_adapters.mcs import parse_mcs
from radio_adapters.plan import Plan

SLOPE_PER_DB = 2.0  # of success around a threshold: from 10% to 90% in 2.2 dB
CHUNK_STEPS = 256  # keeps the working arrays to a few megabytes
CACHED_SOURCES = 256
TIME_DECIMALS = 9  # merges edges that differ only by rounding


def air_trace(air: Air, plan: Plan, seed: int) -> Trace:
    """Each step holds the success at its middle."""
    air.check(plan)
    edges_s = _step_edges_s(air, seed)
    middles_s = (edges_s[:-1] + edges_s[1:]) / 2
    multipath = Multipath(air.fading, plan, seed) if air.fading else None
    success = np.empty((len(middles_s), len(plan.channels), len(plan.rates)))
    for first in range(0, len(middles_s), CHUNK_STEPS):
        chunk = slice(first, first + CHUNK_STEPS)
        snr = np.power(10.0, unfaded_snr_db(air, plan, middles_s[chunk], seed)[..., None] / 10)
        if multipath:
            snr = snr * np.abs(multipath.response(middles_s[chunk])) ** 2
        success[chunk] = _success(air, plan, snr)
    success *= 1 - np.reshape(air.primary_users, (-1, 1))
    labels = tuple(channel.label for channel in plan.channels)
    has_bursts = any(source.period for source in air.interference)
    times_s = tuple(edges_s[:-1].tolist())
    return Trace(times_s, labels, plan.rates_mbps, success, has_bursts=has_bursts)


def unfaded_snr_db(
    air: Air, plan: Plan, times_s: ArrayLike, seed: int = 0, lengths_s: ArrayLike = 0.0
) -> NDArray[np.float64]:
    """Mean signal over noise and interference, by time (unless there is just one) and channel.

    A source counts if it is on at any moment from a time until its length later.
    """
    noise = np.ones((*np.shape(times_s), len(plan.channels)))
    for source in air.interference:
        edges_s = _burst_edges_s(source, air.duration, seed)
        before = edges_s.searchsorted(times_s, "right")
        active = (before % 2 == 1) | (edges_s.searchsorted(np.add(times_s, lengths_s)) > before)
        noise[..., source.channel - 1] += active * 10 ** (source.power / 10)
    return np.asarray(air.snr - 10 * np.log10(noise))


@lru_cache(maxsize=CACHED_SOURCES)
def _burst_edges_s(source: Interference, duration_s: float, seed: int) -> NDArray[np.float64]:
    """When the source goes on, off, on and so on, for the bursts that start within the air."""
    on_s, period_s = source.stop - source.start, source.period or duration_s
    if not source.random:
        starts_s = np.arange(source.start, duration_s, period_s)
        return np.asarray(np.stack([starts_s, starts_s + on_s], axis=1).ravel())
    draw = Random(f"interference {seed} {source}").expovariate
    edges_s, time_s = [], source.start
    while time_s < duration_s:
        edges_s += [time_s, time_s + draw(1 / on_s)]
        time_s = edges_s[-1] + draw(1 / (period_s - on_s))
    return np.array(edges_s)


def _step_edges_s(air: Air, seed: int) -> NDArray[np.float64]:
    """From 0 to the duration: an even grid for the fading, and every edge of the interference."""
    edges = [np.linspace(0, air.duration, max(1, math.ceil(air.fading_steps)) + 1)]
    edges += [_burst_edges_s(source, air.duration, seed) for source in air.interference]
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
