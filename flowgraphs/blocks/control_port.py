"""Joins the radio protocol to a station.

In: `commands` from the daemon, and frames `heard` by the receivers.
Out: `events` for the daemon, frames to `transmit`, and the frequency to `tune` a receiver to.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pmt
from gnuradio import gr

from flowgraphs.blocks.alarm import Alarm
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.licence import Licence
from flowgraphs.blocks.support import SLOT_END_TAG, Pmt, fatal, from_pdu, to_pdu
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.mac.roles import make_station
from flowgraphs.mac.station import Action, Actions, Packet, Transmit, Verdict
from radio_adapters import messages
from radio_adapters.admission import admit
from radio_adapters.errors import InputError
from radio_adapters.logs import count_malformed
from radio_adapters.messages import Hello, Message, Send
from radio_adapters.pmt_codec import FrameError
from radio_adapters.radio import Outcome
from radio_adapters.spec import CONTROL_MCS

MAX_IDLE_S = 1e6  # Link time must stay small enough to resolve one packet.

COMMANDS, HEARD = map(pmt.intern, ("commands", "heard"))
EVENTS, TRANSMIT, TUNE = map(pmt.intern, ("events", "transmit", "tune"))


class ControlPort(gr.basic_block):
    def __init__(self, frontend: FrontEnd) -> None:
        super().__init__("linkpilot_control_port", in_sig=None, out_sig=None)
        for port, handler in ((COMMANDS, self.on_command), (HEARD, self.on_heard)):
            self.message_port_register_in(port)
            self.set_msg_handler(port, handler)
        for port in (EVENTS, TRANSMIT, TUNE):
            self.message_port_register_out(port)
        self.sent = 0
        self.station = make_station(frontend.spec)
        self._frontend = frontend
        self._plan = frontend.spec.plan
        self._licence = Licence(frontend.spec)
        self._alarm = Alarm(self._until_deadline_s, self._on_deadline)
        self._session = 0  # of the last daemon heard from
        self._tuned: int | None = None
        self._fault: str | None = None
        self._in_slot: list[tuple[dict[str, Any], bytes]] = []

    def start(self) -> bool:
        if not self._frontend.slotted:
            self._alarm.start()
        return keep_thread_state()

    def stop(self) -> bool:
        self._alarm.stop()
        return True

    def fault(self, reason: str) -> None:
        self._fault = reason

    def listening(self, now_s: float) -> int:
        return self.station.listening(now_s)

    def drop(self, error: FrameError) -> None:
        count_malformed(self.station.ignored, "a command", error)

    @fatal
    def on_command(self, pdu: Pmt) -> None:
        try:
            self._session, command = messages.decode_command(pmt.serialize_str(pdu))
        except FrameError as error:
            self.drop(error)
            return
        with self._alarm.lock:
            if isinstance(command, Hello):
                self._licence.renew(command.grant)
                self.station.allowed = self._licence.channels()
                self._publish(self._session, Hello(ignored=self.station.ignored))
            else:
                self._perform(self._send(command))

    @fatal
    def on_heard(self, message: Pmt) -> None:
        with self._alarm.lock:
            if not self._frontend.slotted:
                self._perform(self._hear(*from_pdu(message)))
            elif pmt.eq(message, SLOT_END_TAG):
                self._end_slot()
            else:
                fields, data = from_pdu(message)
                self._in_slot.append((fields, data))
                if "slot_end" in fields:
                    self._end_slot()

    @fatal
    def _on_deadline(self) -> None:
        self._perform(self.station.expire(self._now_s()))

    def _now_s(self) -> float:
        """Every call to the station needs the time, so its channels are renewed here too."""
        self.station.allowed = self._licence.channels()
        return self._frontend.now_s()

    def _until_deadline_s(self) -> float | None:
        deadline_s = self.station.deadline_s
        return None if deadline_s is None else deadline_s - self._now_s()

    def _end_slot(self) -> None:
        """If the slot's frames start nothing new, the air stays quiet until the deadline."""
        actions = [action for frame in self._in_slot for action in self._hear(*frame)]
        self._in_slot.clear()
        if self.station.deadline_s is not None and not _count_bursts(actions):
            self._frontend.wait_until(self.station.deadline_s)
            actions += self.station.expire(self._now_s())
        self._frontend.end_turn(_count_bursts(actions))
        self._perform(actions)
        if not _count_bursts(actions):
            self._frontend.rest()

    def _send(self, send: Send) -> Iterable[Action]:
        try:
            pair = admit(send, self._plan)
        except InputError as error:
            self._publish(self._session, Outcome(send.seq, "fault", reason=str(error)))
            return ()
        if send.idle_s and self.station.deadline_s is None:
            self._frontend.wait_until(self._now_s() + min(send.idle_s, MAX_IDLE_S))
        packet = Packet(self._session, send.seq, *pair, send.payload)
        return self.station.send(packet, self._now_s())

    def _hear(self, fields: dict[str, Any], data: bytes) -> Actions:
        rate = None
        with suppress(InputError):
            rate = self._plan.rate_of(fields["mcs"])
        return self.station.hear(data, rate, fields["snr_db"], self._now_s())

    def _perform(self, actions: Iterable[Action]) -> None:
        actions, now_s = list(actions), self._now_s()
        self._tune(self.station.listening(now_s))
        for action in actions:
            if isinstance(action, Transmit):
                self._transmit(action)
            elif isinstance(action, Verdict):
                self._publish(action.packet.session, self._outcome(action, now_s))
            else:
                self._publish(self._session, action)
        self._alarm.lock.notify()

    def _tune(self, channel: int) -> None:
        if channel != self._tuned and self._frontend.spec.band.centre_hz is None:
            self._tuned = channel
            self._frontend.listen(channel)
            freq_hz = self._plan.channels[channel].freq_hz
            self.message_port_pub(TUNE, pmt.to_pmt({"freq": freq_hz}))

    def _transmit(self, transmit: Transmit) -> None:
        self.sent += 1
        self._fault = None
        fields = transmit._asdict() | {
            "seq": transmit.seq & 0xFFFF,
            "freq_hz": self._plan.channels[transmit.channel].freq_hz,
            "retune_samples": round(self._plan.retune_s * self._plan.bandwidth_hz),
            "mcs": CONTROL_MCS if transmit.rate is None else self._plan.rates[transmit.rate].mcs,
        }
        del fields["data"]
        self.message_port_pub(TRANSMIT, to_pdu(fields, transmit.data))

    def _outcome(self, verdict: Verdict, now_s: float) -> Outcome:
        packet, result, snr_db, reason, more = verdict
        if result == "nack" and self._fault:
            result, reason = "fault", self._fault
        elif result == "nack" and not self._frontend.has_sent(self.sent):
            result, reason = "fault", "the burst had not left by its deadline"
        airtime_s = self._plan.airtime_s(packet.rate, len(packet.payload))
        oracle_mbps = self._frontend.take_oracle_mbps()
        return Outcome(
            packet.seq, result, now_s, airtime_s, snr_db, oracle_mbps, reason, more or None
        )

    def _publish(self, session: int, message: Message) -> None:
        self.message_port_pub(EVENTS, pmt.deserialize_str(messages.encode(session, message)))


def _count_bursts(actions: Iterable[Action]) -> int:
    return sum(isinstance(action, Transmit) for action in actions)
