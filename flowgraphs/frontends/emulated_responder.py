"""The responder's end of the emulated air. It follows the initiator's link time."""

import threading
from queue import SimpleQueue

from gnuradio import gr

from flowgraphs.blocks.burst_relay import Burst, BurstRelay
from flowgraphs.blocks.receiver import slot_end
from flowgraphs.blocks.support import fatal
from flowgraphs.frontends.air_socket import AirServer, Arrival
from flowgraphs.frontends.base import FrontEnd, Port
from radio_adapters.spec import RadioSpec

POLL_S = 0.05
ANSWER_TIMEOUT_S = 30  # the modem takes milliseconds, so past this it has hung
ROUNDING_S = 1e-9


class EmulatedResponder(FrontEnd):
    slotted = True

    def __init__(self, spec: RadioSpec) -> None:
        super().__init__(spec)
        self._server = AirServer(spec.air_socket)
        self._turns: SimpleQueue[int] = SimpleQueue()
        self._answers: SimpleQueue[Burst] = SimpleQueue()
        self._relay = BurstRelay(self._answers.put)
        self._now_s = self._initiator_s = 0.0
        self._closed = False

    def attach(
        self, graph: gr.top_block, transmitter: gr.basic_block, port: Port
    ) -> list[gr.basic_block]:
        graph.connect(transmitter, self._relay)
        threading.Thread(target=self._serve, args=(port,), daemon=True).start()
        return [self._relay]

    def now_s(self) -> float:
        return self._now_s

    def end_turn(self, bursts: int) -> None:
        self._turns.put(bursts)

    def close(self) -> None:
        self._closed = True

    @fatal
    def _serve(self, port: Port) -> None:
        while not self._closed:
            if arrival := self._server.receive(POLL_S):
                # By differences, since the initiator's time starts again when it restarts.
                self._now_s += max(arrival.end_s - self._initiator_s, arrival.airtime_s)
                self._initiator_s = arrival.end_s
                self._server.answer(self._hear(arrival) if self._is_tuned(arrival, port) else [])

    def _is_tuned(self, arrival: Arrival, port: Port) -> bool:
        """A receiver that retunes must have settled before the burst, and stay until its end."""
        plan = self.spec.plan
        before_s = self._now_s - arrival.airtime_s - plan.retune_s + ROUNDING_S
        if self.spec.band.centre_hz is not None:
            return any(channel.freq_hz == arrival.freq_hz for channel in plan.channels)
        tuned = port.listening(before_s), port.listening(self._now_s)
        return all(plan.channels[channel].freq_hz == arrival.freq_hz for channel in tuned)

    def _hear(self, arrival: Arrival) -> list[Burst]:
        self._relay.emit_from_outside(arrival.samples, [slot_end(arrival.samples)])
        bursts = self._turns.get(timeout=ANSWER_TIMEOUT_S)
        return [self._answers.get(timeout=ANSWER_TIMEOUT_S) for _ in range(bursts)]
