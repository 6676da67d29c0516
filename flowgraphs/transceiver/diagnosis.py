"""Why a link is down, from what the receiver sees. While it is up, this costs nothing.

Evidence is gathered over a second or two. The cause given is the most telling thing in it: a frame
that was refused, else clipping, else a preamble that led nowhere, else energy, else noise.
"""

import logging
from collections import Counter
from dataclasses import replace

import numpy as np

from flowgraphs.mac.interface import RxFrame
from flowgraphs.mac.roles import mac_of
from flowgraphs.ofdm.arrays import Samples, energy
from flowgraphs.transceiver.carrier import Carrier
from flowgraphs.transceiver.demodulator import Demodulator, clipped_share
from radio_adapters.protocol.outages import log_change
from radio_adapters.spec import RadioSpec
from radio_adapters.waveform import WAVEFORMS

log = logging.getLogger(__name__)

PERIOD_S = 1.5  # of silence before the link is taken to be down, and then of each observation
BLOCK_SAMPLES = 512  # over which power is measured: noise varies by under 1 dB
ENERGY_RATIO = 4.0  # of a block's power over the quietest's on its channel
LOUD_POWER = 10 ** (-30 / 10)  # No receiver's own noise is within 30 dB of full scale.
CLIPPED_SHARE = 0.01  # of a block's samples
ENOUGH = 3  # observations of one kind, since one may be chance
OUTAGE_BY_REJECTION = {
    "forged": "key",
    "foreign": "other_plan",
    "echoed": "same_role",
    "unable": "no_ldpc",
}


class Diagnosis:
    def __init__(self, spec: RadioSpec, demodulator: Demodulator, now: int) -> None:
        self.outage_cause: str | None = None  # one of OUTAGE_CAUSES
        self._spec, self._demodulator = spec, demodulator
        self._period = round(PERIOD_S * spec.plan.bandwidth_hz)
        plans = (replace(spec.plan, waveform=each.name) for each in WAVEFORMS.values())
        others = (replace(spec, plan=plan) for plan in plans if plan != spec.plan)
        self._other_waveforms = [Demodulator(other, Carrier(other)) for other in others]
        self._down_from = now + self._period // 3
        self._period_ends: int | None = None
        self._evidence: Counter[str] = Counter()
        self._quietest: dict[int, float] = {}  # by channel
        self._failures = 0

    def accepted(self, frame: RxFrame) -> None:
        self._down_from, self._period_ends = frame.end + self._period, None
        self.conclude(None)

    def conclude(self, outage_cause: str | None) -> None:
        log_change(log, self.outage_cause, outage_cause)
        self.outage_cause = outage_cause

    def refused(self, frame: RxFrame, cause: str) -> None:
        if not self._is_ours(frame):
            self._evidence["other_link"] += 1
        elif mac_of(frame.data) != self._spec.mac:
            self._evidence["other_mac"] += 1
        else:
            self._evidence[OUTAGE_BY_REJECTION.get(cause, "none")] += 1

    def observe(self, samples: Samples, first: int, is_clear: bool) -> None:
        """`is_clear` is false while the station's own transmitter or tuner may be what it sees."""
        now = first // self._spec.factor
        if now < self._down_from:
            return
        if self._period_ends is None or now >= self._period_ends:
            if self._period_ends is not None:
                self.conclude(self._likeliest_cause())
            self._period_ends, self._failures = now + self._period, self._demodulator.failures
            self._evidence.clear()
            self._quietest.clear()
        channel = self._demodulator.channel
        for other in self._other_waveforms:
            other.tune(channel)
            for each in other.feed(samples, first):
                self._evidence["other_waveform" if self._is_ours(each.frame) else "other_link"] += 1
        if is_clear:
            size = BLOCK_SAMPLES * self._spec.factor
            for start in range(0, len(samples) - size + 1, size):
                self._measure_power(samples[start : start + size], channel)

    def _measure_power(self, block: Samples, channel: int) -> None:
        power = energy(block) / len(block) - abs(complex(np.add.reduce(block)) / len(block)) ** 2
        quietest = self._quietest[channel] = min(power, self._quietest.get(channel, power))
        if power > LOUD_POWER or power > ENERGY_RATIO * quietest:
            self._evidence["energy"] += 1
            self._evidence["clipping"] += clipped_share(block) > CLIPPED_SHARE

    def _likeliest_cause(self) -> str | None:
        seen = self._evidence
        seen["preambles"] = self._demodulator.failures - self._failures
        of_frames = ("key", "other_mac", "other_waveform", "other_plan", "same_role", "no_ldpc")
        if seen[most := max(of_frames, key=seen.__getitem__)]:
            return most
        if seen["none"]:  # The other station is heard, and the MAC has reasons of its own.
            return None
        if seen["clipping"] >= ENOUGH:
            return "clipping"
        if seen["other_link"]:
            return "other_link"
        return next((each for each in ("preambles", "energy") if seen[each] >= ENOUGH), "noise")

    def _is_ours(self, frame: RxFrame) -> bool:
        """Under either MAC, a frame starts with a byte that marks it, and then the link's ID."""
        return frame.data[1:3] == self._spec.link_id.to_bytes(2, "big")
