"""The flowgraph of `linkpilot radio`, which opens the config's device itself."""

from collections.abc import Callable

from gnuradio import gr

from flowgraphs.blocks.sample_sink import SampleSink
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.emulated import EmulatedFrontEnd
from flowgraphs.frontends.soapy import SoapyFrontEnd
from flowgraphs.frontends.uhd import UhdFrontEnd
from flowgraphs.process.radio import Radio
from radio_adapters.spec import RadioSpec

FRONT_ENDS: dict[str | None, Callable[[RadioSpec], FrontEnd]] = {
    "emulated": EmulatedFrontEnd,
    "uhd": UhdFrontEnd,
    "soapy": SoapyFrontEnd,
}


class RadioGraph(gr.top_block):
    """It runs from the moment that it is made, since a device is timed while it streams."""

    def __init__(self, spec: RadioSpec) -> None:
        super().__init__("linkpilot")
        self._frontend = FRONT_ENDS[spec.frontend](spec)
        self._radio = Radio(spec, self._frontend, self, SampleSink(self._frontend.take))
        self.start()
        try:
            self.transceiver = self._radio.begin()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._frontend.close()
        self.stop()
        self.wait()
        self._frontend.release()

    def serve(self, timeout_s: float) -> None:
        self._radio.serve(timeout_s)
