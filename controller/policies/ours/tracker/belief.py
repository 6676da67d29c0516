"""The Bayes filters: one over each channel's states, and one over what a link's channels share.

SNR readings get a second copy of a channel's filter, whose edge each reading sets. The first copy
ignores them. Whichever predicts the outcomes better is believed, so false readings do little harm.
"""

import math

import numpy as np

from controller.policies.ours.tracker import model
from controller.policies.ours.tracker.model import DOPPLERS_HZ, EDGES_DB, JUMPS_HZ, Array, rounded

NEEDS_DB = np.arange(-10.0, 60.0, 0.5)  # the readings at which the top rate may begin to work
SURPRISE_S, SURPRISE_PACKETS = 60, 30_000  # Anything may change once in the longer of these.
PRIOR_CHANNELS = 4  # The model's prior weighs as much as so many channels that have been tried.
USUAL_FADES = 8  # over which a channel's usual edge is averaged


class Shared:
    def __init__(self, rates_mbps: tuple[float, ...], packet_s: float) -> None:
        self.curves, self.packet_s = model.Curves(rates_mbps), packet_s
        self.weights = np.full((2, len(DOPPLERS_HZ)), 0.5 / len(DOPPLERS_HZ))  # by copy and pace
        self.need = np.full(len(NEEDS_DB), 1 / len(NEEDS_DB))  # as last learnt on any channel
        self._surprise_hz = 1 / max(SURPRISE_S, SURPRISE_PACKETS * packet_s)
        self.prior = self.curves.prior
        self._edge_counts = PRIOR_CHANNELS * self.prior.sum(0)
        self.weigh(np.ones(1), 0)

    def count(self, change: Array) -> None:
        """A channel that is untried, or has jumped, is likely to be as strong as some other."""
        self._edge_counts += change
        edges = self._edge_counts / self._edge_counts.sum()
        self.prior = self.curves.prior.sum(1, keepdims=True) * (edges + 1e-9)

    def weigh(self, evidence: Array, span_s: float) -> None:
        weights, doubt = self.weights * evidence, min(span_s + 1e-6, 1) * self._surprise_hz
        self.weights = weights * ((1 - doubt) / weights.sum()) + doubt / weights.size
        self.life_s: float = math.exp(-self.weights.dot(np.log(5 * DOPPLERS_HZ + JUMPS_HZ)).sum())

    def kept(self, span_s: float) -> Array:
        """By pace, the chance that a channel makes no jump in this time."""
        return np.asarray(np.exp(-span_s * (self._surprise_hz + JUMPS_HZ)))


