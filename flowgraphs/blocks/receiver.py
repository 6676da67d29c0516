"""In: a stream of samples. Out: a PDU for each frame that passes its CRC.

An emulator marks the last sample of each slot with a `slot_end` tag, which carries nothing else.
The receiver passes the mark on, as a key of the frame that ends the slot or else by itself, so
that no wall clock is needed to know that a packet is lost.
"""

from collections.abc import Iterator

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs import ofdm
from flowgraphs.blocks.burst_output import Tag
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.support import SLOT_END_TAG, Pmt, fatal, to_pdu
from flowgraphs.ofdm.arrays import Samples

FRAMES = pmt.intern("frames")


def slot_end(slot: Samples) -> Tag:
    return len(slot) - 1, SLOT_END_TAG, pmt.PMT_NIL


def to_messages(frames: list[ofdm.Reception], ends_slot: bool) -> Iterator[Pmt]:
    for frame in frames:
        fields = {"seq": frame.seq, "mcs": frame.mcs.name, "snr_db": float(frame.snr_db)}
        mark = {"slot_end": True} if ends_slot and frame is frames[-1] else {}
        yield to_pdu(fields | mark, frame.payload)
    if ends_slot and not frames:
        yield SLOT_END_TAG


class Receiver(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("linkpilot_receiver", in_sig=[np.complex64], out_sig=None)
        self.message_port_register_out(FRAMES)
        self._receiver = ofdm.Receiver()

    def start(self) -> bool:
        return keep_thread_state()

    @fatal
    def work(self, inputs: list[Samples], _: list[Samples]) -> int:
        samples = inputs[0]
        slot_ends = self.get_tags_in_window(0, 0, len(samples), SLOT_END_TAG)
        if slot_ends:
            samples = samples[: slot_ends[0].offset - self.nitems_read(0) + 1]
        frames = self._receiver.feed(samples)
        if slot_ends:
            self._receiver.reset()
        for message in to_messages(frames, ends_slot=bool(slot_ends)):
            self.message_port_pub(FRAMES, message)
        return len(samples)
