"""The station that keeps the schedule, and calls until the other answers."""

from flowgraphs.mac.interface import Clock, RejectedFrameError, RxFrame
from flowgraphs.mac.streaming.conductor import Conductor
from flowgraphs.mac.streaming.control import unpack_answer
from flowgraphs.mac.streaming.fields import require_abilities
from flowgraphs.mac.streaming.frames import Kind
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import FORWARD, Cycle
from flowgraphs.mac.streaming.search import Caller
from flowgraphs.mac.streaming.states import INITIATOR, Event, State
from flowgraphs.mac.streaming.station import Station

# The responder is missed after so many turns in which it should have spoken, if they also span so
# many keepalives. With no fallback slots, it is given up after twice as many keepalives.
SILENT_TURNS = SILENT_KEEPALIVES = 2


class Initiator:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._station = station = Station(parts, INITIATOR, FORWARD)
        self._machine, self._schedule = station.machine, station.schedule
        self._caller = Caller(parts)
        self._conductor: Conductor | None = None  # of the session, if there is one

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
        if kind is Kind.ANSWER and self._machine.allows(Event.ANSWER):
            self._on_answer(frame, clock)
        elif kind is Kind.CONTROL and self._conductor:
            self._on_control(self._conductor, frame, clock)
        elif kind is Kind.PACKET and self._station.peer:
            self._station.hear_packet(self._station.peer, frame)
        else:
            raise RejectedFrameError("stale")

    def step(self, clock: Clock) -> None:
        self._station.watch(clock)
        schedule = self._schedule
        if self._conductor:
            self._conductor.watch(clock)
            if self._has_waited_enough(self._conductor, clock):
                self._on_silence(clock)
        if not self._conductor and not (schedule.cycles and clock.heard < schedule.cycles[-1].end):
            schedule.cycles = [self._caller.plan(clock)] if self._parts.host.allowed else []
        if schedule.cycles:
            self._station.tune_to(schedule.at(clock.heard) or schedule.cycles[0], clock)
        self._station.show_state(self._caller.attempt)
        self._station.take_turns(self._take_turn, clock)

    def _on_answer(self, frame: RxFrame, clock: Clock) -> None:
        parts, station, nonce = self._parts, self._station, self._caller.nonce
        answer = unpack_answer(parts.framer.unpack(frame.data, nonce)[1], parts.channels)
        require_abilities(answer.abilities, parts.timing.plan)
        self._machine.fire(Event.ANSWER, clock.heard)
        self._caller = Caller(parts)
        peer = Peer(parts.framer, nonce + answer.nonce, answer.abilities)
        peer.lead, peer.settle, peer.snr_db = answer.lead, answer.settle, frame.snr_db
        station.begin_session(peer, answer.called_on, clock)
        first = Cycle(max(clock.due, self._schedule.done), 0, (answer.called_on, frame.channel))
        self._conductor = Conductor(parts, station, peer, first)

    def _on_control(self, conductor: Conductor, frame: RxFrame, clock: Clock) -> None:
        control = conductor.peer.read_control(frame, self._parts.channels, from_initiator=False)
        if self._machine.fire(Event.CONTROL, clock.heard):
            self._station.resume_session(self._schedule.cycles[-1].channels[FORWARD], clock)
        conductor.hear(control, frame.end)
        self._station.obey(conductor.peer, control, frame, clock)

    def _has_waited_enough(self, conductor: Conductor, clock: Clock) -> bool:
        timing, silence = self._parts.timing, clock.heard - conductor.heard_at
        # A host that was behind may only be busy, and is given twice as long.
        patience = SILENT_KEEPALIVES * timing.keepalive * (2 if conductor.peer.backlog else 1)
        if self._machine.state is State.LINKED:
            return conductor.silent_turns >= SILENT_TURNS and silence > patience
        if conductor.fallback:
            is_spent = clock.heard - self._machine.since > timing.timeout
        else:
            is_spent = conductor.silent_turns >= 2 * SILENT_TURNS and silence > 2 * patience
        return is_spent and conductor.try_has_failed(clock)

    def _on_silence(self, clock: Clock) -> None:
        self._machine.fire(Event.SILENCE, clock.heard)
        if self._machine.state is State.SEARCHING:
            self._station.end_session()
            self._conductor = None
            del self._schedule.cycles[-1]  # The open one: calls begin when the last try ends.

    def _take_turn(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        if not self._conductor:
            body, channel = self._caller.body(cycle, start), cycle.channels[FORWARD]
            fits = start + self._parts.builder.greeting(body) <= cycle.turn(FORWARD)[1]
            if fits := fits and channel in self._parts.host.allowed:
                self._station.speaker.greet(Kind.CALL, b"", body, channel, start)
            return fits
        if self._machine.state is State.LINKED:
            return self._conductor.take_turn(cycle, start, clock)
        return cycle.is_open and self._conductor.take_try(cycle, start, clock)
