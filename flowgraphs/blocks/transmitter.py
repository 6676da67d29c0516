"""In: PDUs with `seq` and `mcs`. Out: OFDM bursts, each with its PDU's keys in a `burst` tag."""

from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.burst_output import BurstOutput
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.support import BUFFER_SAMPLES, BURST_TAG, Pmt, fatal, from_pdu, to_pdu
from flowgraphs.ofdm import modulate
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.mcs import parse_mcs


def to_burst(pdu: Pmt) -> tuple[Samples, dict[str, Any]]:
    fields, payload = from_pdu(pdu)
    return modulate(payload, parse_mcs(fields["mcs"]), fields["seq"]), fields


class Transmitter(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("linkpilot_transmitter", in_sig=None, out_sig=[np.complex64])
        self.set_min_output_buffer(BUFFER_SAMPLES)
        self.message_port_register_in(pmt.intern("frames"))
        self.set_msg_handler(pmt.intern("frames"), self.on_frame)
        self._output = BurstOutput(self)

    def start(self) -> bool:
        return keep_thread_state()

    @fatal
    def on_frame(self, pdu: Pmt) -> None:
        self._queue(*to_burst(pdu))

    def _queue(self, burst: Samples, fields: dict[str, Any]) -> None:
        description = to_pdu(fields | {"samples": len(burst)})
        self._output.push(burst, [(0, BURST_TAG, description)])

    @fatal
    def work(self, _: list[Samples], outputs: list[Samples]) -> int:
        return self._output.write(outputs[0])
