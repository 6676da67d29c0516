"""The whole radio: a front end's blocks, and the transceiver that their stream drives."""

import time

from gnuradio import gr

from flowgraphs.blocks.base import fatal, speed_up_buffers
from flowgraphs.blocks.sample_sink import SampleSink
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.emulated import EmulatedFrontEnd
from flowgraphs.transceiver.core import Transceiver
from flowgraphs.transceiver.emulated import EmulatedTransceiver
from flowgraphs.transceiver.sockets import Sockets
from radio_adapters.protocol.outages import describe
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import RunError

STALL_S = 1.5  # with no samples, after which a device has stopped
EXIT_DELAY_S = 1.5  # after a stall, so that the daemon's next hello is told why


class Radio:
    """It adds its blocks to `graph`. Until `begin`, `sink` should feed only the front end."""

    def __init__(
        self, spec: RadioSpec, frontend: FrontEnd, graph: gr.hier_block2, sink: SampleSink
    ) -> None:
        speed_up_buffers()
        self._frontend = frontend
        self._sockets = Sockets(spec.commands, spec.events)
        self._sink = sink  # GNU Radio holds no reference to a Python block, so we must.
        frontend.connect(graph, sink)
        self._has_device = spec.frontend != "emulated"
        self._samples_taken, self._stalled_s = 0, 0.0

    def begin(self) -> Transceiver:
        """Once the graph runs: time the device, and hand its stream to a transceiver."""
        self.transceiver = self._start_transceiver(self._frontend.measure())
        return self.transceiver

    def close(self) -> None:
        """Free the daemon's ports, once the stream has stopped."""
        self._sockets.close()

    def serve(self, timeout_s: float) -> None:
        """Take the daemon's commands. Raises RunError if the device has stopped for good."""
        began_s = time.monotonic()
        self._take_commands(timeout_s)
        if self._has_device:  # Time for which this whole process stood still is not the device's.
            self._watch_stream(min(time.monotonic() - began_s, timeout_s))
        self._frontend.check(has_linked=self.transceiver.mac.sessions != 0)

    def _start_transceiver(self, spec: RadioSpec) -> Transceiver:
        frontend, publish = self._frontend, self._sockets.publish
        if not isinstance(frontend, EmulatedFrontEnd):
            transceiver = Transceiver(spec, frontend, publish)
            self._sink.receive = transceiver.receive
            return transceiver
        emulated = EmulatedTransceiver(spec, frontend, publish)
        self._sink.receive = emulated.receive
        frontend.serve(emulated)
        return emulated

    @fatal
    def _take_commands(self, timeout_s: float) -> None:
        if commands := list(self._sockets.receive(timeout_s, self.transceiver.drop)):
            self.transceiver.command(commands)

    def _watch_stream(self, passed_s: float) -> None:
        before, self._samples_taken = self._samples_taken, self.transceiver.samples_taken
        flows = self._samples_taken != before and self._stalled_s < STALL_S
        self._stalled_s = 0.0 if flows else self._stalled_s + passed_s
        if self._stalled_s >= STALL_S:
            self.transceiver.give_up()
        if self._stalled_s >= STALL_S + EXIT_DELAY_S:
            raise RunError(describe("no_samples"))
