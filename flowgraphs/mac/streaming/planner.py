"""How the initiator extends the schedule, from what each direction asks for.

The responder needs notice of each of its turns, so a control frame must announce every one that
would start too soon after the next. Beyond that, cycles are left unplanned for as long as possible.
An idle link is the exception: its short cycles are planned a keepalive further ahead, so that most
of them can pass in silence. No more is ever planned than the `MAX_RUNS` that a frame has room for.

A *visit* is a cycle away from a direction's home channel. The channel may be dead, so a visit is
announced whole, together with the return from it. When only the initiator is away, the responder's
turn follows the gap of the return. Its block ACK, which is built a lead early, then covers the
visit, and the policy learns what it found a whole cycle sooner.
"""

from flowgraphs.mac.streaming.control import MAX_CYCLES, MAX_RUNS, Demand
from flowgraphs.mac.streaming.schedule import (
    FORWARD,
    GRAIN,
    REVERSE,
    Cycle,
    Schedule,
    rounded,
    runs,
    shifted,
)
from radio_adapters.turns import TurnTiming

BUSY_KEEPALIVES = 4  # for which a direction is taken to be busy after it last was
# A host that has fallen behind gets this share of its backlog as silence in each cycle. That acts
# some cycles later, so more would swing between flooding the host and starving it.
PAUSE_PER_BACKLOG = 0.35


