"""The station that follows. It transmits only in a turn that a call or a control frame gave it."""

from contextlib import suppress
from typing import NamedTuple

from flowgraphs.mac.interface import Clock, RejectedFrameError, RxFrame, Tune
from flowgraphs.mac.streaming.control import Answer, Call, pack_answer, unpack_call
from flowgraphs.mac.streaming.fallback import Fallback
from flowgraphs.mac.streaming.fields import require_abilities
from flowgraphs.mac.streaming.frames import NONCE_BYTES, Kind
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import FORWARD, REVERSE, Cycle, shifted
from flowgraphs.mac.streaming.search import Scan
from flowgraphs.mac.streaming.states import RESPONDER, Event, State
from flowgraphs.mac.streaming.station import Station

# The initiator is missed when its schedule has been over for two keepalives and two round trips.
# A busy cycle is no longer, so one lost control frame is not enough.
PATIENT_KEEPALIVES = PATIENT_ROUND_TRIPS = 2
OFFER_CALLS = 2  # An answer's session may begin within so many cycles like its call's.


class Offer(NamedTuple):
    """A session that an answer offers. Each has its own nonce, so a lapsed one never returns."""

    call: Call
    peer: Peer
    lapses: int


class Responder:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._station = station = Station(parts, RESPONDER, REVERSE)
        self._machine, self._schedule = station.machine, station.schedule
        self._scan = Scan(parts.timing, parts.channels)
        self._offers: list[Offer] = []
        self._fallback: Fallback | None = None  # as the initiator last told it
        self._falls_back_at = 0  # It follows the schedule until then, and the slots afterwards.
        self._silence_at = 0  # when the present state has waited long enough

    @property
    def meetings(self) -> int:
        return self._machine.meetings

    @property
    def apart(self) -> int:
        return self._machine.apart

    @property
    def hop(self) -> int:
        return self._station.hop

    def wanted(self, clock: Clock) -> int:
        return self._station.wanted(clock)

    def hear(self, kind: Kind, frame: RxFrame, clock: Clock) -> None:
        peer = self._station.peer
        if kind is Kind.CALL:
            self._on_call(frame, clock)
        elif kind is Kind.PACKET and peer:
            self._station.hear_packet(peer, frame)
        elif kind is Kind.CONTROL:
            self._on_control(peer or self._offer_taken_by(frame), frame, clock)
        else:
            raise RejectedFrameError("stale")

    def step(self, clock: Clock) -> None:
        self._station.watch(clock)
        if self._machine.allows(Event.SILENCE) and clock.heard > self._silence_at:
            self._on_silence(clock)
        self._tune(clock)
        self._station.show_state(self._scan.attempt)
        self._station.take_turns(self._take_turn, clock)

    def _on_call(self, frame: RxFrame, clock: Clock) -> None:
        parts, state = self._parts, self._machine.state
        call = unpack_call(parts.framer.unpack(frame.data, b"")[1], parts.channels)
        if not self._machine.allows(Event.CALL):
            raise RejectedFrameError("replayed")
        require_abilities(call.abilities, parts.timing.plan)
        if call.cycles[0].channels[REVERSE] not in parts.host.allowed:
            raise RejectedFrameError("ungranted")
        if state is State.ANSWERING and parts.tuning.retunes and self._scan.is_over(frame.end):
            raise RejectedFrameError("late")
        if state is State.FALLING_BACK:
            self._station.end_session()
            self._scan.stay_on(frame.channel, frame.end)
        self._machine.fire(Event.CALL, clock.heard)
        (cycle,) = self._schedule.cycles = shifted(call.cycles[:1], frame.burst_start)
        nonces = call.nonce + parts.random.randbytes(NONCE_BYTES)
        lapses = cycle.end + OFFER_CALLS * (cycle.end - cycle.start)
        self._offers = [offer for offer in self._offers if offer.lapses > frame.end]
        self._offers.append(Offer(call, Peer(parts.framer, nonces, call.abilities), lapses))
        self._silence_at = max(offer.lapses for offer in self._offers)

    def _offer_taken_by(self, frame: RxFrame) -> Peer:
        for offer in self._offers:
            with suppress(RejectedFrameError):
                if frame.end < offer.lapses:
                    offer.peer.verify(frame)
                    return offer.peer
        raise RejectedFrameError("stale")

    def _on_control(self, peer: Peer, frame: RxFrame, clock: Clock) -> None:
        control = peer.read_control(frame, self._parts.channels, from_initiator=True)
        station, timing = self._station, self._parts.timing
        cycles = self._schedule.cycles = shifted(control.cycles, frame.burst_start)
        is_try = bool(control.fallback and control.fallback.is_under_way)
        station.obey(peer, control, frame, clock)
        if not station.peer:
            station.begin_session(peer, cycles[0].channels[REVERSE], clock)
            self._offers, self._fallback = [], None
        elif is_try or self._machine.state is not State.LINKED:
            station.resume_session(cycles[0].channels[REVERSE], clock)
        if control.fallback:
            self._fallback = control.fallback.shifted(frame.burst_start)
        self._machine.fire(Event.FALLBACK if is_try else Event.CONTROL, clock.heard)
        if is_try:
            self._fall_back(cycles[-1].end + self._parts.builder.bare(peer) + timing.turnaround)
        else:
            patience = PATIENT_KEEPALIVES * timing.keepalive
            patience += PATIENT_ROUND_TRIPS * (clock.lead + peer.lead)
            self._silence_at = cycles[-1].end + patience

    def _on_silence(self, clock: Clock) -> None:
        self._machine.fire(Event.SILENCE, clock.heard)
        if self._machine.state is State.FALLING_BACK:
            self._fall_back(clock.heard)
            return
        if self._station.peer:
            self._scan.leave(self._schedule.cycles[-1].channels[FORWARD])
        self._station.end_session()
        self._schedule.cycles, self._offers = [], []

    def _fall_back(self, time: int) -> None:
        """Hop with the slots from this time on. With none, wait where the schedule ended."""
        if self._fallback:
            self._falls_back_at = self._fallback.next_slot(time)
            self._silence_at = time + self._parts.timing.timeout
        else:
            self._silence_at = self._schedule.cycles[-1].end + self._scan.hold

    def _tune(self, clock: Clock) -> None:
        state, now = self._machine.state, clock.heard
        if state is State.SEARCHING:
            channel = self._scan.channel(self._parts.host.allowed, now)
        elif state is State.FALLING_BACK and self._fallback and now >= self._falls_back_at:
            channel = self._fallback.channel_at(now)
        else:
            if cycle := self._schedule.at(now):
                self._station.tune_to(cycle, clock)
            return
        self._parts.tuning.tune(Tune(channel, channel), clock)

    def _take_turn(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        speaker, peer = self._station.speaker, self._station.peer
        if cycle.channels[REVERSE] not in self._parts.host.allowed:
            return False
        if not peer:
            return self._answer(self._offers[-1], cycle, start, clock)
        if self._machine.state is State.LINKED and not speaker.has_to_speak(peer, cycle):
            return False
        control = speaker.report(peer, clock)
        control = control._replace(demand=speaker.demand(peer, control, cycle, start))
        if filling := speaker.fill(peer, control, cycle, start):
            speaker.speak(peer, filling, cycle, start)
        return bool(filling)

    def _answer(self, offer: Offer, cycle: Cycle, start: int, clock: Clock) -> bool:
        parts, nonce = self._parts, offer.peer.session.nonces[NONCE_BYTES:]
        answer = Answer(nonce, clock.lead, parts.timing.settle, cycle.channels[FORWARD])
        body = pack_answer(answer._replace(abilities=parts.abilities))
        if fits := start + parts.builder.greeting(body) <= cycle.end:
            channel = cycle.channels[REVERSE]
            self._station.speaker.greet(Kind.ANSWER, offer.call.nonce, body, channel, start)
        return fits
