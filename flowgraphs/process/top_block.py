"""The whole radio: a front end's blocks, and the transceiver that their stream drives."""

import time
from collections.abc import Callable

from gnuradio import gr

from flowgraphs.blocks.base import fatal, speed_up_buffers
from flowgraphs.blocks.sample_sink import SampleSink
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.emulated import EmulatedFrontEnd
from flowgraphs.frontends.soapy import SoapyFrontEnd
from flowgraphs.frontends.uhd import UhdFrontEnd
from flowgraphs.transceiver.core import Transceiver
from flowgraphs.transceiver.emulated import EmulatedTransceiver
from flowgraphs.transceiver.sockets import Sockets
from radio_adapters.protocol.outages import describe
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import RunError

STALL_S = 1.5  # with no samples, after which a device has stopped
EXIT_DELAY_S = 1.5  # after a stall, so that the daemon's next hello is told why

FRONT_ENDS: dict[str | None, Callable[[RadioSpec], FrontEnd]] = {
    "emulated": EmulatedFrontEnd,
    "uhd": UhdFrontEnd,
    "soapy": SoapyFrontEnd,
}


class RadioGraph(gr.top_block):
    """It runs from the moment that it is made, since a device is timed while it streams."""

    def __init__(self, spec: RadioSpec) -> None:
        super().__init__("linkpilot")
        speed_up_buffers()
        self._frontend = FRONT_ENDS[spec.frontend](spec)
        self._sockets = Sockets(spec.commands, spec.events)
        # GNU Radio holds no reference to a Python block, so each needs one of ours.
        self._sink = SampleSink(self._frontend.take)  # until the device has been timed
        self._frontend.connect(self, self._sink)
        self._has_device = spec.frontend != "emulated"
        self._samples_taken, self._stalled_s = 0, 0.0
        self.start()
        try:
            self.transceiver = self._start_transceiver(self._frontend.measure())
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._frontend.close()
        self.stop()
        self.wait()

    def serve(self, timeout_s: float) -> None:
        """Take the daemon's commands. Raises RunError if the device has stopped for good."""
        began_s = time.monotonic()
        self._take_commands(timeout_s)
        if self._has_device:  # Time for which this whole process stood still is not the device's.
            self._watch_stream(min(time.monotonic() - began_s, timeout_s))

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
