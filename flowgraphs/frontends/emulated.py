"""The emulated air, in the process that keeps link time: a bench's, or an initiator's."""

import os
from pathlib import Path

import numpy as np
from gnuradio import gr

from flowgraphs.blocks.burst_relay import Burst
from flowgraphs.blocks.slot_modem import SlotModem
from flowgraphs.frontends.air_socket import AirClient
from flowgraphs.frontends.base import FrontEnd, Port
from flowgraphs.frontends.propagation import AirPropagation, TracePropagation
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.channels.replay import Replay
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.spec import RadioSpec

SILENCE = np.zeros(0, np.complex64)


class EmulatedAir(FrontEnd):
    """A slot holds one burst on a bench, and otherwise whatever the responder says to it."""

    slotted = True

    def __init__(self, spec: RadioSpec) -> None:
        super().__init__(spec)
        self._propagation = (
            TracePropagation(read_trace(Path(spec.trace_path)), spec.plan, spec.seed)
            if spec.trace_path
            else AirPropagation(spec.air, spec.plan, spec.seed)
        )
        self._replay = Replay(self._propagation.trace, spec.plan)
        self._responder = AirClient(spec.air_socket) if spec.role == "initiator" else None

    def make_transmitter(self) -> SlotModem:
        return SlotModem(self._play_slot)

    def attach(
        self, graph: gr.top_block, transmitter: gr.basic_block, port: Port
    ) -> list[gr.basic_block]:
        graph.msg_connect(transmitter, "heard", port, "heard")
        return []

    def now_s(self) -> float:
        return self._replay.time_s

    def wait_until(self, time_s: float) -> None:
        self._replay.advance(max(0.0, time_s - self._replay.time_s))

    def rest(self) -> None:
        os.sched_yield()  # The outcome leaves first, and the daemon's turn then hides this work.
        self._propagation.noise.draw_ahead()

    def take_oracle_mbps(self) -> float:
        return self._replay.take_oracle_mbps()

    def _play_slot(self, burst: Burst) -> Samples:
        replay, plan = self._replay, self.spec.plan
        replay.tune(burst.channel)
        heard = [self._carry(burst)]
        replay.advance(burst.airtime_s)
        if self._responder:
            freq_hz = plan.channels[burst.channel].freq_hz
            answers = self._responder.exchange(
                burst._replace(samples=heard[0]), freq_hz, replay.time_s
            )
            heard = [self._carry(answer) for answer in answers] or [SILENCE]
            # The first answer is a control frame, which the overhead includes.
            replay.advance(sum(answer.airtime_s for answer in answers[1:]))
        replay.advance(plan.overhead_s)
        return heard[0] if len(heard) == 1 else np.concatenate(heard)

    def _carry(self, burst: Burst) -> Samples:
        """A trace knows no control frames. They get the SNR that it gives the lowest rate."""
        return self._propagation.carry(burst.samples, burst.channel, burst.rate or 0, self.now_s())
