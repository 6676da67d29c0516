"""What the front ends for real devices share.

A retune is a message to the driver's block, which carries it out on its own thread. A call from
Python would hold the interpreter, and so stop the receiver, for as long as the tune takes.
"""

from abc import ABC

from gnuradio import gr

from flowgraphs.blocks.burst_source import BurstSource
from flowgraphs.blocks.commands import Commands
from flowgraphs.frontends.base import FrontEnd, Host, Restart
from flowgraphs.frontends.chain import Chain, configure
from flowgraphs.frontends.lead import Lead
from flowgraphs.frontends.sample_clock import SampleClock
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import RAMP_SAMPLES, TICK_S

BUFFER_S = 0.06  # of each stream, to carry it over a stall of the host's
LONGEST_PIECE_TICKS = 4  # so that a turn can be built while a backlog is being read


class DeviceFrontEnd(FrontEnd, ABC):
    # Before a turn the amplifier comes on. After it, its last symbol must pass the filters.
    padding = RAMP_SAMPLES, 3 * RAMP_SAMPLES
    command_port: str

    def __init__(self, spec: RadioSpec, lead: Lead, tx: Chain, rx: Chain) -> None:
        super().__init__(spec, lead)
        configure(spec, tx, rx)
        self._tx, self._rx = tx, rx
        self._clock = SampleClock(rx.rate_hz())
        self._buffer_samples = round(BUFFER_S * spec.band.sample_rate_hz)
        self._commands = Commands("tx", "rx", "wake")
        self._bursts = BurstSource(wake=lambda: self._commands.send("wake"))
        self._tuning_hz = {"tx": spec.tuning_hz(0), "rx": spec.tuning_hz(0)}

    def connect(self, graph: gr.top_block, sink: gr.basic_block, host: Host) -> None:
        # A call into Python costs more than most drivers' packets are worth.
        tick = self._samples(TICK_S) * self.spec.factor
        sink.set_output_multiple(max(1, tick * 3 // 4))
        sink.set_max_noutput_items(max(1, LONGEST_PIECE_TICKS * tick))
        for source in (self._rx.block, self._bursts):
            source.set_min_output_buffer(self._buffer_samples)
        graph.connect(self._rx.block, sink)
        graph.connect(self._bursts, self._tx.block)
        graph.msg_connect(self._commands, "wake", self._bursts, "wake")
        for name, chain in (("tx", self._tx), ("rx", self._rx)):
            graph.msg_connect(self._commands, name, chain.block, self.command_port)

    def stamp(self, count: int, restart: Restart | None) -> int:
        before = self._clock.next
        if lost := self._clock.take(count, restart):
            self._overflowed(before // self.spec.factor, (before + lost) // self.spec.factor)
        return before + lost

    def now(self) -> int:
        return self._clock.now() // self.spec.factor

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        for name, freq_hz in (("tx", tx_hz), ("rx", rx_hz)):
            if freq_hz != self._tuning_hz[name]:
                self._tuning_hz[name] = freq_hz
                self._commands.send(name, freq=freq_hz)

    def close(self) -> None:
        pass

    def _overflowed(self, start: int, end: int) -> None:
        self.faults.overflows += 1
        self.faults.deaf_until = end
        self.faults.add(start, end, "the receiver overflowed")
