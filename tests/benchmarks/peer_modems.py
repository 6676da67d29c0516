"""The modems that ours is measured against: liquid-dsp's OFDM framer and GNU Radio's stock pair.

Each has an FFT of 64, a prefix of 16, a CRC-32, a preamble for every packet and no error correction
on the payload. `send` gives samples, and `receive` counts the packets that passed their CRC.
"""

import ctypes
import ctypes.util
from ctypes import c_uint, c_ulong, c_void_p

import numpy as np
import pmt
from gnuradio import blocks, digital, gr

FFT_SIZE, PREFIX_SAMPLES = 64, 16


class LiquidCounts(ctypes.Structure):
    _fields_ = (("found", c_uint), ("headers", c_uint), ("payloads", c_uint), ("bytes", c_ulong))


class Liquid:
    """`ofdmflexframe`. Its loops over symbols and samples all run in C."""

    def __init__(self, modulation):
        path = ctypes.util.find_library("liquid")
        if path is None:
            raise SystemExit("liquid-dsp was not found: `apt install libliquid-dev`")
        self.c = c = ctypes.CDLL(path)
        c.ofdmflexframegen_create.restype = c.ofdmflexframesync_create.restype = c_void_p
        c.ofdmflexframesync_get_framedatastats.restype = LiquidCounts
        uncoded = c.liquid_getopt_str2fec(b"none")
        scheme = c.liquid_getopt_str2mod({"qpsk": b"qpsk", "64qam": b"qam64"}[modulation])
        properties = (c_uint * 4)(c.liquid_getopt_str2crc(b"crc32"), uncoded, uncoded, scheme)
        shape = FFT_SIZE, PREFIX_SAMPLES, 0, None  # no taper, and the default carriers
        self.generator = c_void_p(c.ofdmflexframegen_create(*shape, properties))
        self.synchroniser = c_void_p(c.ofdmflexframesync_create(*shape, None, None))

    def send(self, packets):
        bursts = []
        for packet in packets:
            self.c.ofdmflexframegen_assemble(self.generator, bytes(8), packet, len(packet))
            # One symbol more, for the tail with which it ends a frame.
            symbols = self.c.ofdmflexframegen_getframelen(self.generator) + 1
            burst = np.empty(symbols * (FFT_SIZE + PREFIX_SAMPLES), np.complex64)
            self.c.ofdmflexframegen_write(self.generator, c_void_p(burst.ctypes.data), len(burst))
            bursts.append(burst)
        return bursts

    def receive(self, pieces):
        self.c.ofdmflexframesync_reset_framedatastats(self.synchroniser)
        for piece in pieces:
            address = c_void_p(piece.ctypes.data)
            self.c.ofdmflexframesync_execute(self.synchroniser, address, len(piece))
        return self.c.ofdmflexframesync_get_framedatastats(self.synchroniser).payloads


class Stock:
    """`ofdm_tx` and `ofdm_rx`, which offer no 64QAM. Their scheduler chooses its own pieces.

    The graphs are built by `prepare_send` and `prepare_receive`, so that only running them counts.
    """

    LENGTH = "packet_len"

    def prepare_send(self, packets):
        graph, sink = gr.top_block(), blocks.vector_sink_c(1, 25_000 * len(packets))
        graph.connect(
            blocks.vector_source_b(list(b"".join(packets))),
            blocks.stream_to_tagged_stream(1, 1, len(packets[0]), self.LENGTH),
            digital.ofdm_tx(packet_length_tag_key=self.LENGTH, bps_payload=2),
            sink,
        )
        return graph.run, lambda: np.array(sink.data(), np.complex64)

    def prepare_receive(self, samples):
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        receiver = digital.ofdm_rx(packet_length_tag_key=self.LENGTH, bps_payload=2)
        graph.connect(blocks.vector_source_c(samples), receiver, sink)
        return graph.run, lambda: sum(pmt.to_python(t.key) == self.LENGTH for t in sink.tags())
