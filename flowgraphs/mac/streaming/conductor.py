"""The initiator's turns in one session: each closes or extends the schedule, and announces it.

*Notice* is how long before its start the responder must be told of a turn. A *try* is the cycle
that the initiator sends while it is falling back: a bare control frame, and time for a reply.
"""

from flowgraphs.mac.interface import Clock
from flowgraphs.mac.streaming.control import Control
from flowgraphs.mac.streaming.fallback import Fallback, FallbackPlan
from flowgraphs.mac.streaming.fields import Ability
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.planner import Planner
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import FORWARD, REVERSE, Cycle, shifted
from flowgraphs.mac.streaming.station import Station

USES_FALLBACK = Ability.FALLBACK | Ability.CONTROL_FIELDS


class Conductor:
    def __init__(self, parts: Parts, station: Station, peer: Peer, first: Cycle) -> None:
        self.peer = peer
        self.heard_at = first.start  # when the responder's last control frame came
        self.silent_turns = 0  # since then, in which it should have spoken
        self._parts, self._speaker, self._schedule = parts, station.speaker, station.schedule
        self._planner = Planner(parts.timing, parts.tuning.retunes, station.schedule, first)
        self._plan = FallbackPlan(parts.timing) if USES_FALLBACK in peer.abilities else None
        self._judged_until = 0  # The responder's turns that began before this have been counted.
        self._has_tried = False  # The open cycle follows a try, and is taken only after a reply.

    @property
    def fallback(self) -> Fallback | None:
        """The slots, once the responder has shown that it is in the session."""
        return self._plan.fallback if self._plan and self.peer.report else None

    def hear(self, control: Control, now: int) -> None:
        assert control.demand
        self._planner.ask(REVERSE, control.demand, now)
        self.heard_at, self.silent_turns, self._has_tried = now, 0, False

    def watch(self, clock: Clock) -> None:
        """Count each turn that the responder should have opened by now, at home."""
        timing, planner = self._parts.timing, self._planner
        for cycle in self._schedule.cycles:
            start, end = cycle.turn(REVERSE)
            if cycle.is_open or clock.heard < min(end, start + timing.idle_turn):
                break
            if start > self._judged_until:
                self._judged_until = start
                if self.heard_at + timing.keepalive < start < end and not planner.is_visit(cycle):
                    self.silent_turns += 1
                    planner.expect_little(REVERSE)
        planner.forget(clock.heard)

    def try_has_failed(self, clock: Clock) -> bool:
        return self._has_tried and self._schedule.cycles[-1].start <= clock.due

    def take_turn(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        peer, planner, speaker = self.peer, self._planner, self._speaker
        notice, was_open = self._notice(), cycle.is_open
        is_urgent = was_open or self.silent_turns or speaker.has_to_speak(peer, cycle)
        if not is_urgent and planner.can_wait(cycle, notice):
            return False
        control = speaker.report(peer, clock)
        if self._plan:
            due = self._plan.due(self._try_length(clock), self._parts.host.allowed, start)
            control = control._replace(fallback=due and due.shifted(-start))
        planner.backlog = max(control.backlog, peer.backlog)
        if was_open:
            cycle = self._close(control, cycle, start, notice)
        planner.ask(FORWARD, speaker.demand(peer, control, cycle, start), start)
        if cycle.turn(FORWARD)[1] - start >= self._parts.builder.bare(peer):
            planner.extend(cycle, notice, self._hop_gap(clock))
        least = notice if was_open and cycle.lengths[REVERSE] else None
        return self._announce(control, cycle, start, least) or was_open

    def take_try(self, cycle: Cycle, start: int, clock: Clock) -> bool:
        """Try where the responder was told to wait. If that fails, move on to the next slot."""
        fallback = self.fallback
        if self._has_tried and fallback:
            slot = fallback.next_slot(max(cycle.start, clock.heard + clock.backlog))
            self._planner.move_open_cycle(slot, self._hop_gap(clock), fallback.channel_at(slot))
            self._has_tried = False
            return True
        control = self._speaker.report(self.peer, clock)
        if fallback:
            control = control._replace(
                fallback=fallback.shifted(-start)._replace(is_under_way=True)
            )
        late = start - cycle.turn(FORWARD)[0]
        forward = late + max(self._notice(), self._parts.builder.bare(self.peer, control))
        cycle = self._planner.close_as_try(forward, self._reply_length(clock))
        self._schedule.done, self._has_tried = cycle.turn(FORWARD)[1], True
        self._announce(control, cycle, start)
        return True

    def _close(self, control: Control, cycle: Cycle, start: int, notice: int) -> Cycle:
        """Fit the open cycle to the waiting packets, or keep it short after a silent turn."""
        parts, peer = self._parts, self.peer
        channel, late = cycle.channels[FORWARD], start - cycle.turn(FORWARD)[0]
        needed = parts.builder.bare(peer, control) + parts.host.pause
        if not self.silent_turns:
            needed += parts.builder.needed(peer, self._speaker.sendable(peer, channel), channel)
        if needed < notice and parts.tuning.retunes and channel != parts.queue.home.channel:
            cycle = self._planner.cut_short(late + needed)  # The policy has moved on.
        else:
            cycle = self._planner.close(late + max(needed, notice))
        self._schedule.done = cycle.turn(FORWARD)[1]
        return cycle

    def _announce(
        self, control: Control, cycle: Cycle, start: int, least: int | None = None
    ) -> bool:
        """A turn that nobody has yet been told of shrinks to what it carries, or to `least`."""
        if cycle.channels[FORWARD] not in self._parts.host.allowed:
            return False
        control = control._replace(cycles=self._cycles_from(cycle, start))
        if not (filling := self._speaker.fill(self.peer, control, cycle, start)):
            return False
        if least is not None:
            cycle = self._planner.shorten(cycle, start + max(filling.length, least))
            self._schedule.done = cycle.turn(FORWARD)[1]
            control = filling.control._replace(cycles=self._cycles_from(cycle, start))
            filling = filling._replace(control=control)
        if self._plan and filling.control.fallback:
            self._plan.told(start)
        self._speaker.speak(self.peer, filling, cycle, start)
        return True

    def _cycles_from(self, cycle: Cycle, start: int) -> list[Cycle]:
        return shifted(
            [each for each in self._schedule.cycles if each.start >= cycle.start], -start
        )

    def _notice(self) -> int:
        """A responder that is behind may fall further behind before it hears the control frame."""
        timing, peer = self._parts.timing, self.peer
        behind = min(peer.backlog, timing.busy_turn)
        return self._parts.builder.bare(peer) + peer.lead + behind + timing.tick

    def _hop_gap(self, clock: Clock) -> int:
        """That of the slower host and the slower device."""
        timing, peer = self._parts.timing, self.peer
        return timing.hop_gap(max(clock.lead, peer.lead), max(timing.settle, peer.settle))

    def _reply_length(self, clock: Clock) -> int:
        """The reply to a try must be heard before the cycle after it is built."""
        return self._parts.builder.bare(self.peer) + clock.lead + self._parts.timing.tick

    def _try_length(self, clock: Clock) -> int:
        """A slot also holds the control frame that ends the falling back."""
        after = self._parts.builder.bare(self.peer) + 2 * self._parts.timing.turnaround
        return self._hop_gap(clock) + self._notice() + self._reply_length(clock) + after
