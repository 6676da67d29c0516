"""Companion's station: the radio of `linkpilot radio`, between a user's own source and sink.

In: samples, and a USRP sink's `async_msgs`.
Out: samples, and tunes and gains on `tx_command` and `rx_command`.
"""

import logging
import os
import threading
from collections.abc import Callable, Sequence

import pmt
from gnuradio import blocks, gr

from flowgraphs.blocks.base import fatal
from flowgraphs.blocks.sample_sink import Restart, SampleSink
from flowgraphs.frontends.base import Side
from flowgraphs.frontends.ports import Port, PortTuner, port_front_end
from flowgraphs.frontends.timed import TimedFrontEnd
from flowgraphs.grc.stream_check import StreamCheck
from flowgraphs.ofdm.arrays import Samples
from flowgraphs.process.radio import Radio
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import report_failure

log = logging.getLogger(__name__)

COMMAND_PORTS = {"tx": "tx_command", "rx": "rx_command"}
SERVE_S = 0.1  # for which the daemon's commands are awaited, and so the longest that a stop waits


class StationBlock(gr.hier_block2):
    def __init__(
        self,
        spec: RadioSpec,
        rate_hz: float,
        tx_gains_db: Sequence[float],
        rx_gains_db: Sequence[float],
        lo_offset_hz: float,
    ) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("linkpilot_station", samples, samples)
        self._spec = spec
        self._sink = _StationSink(self._take, self._start, self._stop)
        self._tuner = PortTuner(self._sink.publish, lo_offset_hz)
        # The front end enlarges the buffer that it reads, and the user's is beyond its reach.
        buffer = blocks.copy(gr.sizeof_gr_complex)
        tx, rx = Port(self, rate_hz, tx_gains_db), Port(buffer, rate_hz, rx_gains_db)
        self.frontend = port_front_end(spec, tx, rx, self._tuner)
        self._check = StreamCheck(rate_hz, needs_time=self.frontend.is_timed)
        self._radio = Radio(spec, self.frontend, self, self._sink)
        self._stopped = threading.Event()
        self._server = threading.Thread(target=self._serve, name="commands", daemon=True)

        self.connect(self, buffer)
        for port in COMMAND_PORTS.values():
            self.message_port_register_hier_out(port)
            self.msg_connect(self._sink, port, self, port)
        self.message_port_register_hier_in("async_msgs")
        if isinstance(self.frontend, TimedFrontEnd):
            self.msg_connect(self, "async_msgs", self.frontend.reports, "reports")

    def _take(self, samples: Samples, restart: Restart | None) -> None:
        """The stream goes here until the transceiver has started."""
        self._check.note(len(samples), restart)
        self.frontend.take(samples, restart)

    def _start(self) -> None:
        if self._stopped.is_set():
            cause = "the Station block cannot start again after a stop or a lock: make a new one"
            os._exit(report_failure(RunError(cause)))
        self._server.start()

    def _stop(self) -> None:
        self._stopped.set()
        self.frontend.close()
        self._server.join()
        self._radio.close()

    @fatal
    def _serve(self) -> None:
        """Nothing of the user's could catch an error on this thread, so one ends the process."""
        try:
            self._tuner.set_up(self._spec)
            if not self._check.passes(self._stopped):
                return
            self._radio.begin()
            log.info("taking commands at %s", self._spec.commands)
            while not self._stopped.is_set():
                self._radio.serve(SERVE_S)
        except (InputError, RunError, OSError) as error:
            if not self._stopped.is_set():
                os._exit(report_failure(error))


class _StationSink(SampleSink):
    """A hierarchical block is not told when its flowgraph starts or stops, so this one tells it.

    It has the command ports too, so that their readers finish when the stream does.
    """

    def __init__(
        self,
        receive: Callable[[Samples, Restart | None], object],
        on_start: Callable[[], None],
        on_stop: Callable[[], None],
    ) -> None:
        super().__init__(receive)
        self._on_start, self._on_stop = on_start, on_stop
        for port in COMMAND_PORTS.values():
            self.message_port_register_out(pmt.intern(port))

    def start(self) -> bool:
        self._on_start()
        return super().start()

    def stop(self) -> bool:
        self._on_stop()
        return True

    def publish(self, side: Side, command: dict[str, float]) -> None:
        self.message_port_pub(pmt.intern(COMMAND_PORTS[side]), pmt.to_pmt(command))

    def get_tags_in_window(self, port: int, start: int, end: int) -> list[gr.tag_t]:
        """Only a driver's tags mark a gap in the stream. A user's other blocks may add any."""
        tags = self.gateway.get_tags_in_window(port, start, end)
        return [tag for tag in tags if str(tag.key).startswith("rx_")]
