"""What either role does with its parts: hear the other station's turns, and take its own."""

from collections.abc import Callable

from flowgraphs.mac.interface import Clock, Late, Mute, PowerReport, RxFrame, Tune
from flowgraphs.mac.streaming.control import Control
from flowgraphs.mac.streaming.outcomes import Outcomes
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import Cycle, Schedule
from flowgraphs.mac.streaming.speaker import Speaker
from flowgraphs.mac.streaming.states import State, StateMachine, Table
from radio_adapters.radio import Received

NOT_FOUND = "the other station is not found"
AVERAGED_HOPS = 8

TakeTurn = Callable[[Cycle, int, Clock], bool]  # Transmit from this time, or return false.


class Station:
    def __init__(self, parts: Parts, table: Table, direction: int) -> None:
        self.machine = StateMachine(table)
        self.schedule = Schedule(direction)
        self.speaker = Speaker(parts, self.machine, direction)
        self.peer: Peer | None = None
        self._parts, self._host, self._timing = parts, parts.host, parts.timing
        self._outcomes = Outcomes(parts.host, parts.timing, parts.queue.home)
        self._gap = float(parts.timing.usual_hop_gap)  # the mean of the latest hops'

    @property
    def hop(self) -> int:
        """Its gap, and the two control frames of the cycle that it adds."""
        return round(self._gap) + self._timing.turnaround if self._parts.tuning.retunes else 0

    def wanted(self, clock: Clock) -> int:
        queue, awaited = self._parts.queue, self.schedule.awaited
        if not self.peer or self.peer.refuses:
            return int(not queue.waiting)
        if self.machine.state is not State.LINKED:
            return 0  # The policy should first learn what the silence has cost.
        if awaited and awaited - clock.due > clock.lead:
            return 0  # The daemon shares this host's delays, so one more lead is time enough.
        return queue.room(queue.home.channel, clock.lead)

    def begin_session(self, peer: Peer, channel: int, clock: Clock) -> None:
        """The other station is found, and listens for this one on `channel`."""
        self.peer = peer
        self._parts.queue.home.start_at(channel)
        self.speaker.faults.meet(clock.heard)

    def resume_session(self, channel: int, clock: Clock) -> None:
        """It is found again. Packets for a home that has failed go back to the daemon.

        Its policy can then place them again, having seen the losses there.
        """
        if (left := self._parts.queue.home.channel) != channel:
            self._parts.queue.fail(NOT_FOUND, lambda each: each.packet.channel == left)
        self._parts.queue.home.flee_to(channel)
        self.speaker.faults.meet(clock.heard)

    def end_session(self) -> None:
        if self.peer:
            self._outcomes.end(self.peer.session)
            self._parts.queue.fail(NOT_FOUND)
        self.peer = self._host.peer_snr_db = None

    def hear_packet(self, peer: Peer, frame: RxFrame) -> None:
        payload = peer.read_packet(frame, is_kept=self._host.accepting)
        if self._host.accepting:
            self._host.act(Received(payload))

    def obey(self, peer: Peer, control: Control, frame: RxFrame, clock: Clock) -> None:
        """Take a control frame's outcomes, and stop listening where it says that nothing comes."""
        self._host.peer_snr_db = control.snr_db
        self._outcomes.settle(peer.session, control, clock.heard)
        is_of_home = self._outcomes.measured_on == self._parts.queue.home.channel
        is_current = control.bitmap.highest >= peer.first_after_pause
        if control.quiet_snr_db is not None and is_of_home and is_current:
            self._host.act(PowerReport(control.quiet_snr_db))
        leaves = frame.burst_start + control.stay
        if not self._parts.tuning.retunes:
            self._host.act(Mute(clock.heard, leaves, spared=frame.channel))
        elif (cycle := self.schedule.at(frame.end)) and not cycle.is_open:
            turn_ends = cycle.turn(1 - self.schedule.direction)[1]
            self._host.act(Mute(leaves + self._timing.guard, turn_ends))

    def watch(self, clock: Clock) -> None:
        """The first part of a step: give up what has waited too long."""
        reason = "no turn came for it" if self.machine.state is State.LINKED else NOT_FOUND
        self._parts.queue.time_out(reason, clock.heard)
        self._outcomes.step(clock.heard)
        self.speaker.faults.watch(self._host.deaf_until, clock)
        self.machine.count_time(clock.heard)

    def show_state(self, search_attempt: int) -> None:
        state = self.machine.state
        self._host.is_linked = state is State.LINKED
        self._host.search_attempt = search_attempt if state is State.SEARCHING else None

    def tune_to(self, cycle: Cycle, clock: Clock) -> None:
        own = self.schedule.direction
        tuning, tune = self._parts.tuning, Tune(cycle.channels[own], cycle.channels[1 - own])
        if tuning.tune(tune, clock) and cycle.gap and self.machine.state is State.LINKED:
            self._gap += (cycle.gap - self._gap) / AVERAGED_HOPS

    def take_turns(self, take: TakeTurn, clock: Clock) -> None:
        """The last part of a step: offer the role each turn that has come due."""
        if self.peer:
            self.speaker.catch_up(self.peer, clock)
        schedule = self.schedule
        awaited, schedule.awaited = schedule.awaited, None
        while (cycle := schedule.next_to_take()) and self._offer(take, cycle, awaited, clock):
            pass
        if self.peer:  # Searching silence for a preamble costs half as much as receiving does.
            silences = schedule.new_silences(clock.due, self._timing.guard)
            self._host.act(*(Mute(start, end) for start, end in silences))

    def _offer(self, take: TakeTurn, cycle: Cycle, awaited: int | None, clock: Clock) -> bool:
        """True if the turn is done with."""
        schedule = self.schedule
        planned, end = cycle.turn(schedule.direction)
        if planned > clock.due or not self._is_tuned_for(cycle, clock):
            schedule.awaited = planned
            return False
        start = max(planned, clock.earliest, self._parts.tuning.settled, schedule.done)
        spoke = (cycle.is_open or start < end) and take(cycle, start, clock)
        if not spoke and (cycle.is_open or end - start >= self._timing.control()):
            return False  # A packet may yet come in time for the rest of this turn.
        # A control frame moves the responder's schedule by a few samples.
        was_awaited = awaited is not None and abs(planned - awaited) < self._timing.guard
        if was_awaited and planned < clock.earliest and not cycle.gap:
            self._host.act(Late())
        schedule.done = max(schedule.done, end)
        return True

    def _is_tuned_for(self, cycle: Cycle, clock: Clock) -> bool:
        if not cycle.is_open and cycle.end <= clock.heard:
            return True  # It is over, and will be let go.
        there = self._parts.tuning.reaches(cycle.channels[self.schedule.direction])
        return there and (clock.heard >= cycle.start or not cycle.gap)
