"""GNU Radio's stock QPSK OFDM pair as a radio, on the same air and ZeroMQ path as ours.

It hangs on 1,500 bytes with the default buffers, so run it as:
GR_CONF_DEFAULT_BUFFER_SIZE=1048576 python -m tests.benchmarks.stock_radio CONFIG
"""

import os
import sys
from pathlib import Path

import numpy as np
import pmt
from flowgraphs.frontends.propagation import AirPropagation
from flowgraphs.gate import POLL_MS, Gate
from gnuradio import digital, gr, pdu, zeromq

from controller.config import load_setup
from flowgraphs.blocks.burst_output import BurstOutput
from flowgraphs.blocks.gateway import keep_thread_state, speed_up_buffers
from flowgraphs.blocks.support import from_pdu, to_pdu
from flowgraphs.launch import keep_freed_memory
from flowgraphs.ofdm import BURST_POWER

LENGTH = "packet_len"
STOCK_POWER = 52  # one for each carrier
TAIL_SAMPLES = 400  # The stock receiver holds a packet back until more samples come.


class Port(gr.basic_block):
    def __init__(self, air):
        super().__init__("port", None, None)
        self.air = air
        for name, handler in (("commands", self.on_command), ("heard", self.on_heard)):
            self.message_port_register_in(pmt.intern(name))
            self.set_msg_handler(pmt.intern(name), handler)
        for name in ("events", "transmit"):
            self.message_port_register_out(pmt.intern(name))

    def start(self):
        return keep_thread_state()

    def on_command(self, message):
        fields, payload = from_pdu(message)
        if fields["type"] == "hello":
            self.message_port_pub(pmt.intern("events"), message)
        else:
            self.sent = {"session": fields["session"], "seq": fields["seq"]}
            self.message_port_pub(pmt.intern("transmit"), to_pdu({}, payload))

    def on_heard(self, message):
        received = pmt.cons(pmt.car(to_pdu(self.sent | {"type": "received"})), pmt.cdr(message))
        for event in (received, to_pdu(self.sent | {"type": "outcome", "result": "ack"})):
            self.message_port_pub(pmt.intern("events"), event)
        os.sched_yield()
        self.air.propagation.noise.draw_ahead()


class Air(gr.basic_block):
    def __init__(self, setup):
        super().__init__("air", [np.complex64], [np.complex64])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.propagation = AirPropagation(setup.air, setup.plan, setup.seed)
        self.output, self.missing, self.pieces = BurstOutput(self), 0, []

    def start(self):
        return keep_thread_state()

    def forecast(self, _, inputs):
        return [0 if self.output else 1] * inputs

    def general_work(self, inputs, outputs):
        if len(inputs[0]):
            if not self.missing:
                (tag,) = self.get_tags_in_window(0, 0, 1, pmt.intern(LENGTH))
                self.missing, self.pieces = pmt.to_long(tag.value), []
            self.pieces.append(
                inputs[0][: self.missing] * np.float32((BURST_POWER / STOCK_POWER) ** 0.5)
            )
            self.consume(0, len(self.pieces[-1]))
            self.missing -= len(self.pieces[-1])
            if not self.missing:
                burst = np.concatenate([*self.pieces, np.zeros(TAIL_SAMPLES, np.complex64)])
                self.output.push(self.propagation.carry(burst, 0, 0, 0.0), [])
        return self.output.write(outputs[0])


def main():
    keep_freed_memory()
    speed_up_buffers()
    setup, parent = load_setup(Path(sys.argv[1])), os.getppid()
    graph, air = gr.top_block(), Air(setup)
    port = Port(air)
    gate = Gate(setup.config.radio.commands, print)
    to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, LENGTH)
    to_pdus = pdu.tagged_stream_to_pdu(gr.types.byte_t, LENGTH)
    transmitter = digital.ofdm_tx(packet_length_tag_key=LENGTH, bps_payload=2)
    receiver = digital.ofdm_rx(packet_length_tag_key=LENGTH, bps_payload=2)
    events = zeromq.pub_msg_sink(setup.config.radio.events, POLL_MS, True)
    graph.msg_connect(gate.source, "out", port, "commands")
    graph.msg_connect(port, "transmit", to_stream, "pdus")
    graph.connect(to_stream, transmitter, air, receiver, to_pdus)
    graph.msg_connect(to_pdus, "pdus", port, "heard")
    graph.msg_connect(port, "events", events, "in")
    graph.start()
    while os.getppid() == parent:
        gate.forward(0.1)


if __name__ == "__main__":
    main()
