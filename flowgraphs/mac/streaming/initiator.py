"""The station that keeps the schedule, and calls until the other answers."""

from random import Random

from flowgraphs.mac.interface import Clock, RejectedFrameError, RxFrame, Tune
from flowgraphs.mac.streaming.control import Call, Control, pack_call, shifted, unpack_answer
from flowgraphs.mac.streaming.frames import NONCE_BYTES, Kind
from flowgraphs.mac.streaming.planner import Planner
from flowgraphs.mac.streaming.schedule import FORWARD, REVERSE, Cycle, cycle_at, rounded
from flowgraphs.mac.streaming.session import Session
from flowgraphs.mac.streaming.station import Station
from radio_adapters.spec import RadioSpec

# The responder is lost after this many turns of silence in which it should have spoken, if they
# also span this many keepalives.
LOST_TURNS = 4
LOST_KEEPALIVES = 4
DOUBTFUL_TURNS = 2  # After so many, packets wait: the channel is dead, or the responder far behind.
# The first sweeps of a search expect the answer on the channel of the call, from a host as quick
# as this one. Half of the later calls try another way back, and half wait longer.
PLAIN_SWEEPS = 3
MAX_WAIT_FACTOR = 8


class Initiator(Station):
    direction = FORWARD

    def __init__(self, spec: RadioSpec, key: bytes | None, random: Random) -> None:
        super().__init__(spec, key, random)
        self._planner: Planner | None = None
        self._nonce = random.randbytes(NONCE_BYTES)
        self._calls = 0
        self._contact = 0  # when the responder's last control frame came
        self._silent_turns = 0
        self._peer_backlog = 0
        self._settle = 0  # the slower device's

    def _on_frame(self, kind: Kind, frame: RxFrame, clock: Clock) -> None:
        if self._session and kind in (Kind.CONTROL, Kind.PACKET):
            self._hear_in(self._session, kind, frame, clock)
        elif not self._session and kind is Kind.ANSWER:
            self._on_answer(frame, clock)
        else:
            raise RejectedFrameError("stale")

    def _on_answer(self, frame: RxFrame, clock: Clock) -> None:
        answer = unpack_answer(self._framer.unpack(frame.data, self._nonce)[1], self._channels)
        # A nonce serves one session, so that a recorded answer cannot bring an old one back.
        self._begin_session(Session(self._nonce + answer.nonce), clock)
        self._nonce = self._random.randbytes(NONCE_BYTES)
        self._peer_lead, self._snr_db = answer.lead, frame.snr_db
        self._settle = max(self._timing.settle, answer.settle)
        self._home.start_at(answer.called_on)
        first = Cycle(max(clock.due, self._done), 0, (answer.called_on, frame.channel))
        self._planner = Planner(self._timing, self._retunes, first, self._timing.idle_turn)
        self._cycles = self._planner.cycles
        self._contact, self._silent_turns, self._peer_backlog = first.start, 0, 0

    def _on_control(self, control: Control, frame: RxFrame, clock: Clock) -> None:
        assert self._planner and control.demand
        self._planner.ask(REVERSE, control.demand, frame.end)
        self._contact, self._silent_turns = frame.end, 0
        self._peer_backlog = control.backlog

    def _is_holding_back(self) -> bool:
        return super()._is_holding_back() or self._silent_turns >= DOUBTFUL_TURNS

    def _follow(self, clock: Clock) -> None:
        if self._planner:
            self._watch_contact(self._planner, clock)
        if not self._planner and not (self._cycles and clock.heard < self._cycles[0].end):
            self._cycles = [self._plan_call(clock)] if self.allowed else []
        if cycle := cycle_at(self._cycles, clock.heard) or (self._cycles and self._cycles[0]):
            self._tune(Tune(*cycle.channels), clock)

    def _watch_contact(self, planner: Planner, clock: Clock) -> None:
        keepalive = self._timing.keepalive
        for cycle in planner.forget(clock.heard):
            start, end = cycle.turn(REVERSE)
            self._silent_turns += self._contact + keepalive < start < end
        if self._silent_turns:
            planner.widen_reverse()
        # A host that was behind may only be busy, and is given twice as long.
        limit = LOST_KEEPALIVES * keepalive * (2 if self._peer_backlog else 1)
        long_silent = clock.heard - self._contact > limit
        if self._silent_turns >= LOST_TURNS and long_silent:
            self._end_session(clock)
            self._planner, self._calls = None, 0
            # An empty cycle, which puts the first hop off until the last turn has left.
            self._cycles = [Cycle(self._done - 1, 0, (self._tuned.tx, self._tuned.rx), (1, 0))]

    def _plan_call(self, clock: Clock) -> Cycle:
        timing, allowed, random = self._timing, self.allowed, self._random
        first = sum(channel <= self._home.channel for channel in allowed)
        forward = reverse = allowed[(first + self._calls) % len(allowed)]
        wait = clock.lead + 2 * timing.tick
        if self._calls >= PLAIN_SWEEPS * len(allowed):
            reverse = random.choice([forward, random.choice(allowed)])
            wait *= random.choice([1, random.randint(2, MAX_WAIT_FACTOR)])
        self._calls += 1
        wait += timing.settle * (reverse != forward)
        call = rounded(2 * timing.control() + timing.guard)
        # Calls take at most a tenth of the air, however quickly they could follow each other.
        gap = max(clock.lead + timing.settle, 10 * timing.control() - wait - 2 * call)
        return Cycle(clock.heard, rounded(gap), (forward, reverse), (call, rounded(wait) + call))

    def _take_turn(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        if self._session and self._planner:
            return self._take_linked_turn(self._session, self._planner, cycle, start, clock)
        body = pack_call(Call(self._nonce, shifted([cycle], -start)))
        self._greet(Kind.CALL, b"", body, cycle.channels[FORWARD], start)
        return True

    def _take_linked_turn(
        self, session: Session, planner: Planner, cycle: Cycle, start: int, clock: Clock
    ) -> bool:
        timing, channel, bare = self._timing, cycle.channels[FORWARD], self._bare_length()
        # A responder that is behind may fall further behind before it hears this.
        notice = bare + self._peer_lead + min(self._peer_backlog, timing.busy_turn) + timing.tick
        urgent = self._silent_turns or self._has_to_speak(session, cycle)
        if not urgent and not cycle.is_open and planner.can_wait(cycle, notice):
            return False
        report = self._report(session, clock)
        planner.backlog = max(report.backlog, self._peer_backlog)
        if cycle.is_open:
            cycle = self._close(planner, cycle, start, notice)
        leaving = self._fitting(channel, cycle.turn(FORWARD)[1] - start - bare)
        planner.ask(FORWARD, self._demand(leaving, start), start)
        # A tune is seen to a tick late at worst, and a burst then needs half of a lead.
        hop_gap = timing.tick + self._settle + max(clock.lead, self._peer_lead) * 2 // 3
        planner.extend(cycle, notice, hop_gap)
        if channel in self.allowed:
            cycles = shifted([each for each in planner.cycles if each.start >= cycle.start], -start)
            self._speak(session, cycle, start, report._replace(cycles=cycles))
        return True

    def _close(self, planner: Planner, cycle: Cycle, start: int, notice: int) -> Cycle:
        """Fit the open cycle to the packets that are waiting for it."""
        channel, late = cycle.channels[FORWARD], start - cycle.turn(FORWARD)[0]
        needed = self._bare_length()
        if not self._is_holding_back():
            needed += self._queue.turn_length(channel)
        if needed < notice and self._retunes and channel != self._home.channel:
            cycle = planner.cut_short(late + needed)  # The policy has moved on.
        else:
            cycle = planner.close(late + max(needed, notice))
        self._done = cycle.turn(FORWARD)[1]
        return cycle
