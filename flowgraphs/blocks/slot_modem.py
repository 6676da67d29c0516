"""The modem on an emulated air. In: the control port's `frames`. Out: what is `heard` in each slot.

An emulator plays one slot at a time, so transmitter, air and receiver could only take turns. In one
block they need no wake-ups or copies between them. The receiver is still given samples alone.
"""

from collections.abc import Callable

import pmt
from gnuradio import gr

from flowgraphs import ofdm
from flowgraphs.blocks.burst_relay import Burst
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.receiver import to_messages
from flowgraphs.blocks.support import Pmt, fatal
from flowgraphs.blocks.transmitter import to_burst
from flowgraphs.ofdm.arrays import Samples

FRAMES, HEARD = map(pmt.intern, ("frames", "heard"))


class SlotModem(gr.basic_block):
    def __init__(self, air: Callable[[Burst], Samples]) -> None:
        super().__init__("linkpilot_slot_modem", in_sig=None, out_sig=None)
        self.message_port_register_in(FRAMES)
        self.set_msg_handler(FRAMES, self.on_frame)
        self.message_port_register_out(HEARD)
        self._air = air
        self._receiver = ofdm.Receiver()

    def start(self) -> bool:
        return keep_thread_state()

    @fatal
    def on_frame(self, pdu: Pmt) -> None:
        burst, fields = to_burst(pdu)
        slot = self._air(Burst(burst, fields["channel"], fields["rate"], fields["airtime_s"]))
        frames = self._receiver.feed(slot)
        self._receiver.reset()
        for message in to_messages(frames, ends_slot=True):
            self.message_port_pub(HEARD, message)
