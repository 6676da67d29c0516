"""The modem's signal processing: bytes to samples and back, with no blocks or sockets."""

from flowgraphs.ofdm.burst import Reception
from flowgraphs.ofdm.header import MAX_FRAME_BYTES
from flowgraphs.ofdm.mixing import Downconverter, Upconverter
from flowgraphs.ofdm.receiver import TAIL_SAMPLES, Receiver
from flowgraphs.ofdm.transmitter import BURST_POWER, modulate, modulate_burst

__all__ = [
    "BURST_POWER",
    "MAX_FRAME_BYTES",
    "TAIL_SAMPLES",
    "Downconverter",
    "Receiver",
    "Reception",
    "Upconverter",
    "modulate",
    "modulate_burst",
]