class Planner:
    """One for each session. It keeps the schedule's cycles, which end in an open one."""

    def __init__(self, timing: TurnTiming, retunes: bool, schedule: Schedule, first: Cycle) -> None:
        self.backlog = 0  # the samples that the slower host has yet to read
        self._cycles = schedule.cycles = [first]
        self._timing, self._retunes = timing, retunes
        self._demands = [Demand(channel, timing.idle_turn) for channel in first.channels]
        self._extra_turns = [0, 0]  # when the last turn that served an extra demand begins
        # The daemon has queued traffic while the stations were apart, so it starts as busy.
        self._busy_until = [first.start + BUSY_KEEPALIVES * timing.keepalive, 0]
        self._visits: set[int] = set()  # by their starts

    def ask(self, direction: int, demand: Demand, made_at: int) -> None:
        """A demand made before its extra turn came would otherwise be given a second one."""
        timing = self._timing
        extra = 0 if made_at < self._extra_turns[direction] else demand.extra_length
        if demand.length > timing.idle_turn:
            self._busy_until[direction] = made_at + BUSY_KEEPALIVES * timing.keepalive
        self._demands[direction] = demand._replace(extra_length=extra)

    def expect_little(self, direction: int) -> None:
        """A silent station needs no more than an idle turn, in which to show that it is there."""
        self._demands[direction] = Demand(self._demands[direction].home, self._timing.idle_turn)

    def is_visit(self, cycle: Cycle) -> bool:
        return cycle.start in self._visits

    def forget(self, now: int) -> None:
        """Drop the cycles that are over, once the next has begun."""
        while len(self._cycles) > 1 and self._cycles[1].start <= now:
            self._visits.discard(self._cycles.pop(0).start)

    def can_wait(self, current: Cycle, notice: int) -> bool:
        """Whether the next control frame will be soon enough to announce more."""
        return not self._has_extra() and self._gives_notice(current, notice)

    def close(self, forward_length: int | None = None) -> Cycle:
        """Give the open cycle its lengths. The first is known exactly once its turn has come."""
        cycle = self._cycles[-1] = self._closed(forward_length)
        for way, demand in enumerate(self._demands):
            if demand.extra_length and self._serves(cycle, way, demand.extra_channel):
                self._extra_turns[way] = cycle.turn(way)[0]
                self._demands[way] = demand._replace(extra_length=0)
        return cycle

    def cut_short(self, forward_length: int) -> Cycle:
        """Close the open cycle with no turn for the responder, which would need notice of one."""
        self._cycles[-1] = self._cycles[-1]._replace(lengths=(rounded(forward_length), 0))
        return self._cycles[-1]

    def close_as_try(self, forward_length: int, reverse_length: int) -> Cycle:
        """Close the open cycle, and open the next on the same channels."""
        cycle = self._cycles[-1]._replace(
            lengths=(rounded(forward_length), rounded(reverse_length))
        )
        self._cycles[-1:] = cycle, Cycle(cycle.end, 0, cycle.channels)
        return cycle

    def move_open_cycle(self, start: int, gap: int, channel: int) -> None:
        self._cycles[-1] = Cycle(start, rounded(gap), (channel, channel))

    def shorten(self, cycle: Cycle, forward_end: int) -> Cycle:
        """End this forward turn sooner, and bring forward all that follows. None is announced."""
        at, (start, end) = self._cycles.index(cycle), cycle.turn(FORWARD)
        forward = rounded(max(forward_end - start, self._timing.idle_turn - cycle.lengths[REVERSE]))
        saved, later = end - start - forward, self._cycles[at + 1 :]
        if saved <= 0 or cycle[1:] == later[0][1:]:  # To split a run would lengthen the frame.
            return cycle
        cycle = cycle._replace(lengths=(forward, cycle.lengths[REVERSE]))
        self._cycles[at:] = cycle, *shifted(later, -saved)
        self._visits = {time - saved * (time > start) for time in self._visits}
        self._extra_turns = [time - saved * (time > start) for time in self._extra_turns]
        return cycle

    def extend(self, current: Cycle, notice: int, hop_gap: int) -> None:
        """Plan what the control frame of `current` must announce."""
        if self._is_idle(current.start):
            notice += self._timing.keepalive
        while True:
            if not self._cycles[-1].is_open:
                self._append(hop_gap)
            elif self._gives_notice(current, notice) or not self._can_announce_more(current):
                return
            else:
                self.close()

    def _gives_notice(self, current: Cycle, notice: int) -> bool:
        """Whether the responder's first unannounced turn is `notice` after a later control frame.

        That turn is the open cycle's. The frame must be sent at home, since a visit's may be lost.
        """
        later = (c for c in self._cycles if c.start > current.start and not self.is_visit(c))
        if not (announcer := next(later, None)):
            return False
        length = self._demands[FORWARD].length
        if current.start < self._busy_until[FORWARD]:
            length = max(length, self._timing.busy_turn)
        return self._cycles[-1].turn(FORWARD)[0] + length >= announcer.turn(FORWARD)[0] + notice

    def _can_announce_more(self, current: Cycle) -> bool:
        """Closing the open cycle adds another, and perhaps a visit and a return before that."""
        cycles = [each for each in self._cycles[:-1] if each.start >= current.start]
        count = len(runs([*cycles, self._closed()])) + 1 + 2 * self._wants_visit()
        return count <= MAX_RUNS and len(cycles) + 4 < MAX_CYCLES

    def _closed(self, forward_length: int | None = None) -> Cycle:
        cycle, timing = self._cycles[-1], self._timing
        forward = forward_length or self._length(FORWARD, cycle)
        reverse = self._length(REVERSE, cycle)
        if not self._is_idle(cycle.start):
            reverse += min(round(PAUSE_PER_BACKLOG * self.backlog), 2 * timing.busy_turn)
        # On a wide channel, bare control frames back to back would keep both hosts busy.
        reverse = min(max(reverse, timing.idle_turn - forward), timing.longest)
        return cycle._replace(lengths=(rounded(forward), rounded(reverse)))

    def _append(self, hop_gap: int) -> None:
        last = self._cycles[-1]
        channels = homes = self._demands[FORWARD].home, self._demands[REVERSE].home
        if self._retunes and not self.is_visit(last):
            forward, reverse = (
                d.extra_channel if d.extra_length else d.home for d in self._demands
            )
            channels = forward, reverse
        gap = rounded(hop_gap) if self._retunes and channels != last.channels else 0
        self._cycles.append(Cycle(last.end, gap, channels))
        if channels == homes:
            return
        visit = self.close()
        self._visits.add(visit.start)
        if channels[REVERSE] == homes[REVERSE]:
            forward, reverse = visit.lengths
            visit = self._cycles[-1] = visit._replace(lengths=(forward, 0))
            self._cycles.append(Cycle(visit.end, rounded(hop_gap), homes, (GRAIN, reverse)))
            self._visits.add(visit.end)

    def _length(self, direction: int, cycle: Cycle) -> int:
        demand = self._demands[direction]
        usual = demand.length * self._serves(cycle, direction, demand.home)
        extra = demand.extra_length * self._serves(cycle, direction, demand.extra_channel)
        idle = self._timing.idle_turn
        return max(usual, extra, idle * self._is_idle(cycle.start)) or idle

    def _has_extra(self) -> bool:
        return any(demand.extra_length for demand in self._demands)

    def _wants_visit(self) -> bool:
        away = (d.extra_length and d.extra_channel != d.home for d in self._demands)
        return self._retunes and any(away)

    def _serves(self, cycle: Cycle, direction: int, channel: int) -> bool:
        return not self._retunes or cycle.channels[direction] == channel

    def _is_idle(self, time: int) -> bool:
        return time >= max(self._busy_until)
