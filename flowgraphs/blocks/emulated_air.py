"""In: tagged bursts. Out: what a receiver would hear of each, ending with a `slot_end` tag."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.burst_output import BurstOutput, Samples
from flowgraphs.blocks.support import BUFFER_SAMPLES, BURST_TAG, SLOT_END_TAG, fatal, from_pdu
from flowgraphs.frontends.propagation import AirPropagation, TracePropagation
from radio_adapters.channels.replay import Replay
from radio_adapters.plan import Plan


class Slot(NamedTuple):
    """One packet's turn on the air, for its outcome. The receiver sees none of this."""

    time_s: float
    airtime_s: float
    oracle_mbps: float


class EmulatedAir(gr.basic_block):
    def __init__(self, plan: Plan, propagation: AirPropagation | TracePropagation) -> None:
        super().__init__("linkpilot_air", in_sig=[np.complex64], out_sig=[np.complex64])
        self.set_min_output_buffer(BUFFER_SAMPLES)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.slots: deque[Slot] = deque()
        self._plan = plan
        self._propagation = propagation
        self._replay = Replay(propagation.trace, plan)
        self._output = BurstOutput(self)
        self._burst: dict[str, Any] = {}
        self._pieces: list[Samples] = []

    def forecast(self, _: int, inputs: int) -> list[int]:
        return [0 if self._output else 1] * inputs

    @fatal
    def general_work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if len(inputs[0]):
            self.consume(0, self._collect(inputs[0]))
        return self._output.write(outputs[0])

    def _collect(self, samples: Samples) -> int:
        if not self._pieces:
            (tag,) = self.get_tags_in_window(0, 0, 1, BURST_TAG)
            self._burst, _ = from_pdu(tag.value)
        missing: int = self._burst["samples"] - sum(map(len, self._pieces))
        if len(samples) < missing:
            self._pieces.append(samples.copy())
            return len(samples)
        self._carry(np.concatenate([*self._pieces, samples[:missing]]))
        self._pieces.clear()
        return missing

    def _carry(self, burst: Samples) -> None:
        replay, plan = self._replay, self._plan
        channel, rate = plan.channel_at(self._burst["freq_hz"]), plan.rate_of(self._burst["mcs"])
        replay.tune(channel)
        heard = self._propagation.carry(burst, channel, rate, replay.time_s)
        oracle_mbps, airtime_s = replay.oracle_mbps, plan.airtime_s(rate, self._burst["bytes"])
        replay.advance(airtime_s)
        self.slots.append(Slot(replay.time_s, airtime_s, oracle_mbps))
        self._output.push(heard, [(len(heard) - 1, SLOT_END_TAG, pmt.PMT_NIL)])