class Belief:
    def __init__(self, shared: Shared) -> None:
        self._shared, self._curves, self._need = shared, shared.curves, shared.need
        self._chances = np.tile(shared.curves.prior, (1, len(DOPPLERS_HZ), 1, 1))
        self.heard_s = self._faded_s = self._read_s = self._anchor_s = -math.inf
        self._snr_db = self._trend_db = self._anchor_db = self._ceiling = 0.0
        self._usual_db, self._edges = -4.0, np.zeros(len(EDGES_DB))

    def observe(self, rate: int, acked: bool, time_s: float, is_read: bool) -> None:
        """With `is_read`, the outcome also shows what the latest reading was worth."""
        self._advance(time_s, 8 * self._shared.packet_s)
        success = self._curves.success[rate]
        self._chances *= success if acked else 1 - success
        if is_read:
            margins_db = self._snr_db - NEEDS_DB - self._curves.needs_db[rate]
            ack = 0.01 + 0.97 * self._ceiling * model.logistic(1.5 * margins_db)
            need = self._need * (ack if acked else 1 - ack)
            self._need = self._shared.need = need / need.sum()

    def read(self, snr_db: float, time_s: float, delay_s: float) -> None:
        self._advance(time_s, 0)
        self._judge_pace(snr_db, time_s)
        span_s, change_db = time_s - self._read_s, snr_db - self._snr_db
        gain = min(60 * delay_s / self._shared.life_s, 5)  # In slow fading, a change is mere noise.
        self._trend_db = (self._trend_db + gain * change_db) * math.exp(-2 * span_s / delay_s)
        self._snr_db, self._read_s = snr_db, time_s
        # A channel has its own need, since interference or echoes may hide from the readings.
        own, common = math.exp(-span_s / 10), 0.9 * self._shared.need + 0.1 / len(NEEDS_DB)
        self._need = np.convolve(own * self._need + (1 - own) * common, [0.02, 0.96, 0.02], "same")
        above = np.interp(snr_db - EDGES_DB[1:] + 0.25, NEEDS_DB, self._need.cumsum())
        edges = 1e-9 - np.diff(np.concatenate(([1], above, [0])))
        conditions = self._chances[-1].sum(2, keepdims=True)
        self._ceiling = model.ceilings.dot(conditions.mean(0)).item()
        self._chances = np.stack([self._chances[0], conditions * edges])

    def share(self) -> None:
        """Bring its part in the link's prior up to date."""
        edges, counted = self._chances[-1].sum((0, 1)), self._edges
        self._edges = edges / edges.sum()
        self._shared.count(self._edges - counted)

    def doubt(self) -> None:
        """Two times in three, the channel has become any other."""
        self._chances = (self._chances + 2 * self._curves.prior) / 3

    def forecast(self, time_s: float, delay_s: float, burst_s: float) -> Array:
        """Each state's chance, `delay_s` later. A burst counts if it lasts another `burst_s`."""
        chances, ahead_s = self._chances.copy(), time_s + delay_s - self._faded_s
        if time_s - self._read_s < delay_s:
            moved_db = (EDGES_DB + self._trend_db).clip(EDGES_DB[0], EDGES_DB[-1])
            chances[1] = chances[1] @ (1 - abs(moved_db[:, None] - EDGES_DB)).clip(0)
        weights = self._shared.weights.reshape(-1, *chances.shape[:2]).sum(0)
        weights /= np.vdot(weights, chances.sum((2, 3)))  # The latest outcomes are not yet weighed.
        weights *= self._shared.kept(ahead_s)
        chances = chances @ model.edge_step(rounded(ahead_s), 2 * round(self._usual_db / 2))
        states = weights.ravel().dot(chances.reshape(weights.size, -1)).reshape(chances.shape[2:])
        states = model.condition_step(rounded(time_s + delay_s + burst_s - self.heard_s)) @ states
        return np.ravel(states + max(1 - states.sum(), 0) * self._shared.prior)

    def _advance(self, time_s: float, least_s: float) -> None:
        """Bursts move with every packet. The edge is slower, and waits for `least_s`."""
        shared, span_s = self._shared, time_s - self._faded_s
        if span_s >= least_s:
            evidence = self._chances.sum((2, 3))
            shared.weigh(evidence, span_s)
            if span_s < math.inf:  # Rayleigh's mean power is 2.5 dB over its mean level.
                level_db = 2.5 + self._chances[-1].sum((0, 1)).dot(EDGES_DB) / evidence[-1].sum()
                share = min(span_s / shared.life_s, 1) / USUAL_FADES
                self._usual_db += share * (level_db - self._usual_db)
            step = model.edge_step(rounded(span_s), 2 * round(self._usual_db / 2))
            kept, self._faded_s = shared.kept(span_s)[:, None, None], time_s
            self._chances = self._chances @ step * (kept / evidence[..., None, None])
            self._chances += (1 - kept) * shared.prior
        self._chances = model.condition_step(rounded(time_s - self.heard_s)) @ self._chances
        self.heard_s = time_s

    def _judge_pace(self, snr_db: float, time_s: float) -> None:
        """By how far the readings have moved, once that could stand out from their noise."""
        shared, span_s, change_db = self._shared, time_s - self._anchor_s, snr_db - self._anchor_db
        if abs(change_db) > 3 or span_s > min(0.1 / shared.weights.dot(DOPPLERS_HZ).sum(), 2):
            variance = 1 - 60 * np.expm1(-0.6 * model.decay(span_s))
            fit = (1 + change_db**2 / variance / 4) ** -2.5 / np.sqrt(variance)  # Student's t
            fit += 0.08 * (1.001 - shared.kept(span_s))  # After a jump, any change is as likely.
            shared.weights[1] *= fit * shared.weights[1].sum() / shared.weights[1].dot(fit)
            self._anchor_db, self._anchor_s = snr_db, time_s
