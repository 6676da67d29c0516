"""The whole radio: ZeroMQ in, transmitter, front end, receivers, ZeroMQ out."""

from collections.abc import Callable

from gnuradio import gr, zeromq

from flowgraphs.blocks.control_port import ControlPort
from flowgraphs.blocks.gateway import speed_up_buffers
from flowgraphs.blocks.receiver import Receiver
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.emulated import EmulatedAir
from flowgraphs.frontends.emulated_responder import EmulatedResponder
from flowgraphs.frontends.soapy import SoapyFrontEnd
from flowgraphs.frontends.uhd import UhdFrontEnd
from flowgraphs.gate import POLL_MS, Gate
from radio_adapters.errors import RunError
from radio_adapters.spec import RadioSpec

FRONT_ENDS: dict[str | None, Callable[[RadioSpec], FrontEnd]] = {
    "emulated": lambda spec: (EmulatedResponder if spec.role == "responder" else EmulatedAir)(spec),
    "uhd": UhdFrontEnd,
    "soapy": SoapyFrontEnd,
}


class RadioGraph(gr.top_block):
    def __init__(self, spec: RadioSpec) -> None:
        super().__init__("linkpilot")
        speed_up_buffers()
        # GNU Radio holds no reference to a Python block, so each needs one here.
        self.frontend = FRONT_ENDS[spec.frontend](spec)
        self.port, self.transmitter = ControlPort(self.frontend), self.frontend.make_transmitter()
        self.gate = Gate(spec.commands, self.port.drop)
        try:
            events = zeromq.pub_msg_sink(spec.events, POLL_MS, True)
        except RuntimeError as error:
            raise RunError(f"cannot listen on {spec.events}: {error}") from None

        self.msg_connect(self.gate.source, "out", self.port, "commands")
        self.msg_connect(self.port, "transmit", self.transmitter, "frames")
        streams = self.frontend.attach(self, self.transmitter, self.port)
        self.receivers = [Receiver() for _ in streams]
        for stream, receiver in zip(streams, self.receivers, strict=True):
            self.connect(stream, receiver)
            self.msg_connect(receiver, "frames", self.port, "heard")
        self.msg_connect(self.port, "events", events, "in")
