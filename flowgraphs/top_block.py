"""The whole radio: ZeroMQ in, transmitter, air, receiver, ZeroMQ out."""

from pathlib import Path

from gnuradio import gr, zeromq

from flowgraphs.blocks.control_port import ControlPort
from flowgraphs.blocks.emulated_air import EmulatedAir
from flowgraphs.blocks.receiver import Receiver
from flowgraphs.blocks.transmitter import Transmitter
from flowgraphs.frontends.propagation import AirPropagation, TracePropagation
from flowgraphs.gate import POLL_MS, Gate
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.errors import RunError
from radio_adapters.spec import RadioSpec


class RadioGraph(gr.top_block):
    def __init__(self, spec: RadioSpec) -> None:
        super().__init__("linkpilot")
        # GNU Radio holds no reference to a Python block, so each needs one here.
        self.air = EmulatedAir(spec.plan, _propagation(spec))
        self.transmitter, self.receiver = Transmitter(), Receiver()
        self.port = ControlPort(spec.plan, self.air.slots)
        self.gate = Gate(spec.commands, self.port.drop)
        try:
            events = zeromq.pub_msg_sink(spec.events, POLL_MS, True)
        except RuntimeError as error:
            raise RunError(f"cannot listen on {spec.events}: {error}") from None

        self.msg_connect(self.gate.source, "out", self.port, "commands")
        self.msg_connect(self.port, "transmit", self.transmitter, "frames")
        self.connect(self.transmitter, self.air, self.receiver)
        self.msg_connect(self.receiver, "frames", self.port, "heard")
        self.msg_connect(self.port, "events", events, "in")


def _propagation(spec: RadioSpec) -> AirPropagation | TracePropagation:
    if spec.trace_path:
        return TracePropagation(read_trace(Path(spec.trace_path)), spec.plan, spec.seed)
    return AirPropagation(spec.air, spec.plan, spec.seed)
