"""The whole radio: a front end's blocks, and the transceiver that their stream drives."""

from collections.abc import Callable

from gnuradio import gr

from flowgraphs.blocks.gateway import speed_up_buffers
from flowgraphs.blocks.sample_sink import SampleSink
from flowgraphs.blocks.support import fatal
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.emulated import EmulatedFrontEnd
from flowgraphs.frontends.soapy import SoapyFrontEnd
from flowgraphs.frontends.uhd import UhdFrontEnd
from flowgraphs.transceiver.core import Transceiver
from flowgraphs.transceiver.sockets import Sockets
from radio_adapters.spec import RadioSpec

FRONT_ENDS: dict[str | None, Callable[[RadioSpec], FrontEnd]] = {
    "emulated": EmulatedFrontEnd,
    "uhd": UhdFrontEnd,
    "soapy": SoapyFrontEnd,
}


class RadioGraph(gr.top_block):
    def __init__(self, spec: RadioSpec) -> None:
        super().__init__("linkpilot")
        speed_up_buffers()
        self.frontend = FRONT_ENDS[spec.frontend](spec)
        self._sockets = Sockets(spec.commands, spec.events)
        self.transceiver = Transceiver(spec, self.frontend, self._sockets.publish)
        # GNU Radio holds no reference to a Python block, so each needs one of ours.
        self._sink = SampleSink(self.transceiver.receive)
        self.frontend.connect(self, self._sink, self.transceiver)

    @fatal
    def serve_commands(self, timeout_s: float) -> None:
        if commands := list(self._sockets.receive(timeout_s, self.transceiver.endpoint.drop)):
            self.transceiver.command(commands)
