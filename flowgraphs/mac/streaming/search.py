"""How stations with no session find each other: quick calls, and a slow scan.

The initiator calls on each channel in turn. The responder listens on each for a *dwell*, which
outlasts a whole sweep of calls, so they meet on the first channel of the scan that works.
"""

from collections.abc import Sequence

from flowgraphs.mac.interface import Clock
from flowgraphs.mac.rendezvous import Timing
from flowgraphs.mac.streaming.control import Call, pack_call
from flowgraphs.mac.streaming.frames import NONCE_BYTES
from flowgraphs.mac.streaming.role import Parts
from flowgraphs.mac.streaming.schedule import Cycle, rounded, shifted
from radio_adapters.turns import USUAL_LEAD_S, TurnTiming

# The first sweeps expect the answer on the channel of the call, from a host as quick as this one.
# Half of the later calls ask for it on another channel, and half wait longer.
PLAIN_SWEEPS = 3
MAX_WAIT_FACTOR = 8
AIR_SHARE = 0.1  # that calls take at most, however quickly they could follow each other


class Caller:
    """One for each search. Its nonce serves one session, so no recording brings an old one back."""

    def __init__(self, parts: Parts) -> None:
        self.nonce = parts.random.randbytes(NONCE_BYTES)
        self.attempt = 0  # one for each sweep, so that a dwell meets as many gains as it can
        self._parts = parts
        self._calls = 0

    def plan(self, clock: Clock) -> Cycle:
        """The next call's cycle, whose second turn is for the answer."""
        parts, timing, random = self._parts, self._parts.timing, self._parts.random
        allowed = parts.host.allowed
        forward = reverse = _after(parts.queue.home.channel, allowed, self._calls)
        wait = clock.lead + 2 * timing.tick
        if self._calls >= PLAIN_SWEEPS * len(allowed):
            reverse = random.choice([forward, random.choice(allowed)])
            wait *= random.choice([1, random.randint(2, MAX_WAIT_FACTOR)])
        self.attempt, self._calls = self._calls // len(allowed), self._calls + 1
        wait += timing.settle * (reverse != forward)
        turn = rounded(2 * timing.control() + timing.guard)  # ample for a call or an answer
        spacing = round(timing.control() / AIR_SHARE)
        gap = max(clock.lead + timing.settle, spacing - wait - 2 * turn)
        return Cycle(clock.heard, rounded(gap), (forward, reverse), (turn, rounded(wait) + turn))

    def body(self, cycle: Cycle, start: int) -> bytes:
        return pack_call(Call(self.nonce, shifted([cycle], -start), self._parts.abilities))


class Scan:
    """Where the responder listens. No call lengthens a dwell, so no recording can hold it."""

    def __init__(self, timing: TurnTiming, channels: int) -> None:
        usual_call = timing.samples(2 * USUAL_LEAD_S) + timing.settle + 4 * timing.control()
        times = Timing(channels, usual_call / timing.plan.bandwidth_hz, packet_s=0.0)
        self.hold = timing.samples(times.hold_s)  # on the last channel, if there is no fallback
        self._dwell = timing.samples(times.dwell_s)
        self._channel = self._leaves_at = 0
        self.attempt = 0  # one for each dwell, and each sweep begins one later than the last did
        self._dwells = 0

    def is_over(self, now: int) -> bool:
        """Whether the present dwell is."""
        return now >= self._leaves_at

    def stay_on(self, channel: int, now: int) -> None:
        self._channel, self._leaves_at = channel, now + self._dwell

    def leave(self, channel: int) -> None:
        self._channel, self._leaves_at = channel, 0
        self._dwells = 0

    def channel(self, allowed: Sequence[int], now: int) -> int:
        if self.is_over(now) and allowed:
            self.stay_on(_after(self._channel, allowed), now)
            self.attempt = sum(divmod(self._dwells, len(allowed)))
            self._dwells += 1
        return self._channel


def _after(channel: int, allowed: Sequence[int], skipped: int = 0) -> int:
    return allowed[(sum(each <= channel for each in allowed) + skipped) % len(allowed)]
