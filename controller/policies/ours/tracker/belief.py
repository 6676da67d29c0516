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


class Shared:
    def __init__(self, rates_mbps: tuple[float, ...], packet_s: float) -> None:
        self.curves, self.packet_s = model.Curves(rates_mbps), packet_s
        self.weights: Array = np.ones((2, len(DOPPLERS_HZ)), "f")  # by copy and pace
        self.need = np.full(len(NEEDS_DB), 1 / len(NEEDS_DB))  # the receiver's, on any channel
        self.surprise_hz = 1 / max(SURPRISE_S, SURPRISE_PACKETS * packet_s)
        self.prior, self.edge_counts = self.curves.prior, PRIOR_CHANNELS * self.curves.prior.sum(0)
        self.weigh(self.weights, 0)

    def weigh(self, evidence: Array, span_s: float) -> None:
        """The pace itself may change, so no weight reaches 0. `life_s` is how long news lasts."""
        weights, doubt = self.weights * evidence, min(span_s + 1e-6, 1) * self.surprise_hz
        self.weights = weights * ((1 - doubt) / float(weights.sum())) + doubt / weights.size
        self.life_s: float = math.exp(-self.weights.dot(np.log(model.fades_hz + JUMPS_HZ)).sum())


class Belief:
    """One channel's chances, by copy, pace, condition and edge."""

    def __init__(self, shared: Shared) -> None:
        self._shared, self._curves = shared, shared.curves
        self._chances = np.tile(shared.curves.prior, (1, len(DOPPLERS_HZ), 1, 1))
        self.heard_s = self._faded_s = self._read_s = self._anchor_s = -math.inf
        self._snr_db = self._trend_db = self._anchor_db = self._ceiling = 0.0
        self._usual_db, self._counted = -4.0, np.zeros(len(EDGES_DB), "f")  # -4: a middling link

    def observe(self, rate: int, acked: bool, time_s: float, is_read: bool) -> None:
        """With `is_read`, the outcome also shows what the latest reading was worth."""
        self._advance(time_s, 8 * self._shared.packet_s)  # The edge is slow, and dear to move.
        self._chances *= self._curves.success[rate] if acked else 1 - self._curves.success[rate]
        if is_read:
            margins_db = self._snr_db - NEEDS_DB - self._curves.needs_db[rate]
            # Readings are noisy, so this curve is gentler than the model's, and never certain.
            ack = 0.01 + 0.97 * self._ceiling * model.logistic(1.5 * margins_db)
            need = self._shared.need * (ack if acked else 1 - ack)
            self._shared.need = need / need.sum()

    def read(self, snr_db: float, time_s: float, delay_s: float) -> None:
        self._advance(time_s, 0)
        self._judge_pace(snr_db, time_s)
        span_s, change_db = time_s - self._read_s, snr_db - self._snr_db
        gain = min(60 * delay_s / self._shared.life_s, 5)  # In slow fading, a change is mere noise.
        self._trend_db = (self._trend_db + gain * change_db) * math.exp(-2 * span_s / delay_s)
        self._snr_db, self._read_s = snr_db, time_s
        # The need may drift by a step with each reading, and no need is ever ruled out.
        need = self._shared.need = np.convolve(self._shared.need + 1e-5, [0.02, 0.96, 0.02], "same")
        above = np.interp(snr_db - EDGES_DB[1:] + 0.25, NEEDS_DB, need.cumsum() / need.sum())
        edges = 1e-9 - np.diff(np.concatenate(([1], above, [0])))  # the reading less the need
        conditions = self._chances[-1].sum(2, keepdims=True)
        self._ceiling = model.ceilings.dot(conditions.mean(0)).item()
        self._chances = np.stack([self._chances[0], conditions * edges], dtype="f")

    def share(self) -> None:
        """A channel that is untried, or has jumped, is likely to be as strong as this one."""
        shared, edges, counted = self._shared, self._chances[-1].sum((0, 1)), self._counted
        self._counted = edges / edges.sum()
        shared.edge_counts += self._counted - counted
        shared.prior = model.priors[:, None] * (shared.edge_counts / shared.edge_counts.sum())

    def doubt(self) -> None:
        """Two times in three, the channel has become any other."""
        self._chances = (self._chances + 2 * self._curves.prior) / 3

    def forecast(self, time_s: float, ahead_s: float, burst_s: float) -> Array:
        """Each state's chance, `ahead_s` later. A burst counts if it lasts another `burst_s`."""
        chances, weights, then_s = self._chances, self._shared.weights, time_s + ahead_s
        if time_s - self._read_s < ahead_s:  # The trend is fresh, and shifts the second copy.
            moved_db = (EDGES_DB + self._trend_db).clip(EDGES_DB[0], EDGES_DB[-1])
            shift = (1 - abs(moved_db[:, None] - EDGES_DB)).clip(0).astype("f")
            chances = np.stack([chances[0], chances[1] @ shift])
        weights = weights.ravel() if len(chances) == 2 else weights[0] + weights[1]
        total = float(weights.dot(chances.reshape(len(weights), -1)).sum())
        chances = chances @ self._edge_step(then_s - self._faded_s)[0]
        states = (weights / total).dot(chances.reshape(len(weights), -1)).reshape(chances.shape[2:])
        states = model.condition_step(rounded(then_s + burst_s - self.heard_s)).dot(states)
        return np.ravel(states + max(1 - float(states.sum()), 0) * self._shared.prior)  # for jumps

    def _edge_step(self, span_s: float) -> tuple[Array, Array]:
        usual_db = 2 * round(self._usual_db / 2)  # so that few matrices are made
        return model.edge_step(rounded(span_s), usual_db, self._shared.surprise_hz)

    def _advance(self, time_s: float, least_s: float) -> None:
        """Bursts move now, and the edge after `least_s`. It fades about its mean of 8 fades."""
        shared, span_s = self._shared, time_s - self._faded_s
        if span_s >= least_s:
            evidence = self._chances.sum((2, 3))
            shared.weigh(evidence, span_s)
            level_db = 2.5 + float(self._counted.dot(EDGES_DB))  # Rayleigh's mean power, in dB
            self._usual_db += (level_db - self._usual_db) * min(span_s / shared.life_s, 1) / 8
            (fades, jumps), self._faded_s = self._edge_step(span_s), time_s
            self._chances = self._chances @ (fades / evidence[..., None, None])
            self._chances += jumps * shared.prior
        self._chances = model.condition_step(rounded(time_s - self.heard_s)) @ self._chances
        self.heard_s = time_s

    def _judge_pace(self, snr_db: float, time_s: float) -> None:
        """By how far the readings have moved, once that stands out from their 1 dB of noise."""
        shared, span_s, change_db = self._shared, time_s - self._anchor_s, snr_db - self._anchor_db
        if abs(change_db) > 3 or span_s > min(0.1 / shared.weights.dot(DOPPLERS_HZ).sum(), 2):
            variance = 1 - 60 * np.expm1(-0.6 * model.decay(span_s))  # Rayleigh's ends at 60 dB².
            fit = (1 + change_db**2 / variance / 4) ** -2.5 / np.sqrt(variance)  # Student's t
            fit += 0.08 * (0.001 + self._edge_step(span_s)[1].ravel())  # A jump fits any change.
            shared.weights[1] *= fit * shared.weights[1].sum() / shared.weights[1].dot(fit)
            self._anchor_db, self._anchor_s = snr_db, time_s
