"""What a station says in a turn of its own: a control frame, and then its packets."""

from collections.abc import Sequence

from flowgraphs.mac.interface import Burst, Clock, Pause, TxFrame
from flowgraphs.mac.streaming.control import Control, Demand
from flowgraphs.mac.streaming.fields import Ability
from flowgraphs.mac.streaming.frames import Kind
from flowgraphs.mac.streaming.outcomes import ReceiverFaults
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.power_reports import PowerReports
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import Cycle
from flowgraphs.mac.streaming.send_queue import Queued
from flowgraphs.mac.streaming.states import State, StateMachine
from flowgraphs.mac.streaming.turn_builder import Filling

USUAL_BACKLOG_TICKS = 2  # Samples come in pieces, so a host that keeps up is this far behind.


class Speaker:
    def __init__(self, parts: Parts, machine: StateMachine, direction: int) -> None:
        self.faults = ReceiverFaults(parts.timing)
        self._parts, self._machine, self._direction = parts, machine, direction
        self._timing, self._queue, self._builder = parts.timing, parts.queue, parts.builder
        self._power_reports = PowerReports(parts.timing)
        self._spoke = 0  # when our last control frame began
        self._empty_turn: Cycle | None = None  # our last, if it is short and has had no packets

    def greet(self, kind: Kind, nonces: bytes, body: bytes, channel: int, start: int) -> None:
        """Send a call or an answer."""
        frame = TxFrame(self._parts.framer.pack(kind, nonces, 0, body), None, 0)
        bursts, self._empty_turn = [Burst(channel, [frame])], None
        self._parts.tuning.transmit(start, bursts, start + self._builder.length(bursts))

    def has_to_speak(self, peer: Peer, cycle: Cycle) -> bool:
        is_quiet = cycle.turn(self._direction)[0] - self._spoke >= self._timing.keepalive
        return (
            bool(self._queue.waiting or self._parts.host.pause) or peer.session.has_news or is_quiet
        )

    def report(self, peer: Peer, clock: Clock) -> Control:
        """The part of a control frame that is the same in either role."""
        session, timing = peer.session, self._timing
        flags = not self._parts.host.accepting, self.faults.was_deaf(clock.heard)
        backlog = max(0, clock.backlog - USUAL_BACKLOG_TICKS * timing.tick)
        lengths = min(clock.lead, timing.longest), min(backlog, timing.longest)
        control = Control(
            session.bitmap, session.unsettled_frames, *flags, peer.snr_db, *lengths, 0
        )
        if Ability.POWER_CONTROL not in peer.abilities:
            return control
        due_db = self._power_reports.due(self._parts.host.quiet_snr_db, clock.heard)
        return control._replace(quiet_snr_db=due_db)

    def sendable(self, peer: Peer, channel: int) -> Sequence[Queued]:
        """No packets, while they would only be lost."""
        holds_back = peer.refuses or self._machine.state is not State.LINKED
        return () if holds_back else self._queue.reachable(channel)

    def demand(self, peer: Peer, control: Control, cycle: Cycle, start: int) -> Demand:
        """The turns to ask for, once the present one has taken the packets that fit in it."""
        queue, builder, home = self._queue, self._builder, self._queue.home.channel
        channel, room = cycle.channels[self._direction], cycle.turn(self._direction)[1] - start
        pause = self._pause_within(peer, room)
        bare = builder.bare(peer, control) + self._parts.host.pause - pause
        if peer.refuses:
            return Demand(home, bare)
        usual = bare + builder.needed(peer, queue.expected(home, start), home)
        room -= bare + pause
        leaving, _ = builder.fitting(peer, self.sendable(peer, channel), channel, room)
        if not (left := queue.without(leaving)):
            return Demand(home, usual)
        channel = left[0].packet.channel if self._parts.tuning.retunes else home
        extra = bare + builder.needed(peer, queue.reachable(channel, left), channel)
        return Demand(home, usual, channel, extra)

    def fill(self, peer: Peer, control: Control, cycle: Cycle, start: int) -> Filling | None:
        channel, end = cycle.channels[self._direction], cycle.turn(self._direction)[1]
        pause, packets = self._pause_within(peer, end - start), self.sendable(peer, channel)
        filling = self._builder.fill(peer, control, packets, channel, end - start - pause)
        return filling and filling._replace(length=filling.length + pause, pause=pause)

    def speak(self, peer: Peer, filling: Filling, cycle: Cycle, start: int) -> None:
        channel, end = cycle.channels[self._direction], cycle.turn(self._direction)[1]
        is_open_to_more = (
            not (filling.packets or filling.pause) and end - start <= self._timing.idle_turn
        )
        stay = end - start - self._timing.guard
        if not is_open_to_more:
            stay = min(stay, self._stay(peer, filling, channel, stay))
        frame = peer.frame_control(filling.control._replace(stay=stay), channel)
        # The turn before told the other station where to listen, so these packets rest on it too.
        announced, self._spoke = self._spoke, start
        self._send(peer, Burst(channel, [frame]), filling.packets, announced, start, end)
        self._empty_turn = cycle if is_open_to_more else None
        if filling.control.quiet_snr_db is not None:
            self._power_reports.told(filling.control.quiet_snr_db, start)
        if filling.pause:
            self._parts.host.pause, peer.first_after_pause = 0, peer.session.next_number
            self._parts.host.act(Pause(start + filling.length - filling.pause, end))

    def catch_up(self, peer: Peer, clock: Clock) -> None:
        """Packets that just missed a control frame follow it, and so do not wait for a cycle."""
        if not (cycle := self._empty_turn) or not self._queue.waiting:
            return
        channel, end = cycle.channels[self._direction], cycle.turn(self._direction)[1]
        here = [each for each in self.sendable(peer, channel) if each.packet.channel == channel]
        room = end - clock.earliest - self._builder.length([Burst(channel, [])])
        packets, _ = self._builder.fitting(peer, here, channel, room)
        if packets:
            self._send(peer, Burst(channel, []), packets, self._spoke, clock.earliest, end)
        if packets or room <= 0:
            self._empty_turn = None

    def _pause_within(self, peer: Peer, room: int) -> int:
        """The pause that the radio wants, if a turn of this length can hold it."""
        pause = self._parts.host.pause
        return pause if pause and room >= self._builder.bare(peer) + pause else 0

    def _stay(self, peer: Peer, filling: Filling, channel: int, whole: int) -> int:
        """For how long the other station should listen to this channel alone."""
        control, packets = filling.control, filling.packets
        if self._parts.tuning.retunes:
            return self._builder.time_on(peer, control, packets, channel)
        if all(each.packet.channel == channel for each in packets):
            return whole
        # It must hear the other channels again before their preamble, however short this field is.
        soonest = self._builder.time_on(peer, control._replace(stay=0), packets, channel)
        return max(0, soonest - self._timing.guard)

    def _send(
        self,
        peer: Peer,
        opening: Burst,
        packets: Sequence[Queued],
        since: int,
        start: int,
        end: int,
    ) -> None:
        self._queue.take(packets, start)
        self._parts.tuning.transmit(start, self._builder.bursts(peer, opening, packets, since), end)
