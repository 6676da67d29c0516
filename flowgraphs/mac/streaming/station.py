"""What the two stations share: following the schedule, taking a turn, and hearing the other's."""

from abc import abstractmethod
from collections.abc import Sequence
from random import Random

from flowgraphs.mac.interface import (
    Burst,
    Clock,
    Late,
    Mute,
    Packet,
    RxFrame,
    TxFrame,
    TxStatus,
    is_short,
)
from flowgraphs.mac.streaming.control import Control, Demand, pack_control, unpack_control
from flowgraphs.mac.streaming.frames import Kind
from flowgraphs.mac.streaming.home import Home
from flowgraphs.mac.streaming.losses import Losses, ReceiverFaults
from flowgraphs.mac.streaming.schedule import FORWARD, Cycle, cycle_at, next_to_take, peers_silences
from flowgraphs.mac.streaming.send_queue import Queued
from flowgraphs.mac.streaming.sender import Sender
from flowgraphs.mac.streaming.session import Session
from radio_adapters.radio import Received
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import BURST_FRAMES, USUAL_CONTROL_BYTES

USUAL_BACKLOG_TICKS = 2  # Samples come in pieces, so a host that keeps up is this far behind.
# A turn is planned before its control frame is known, so it leaves room for that frame to grow. A
# turn with packets can put one off, and needs little. An empty one must hold the bitmap of a few
# lost turns too. If the frame still does not fit, the station is silent, and the planner widens it.
CONTROL_SLACK_BYTES = 6
BITMAP_SHARE = 0.004  # of a busy turn


