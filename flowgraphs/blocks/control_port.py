"""The radio's end of the protocol: commands become frames to send, and frames heard, outcomes."""

import logging
from collections import deque

import pmt
from gnuradio import gr

from flowgraphs.blocks.emulated_air import Slot
from flowgraphs.blocks.support import SLOT_END_TAG, Pmt, fatal, from_pdu, to_pdu
from radio_adapters import messages
from radio_adapters.errors import InputError
from radio_adapters.messages import Hello, Message, Send
from radio_adapters.plan import MAX_PACKET_BYTES, Plan
from radio_adapters.pmt_codec import FrameError
from radio_adapters.radio import Outcome, Received

log = logging.getLogger(__name__)

MAX_QUEUED = 512  # twice what a daemon may have in flight
COMMANDS, EVENTS, TRANSMIT, HEARD = map(pmt.intern, ("commands", "events", "transmit", "heard"))


class ControlPort(gr.basic_block):
    def __init__(self, plan: Plan, slots: deque[Slot]) -> None:
        super().__init__("linkpilot_control_port", in_sig=None, out_sig=None)
        for port, handler in ((COMMANDS, self.on_command), (HEARD, self.on_heard)):
            self.message_port_register_in(port)
            self.set_msg_handler(port, handler)
        self.message_port_register_out(EVENTS)
        self.message_port_register_out(TRANSMIT)
        self.sent = self.dropped = 0
        self._plan = plan
        self._slots = slots
        self._queue: deque[tuple[int, Send]] = deque()  # the first is on the air
        self._heard_snr_db: float | None = None

    def drop(self, error: FrameError) -> None:
        if not self.dropped:
            log.warning("dropped a command: %s; others are only counted", error)
        self.dropped += 1

    @fatal
    def on_command(self, pdu: Pmt) -> None:
        try:
            session, command = messages.decode_command(pmt.serialize_str(pdu))
        except FrameError as error:
            self.drop(error)
            return
        if isinstance(command, Hello):
            self._publish(session, Hello(dropped_frames=self.dropped))
        elif reason := self._refusal(command):
            self._publish(session, Outcome(command.seq, "fault", reason=reason))
        else:
            self._queue.append((session, command))
            if len(self._queue) == 1:
                self._transmit(command)

    @fatal
    def on_heard(self, message: Pmt) -> None:
        session, send = self._queue[0]
        if not pmt.eq(message, SLOT_END_TAG):
            fields, payload = from_pdu(message)
            self._heard_snr_db = fields["snr_db"]
            self._publish(session, Received(payload))
            return
        slot, snr_db = self._slots.popleft(), self._heard_snr_db
        self._publish(
            session,
            Outcome(
                send.seq,
                "nack" if snr_db is None else "ack",
                slot.time_s,
                slot.airtime_s,
                snr_db,
                slot.oracle_mbps,
            ),
        )
        self._heard_snr_db = None
        self._queue.popleft()
        if self._queue:
            self._transmit(self._queue[0][1])

    def _refusal(self, send: Send) -> str | None:
        if len(send.payload) > MAX_PACKET_BYTES:
            return f"a packet of {len(send.payload)} bytes is over the limit of {MAX_PACKET_BYTES}"
        if send.mode is not None:
            return "this modem has one antenna, and no MIMO modes"
        if len(self._queue) >= MAX_QUEUED:
            return f"{MAX_QUEUED} packets are waiting already"
        try:
            self._plan.channel_at(send.freq_hz)
            self._plan.rate_of(send.mcs)
        except InputError as error:
            return str(error)
        return None

    def _transmit(self, send: Send) -> None:
        self.sent += 1
        fields = {"seq": send.seq, "mcs": send.mcs, "freq_hz": send.freq_hz}
        self.message_port_pub(TRANSMIT, to_pdu(fields, send.payload))

    def _publish(self, session: int, message: Message) -> None:
        self.message_port_pub(EVENTS, pmt.deserialize_str(messages.encode(session, message)))