class Station(Sender):
    direction: int

    def __init__(self, spec: RadioSpec, key: bytes | None, random: Random) -> None:
        super().__init__(spec, key, random)
        self._session: Session | None = None
        self._cycles: list[Cycle] = []
        self._home = Home(proof_lasts=2 * self._timing.timeout)
        self._snr_db = 0.0  # of the other station's last control frame
        self._peer_lead = 0
        self._rx_faults, self._losses = ReceiverFaults(self._timing), Losses(self._timing)
        self._control_bytes = USUAL_CONTROL_BYTES  # of our last control frame
        self._spoke = 0  # when that was
        self._done = 0  # Our turns up to here have been taken, or let go.
        self._awaited: int | None = None  # the start of a turn that was not due at the last step
        self._muted_until = 0
        self._empty_turn: Cycle | None = None  # our last, if it is short and has had no packets

    def send(self, packet: Packet, clock: Clock) -> None:
        self._home.choose(packet.channel, is_short(packet.payload), clock.heard)
        super().send(packet, clock)

    def wanted(self, clock: Clock) -> int:
        if not self._session or self._losses.peer_refuses:
            return int(not self._queue.waiting)
        if self._awaited and self._awaited - clock.due > clock.lead:
            return 0  # The daemon shares this host's delays, so one more lead is time enough.
        return self._queue.room(self._home.channel, clock.lead)

    @abstractmethod
    def _follow(self, clock: Clock) -> None:
        """Change state if the time has come, and tune to where the schedule is."""

    @abstractmethod
    def _take_turn(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        """Transmit from `start`, or return false if there is nothing to say."""

    @abstractmethod
    def _on_control(self, control: Control, frame: RxFrame, clock: Clock) -> None: ...

    def _advance(self, clock: Clock) -> None:
        overdue = clock.heard - self._timing.timeout
        if self._queue.waiting and self._queue.waiting[0].since < overdue:
            why = "no turn came for it" if self._session else "the other station is not found"
            self._fail(self._queue.remove(lambda each: each.since < overdue), why)
        self._actions += self._losses.overdue(clock.heard)
        self._rx_faults.watch(self.deaf_until, clock)
        self._follow(clock)
        if self._session and self._empty_turn and self._queue.waiting:
            self._catch_up(self._session, self._empty_turn, clock)
        self._take_turns(clock)
        if self._session:
            self._mute_between_turns(clock)

    def _take_turns(self, clock: Clock) -> None:
        awaited, self._awaited = self._awaited, None
        while cycle := next_to_take(self._cycles, self.direction, self._done):
            planned, end = cycle.turn(self.direction)
            if planned > clock.due or not self._is_tuned_for(cycle, clock):
                self._awaited = planned
                return
            start = max(planned, clock.earliest, self._settled, self._done)
            missed = not cycle.is_open and end - start < self._bare_length(slack_bytes=0)
            spoke = not missed and self._take_turn(cycle, start, clock)
            # A control frame moves the responder's schedule by a few samples.
            expected = awaited is not None and abs(planned - awaited) < self._timing.guard
            if (spoke or missed) and expected and planned < clock.earliest and not cycle.gap:
                self._actions.append(Late())
            if not (spoke or missed):
                return  # A packet may yet come in time for the rest of this turn.
            self._done = max(self._done, end)

    def _catch_up(self, session: Session, cycle: Cycle, clock: Clock) -> None:
        """Packets that just missed a control frame follow it, and so do not wait for a cycle."""
        channel, end = cycle.channels[self.direction], cycle.turn(self.direction)[1]
        room = end - clock.earliest - self._timing.training - self._timing.guard
        packets = [each for each in self._fitting(channel, room) if each.packet.channel == channel]
        if packets:
            bursts = self._bursts(session, self._spoke, Burst(channel, []), packets)
            self._transmit(clock.earliest, bursts, end)
            self._empty_turn = None

    def _mute_between_turns(self, clock: Clock) -> None:
        """Searching silence for a preamble costs a host half as much as receiving does."""
        for start, end in peers_silences(self._cycles, self.direction):
            if start > clock.due:
                return
            if self._muted_until < start < end - self._timing.guard:
                self._muted_until = end - self._timing.guard
                self._actions.append(Mute(start, self._muted_until))

    def _is_tuned_for(self, cycle: Cycle, clock: Clock) -> bool:
        if not cycle.is_open and cycle.end <= clock.heard:
            return True  # It is over, and will be let go.
        there = not self._retunes or self._tuned.tx == cycle.channels[self.direction]
        return there and (clock.heard >= cycle.start or not cycle.gap)

    def _bare_length(self, slack_bytes: int = CONTROL_SLACK_BYTES) -> int:
        """Of a turn with no packets."""
        return self._timing.control(self._control_bytes + slack_bytes) + self._timing.guard

    def _has_to_speak(self, session: Session, cycle: Cycle) -> bool:
        quiet_for = cycle.turn(self.direction)[0] - self._spoke
        return bool(self._queue.waiting) or session.has_news or quiet_for >= self._timing.keepalive

    def _demand(self, leaving: Sequence[Queued], now: int) -> Demand:
        """`leaving` are the packets that the present turn takes."""
        home, bare, left = self._home.channel, self._bare_length(), self._queue.without(leaving)
        bitmap_room = round(BITMAP_SHARE * self._timing.busy_turn)
        usual = bare + max(self._queue.usual_length(home, now), bitmap_room)
        if self._is_holding_back():
            return Demand(home, bare)
        if not left.waiting:
            return Demand(home, usual)
        channel = left.waiting[0].packet.channel if self._retunes else home
        return Demand(home, usual, channel, bare + left.turn_length(channel))

    def _speak(self, session: Session, cycle: Cycle, start: int, control: Control) -> None:
        """Send the control frame, and after it as many packets as the turn has room for."""
        channel, timing = cycle.channels[self.direction], self._timing
        end = cycle.turn(self.direction)[1] - timing.guard
        # The frame's length depends on `stay`, so it is first measured with the largest.
        self._control_bytes = len(pack_control(control._replace(stay=end - start)))
        length = timing.control(self._control_bytes)
        # The turn before told the other station where to listen, so these packets rest on it too.
        announced, self._spoke = self._spoke, start
        if start + length > end:
            return
        packets = self._fitting(channel, end - start - length)
        is_open_to_more = not packets and end - start <= timing.idle_turn
        leaves = None if is_open_to_more else self._time_on(channel, length, packets)
        stay = min(leaves or end - start, end - start)
        number, session.has_news = session.take_number(channel), False
        body = pack_control(control._replace(stay=stay))
        frame = TxFrame(self._framer.pack(Kind.CONTROL, session.nonces, number, body), None, number)
        bursts = self._bursts(session, announced, Burst(channel, [frame]), packets)
        self._transmit(start, bursts, cycle.turn(self.direction)[1])
        self._empty_turn = cycle if is_open_to_more else None

    def _time_on(self, channel: int, control_length: int, packets: Sequence[Queued]) -> int | None:
        """For how long the other station should listen to this channel, if not all the turn."""
        here = [each.length for each in packets if each.packet.channel == channel]
        if self._retunes:
            return control_length + sum(here) + len(here) // BURST_FRAMES * self._timing.training
        if len(here) < len(packets):  # It must be back on the others before their preamble.
            return control_length + sum(here) - self._timing.guard
        return None

    def _fitting(self, channel: int, room: int) -> list[Queued]:
        return [] if self._is_holding_back() else self._queue.fitting(channel, room)

    def _is_holding_back(self) -> bool:
        """Whether packets sent now would only be lost."""
        return self._losses.peer_refuses

    def _report(self, session: Session, clock: Clock) -> Control:
        was_deaf = self._rx_faults.was_deaf(clock.heard)
        flags, unsettled = (not self.accepting, was_deaf), session.unsettled_frames
        backlog = max(0, clock.backlog - USUAL_BACKLOG_TICKS * self._timing.tick)
        return Control(session.bitmap, unsettled, *flags, self._snr_db, clock.lead, backlog, stay=0)

    def _greet(self, kind: Kind, nonces: bytes, body: bytes, channel: int, start: int) -> None:
        """Send a call or an answer."""
        frame = TxFrame(self._framer.pack(kind, nonces, 0, body), None, 0)
        end = start + self._timing.control(len(body)) + self._timing.guard
        self._transmit(start, [Burst(channel, [frame])], end)

    def _hear_in(self, session: Session, kind: Kind, frame: RxFrame, clock: Clock) -> None:
        number, body = self._framer.unpack(frame.data, session.nonces)
        if kind is Kind.PACKET:
            session.arrive(number, is_packet=True, kept=self.accepting)
            if self.accepting:
                self._actions.append(Received(body))
            return
        control = unpack_control(body, self._channels, from_initiator=self.direction != FORWARD)
        session.arrive(number, is_packet=False)
        session.keep_last(control.unsettled)
        self._snr_db, self.peer_snr_db = frame.snr_db, control.snr_db
        self._peer_lead = control.lead
        self._take_outcomes(session, control, clock)
        self._on_control(control, frame, clock)
        self._mute_after(frame, frame.burst_start + control.stay, clock)

    def _take_outcomes(self, session: Session, control: Control, clock: Clock) -> None:
        self._actions += self._losses.hear(control)
        for (_, channel, packet, since), arrived in session.settle(control.bitmap):
            if arrived or not (packet or control.was_deaf):
                self._home.learn(channel, arrived, clock.heard)
            if packet and arrived:
                snr_db = control.snr_db if channel == self._home.channel else None
                self._actions.append(TxStatus(packet, "ack", snr_db))
            elif packet:
                self._actions.append(self._losses.status(packet, since))

    def _mute_after(self, frame: RxFrame, leaves: int, clock: Clock) -> None:
        """The other station's control frame has said when it leaves this channel."""
        if not self._retunes:
            self._actions.append(Mute(clock.heard, leaves, spared=frame.channel))
        elif (cycle := cycle_at(self._cycles, frame.end)) and not cycle.is_open:
            turn_ends = cycle.turn(1 - self.direction)[1]
            self._actions.append(Mute(leaves + self._timing.guard, turn_ends))

    def _begin_session(self, session: Session, clock: Clock) -> None:
        self._end_session(clock)
        self._session = session
        self._rx_faults.meet(clock.heard)

    def _end_session(self, clock: Clock) -> None:
        if self._session:
            self._losses.end_session(self._session.unsettled, clock.heard)
            self._fail(self._queue.remove(lambda _: True), "the other station is not found")
        self._session = self.peer_snr_db = self._empty_turn = None
