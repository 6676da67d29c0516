"""A radio with no modem: each packet succeeds with the probability that a trace gives it."""

import random
import time
from collections.abc import Mapping
from types import MappingProxyType

from radio_adapters.channels.replay import Replay
from radio_adapters.channels.trace import Trace
from radio_adapters.plan import Plan
from radio_adapters.radio import Event, Outcome, Received, Result

SHORTEST_SLEEP_S = 0.002  # the system cannot sleep for one packet's airtime with any accuracy


class LoopbackRadio:
    """Runs as fast as it is driven or, if `realtime`, no faster than the wall clock."""

    up = True
    ignored_frames: Mapping[str, int] = MappingProxyType({})

    def __init__(self, plan: Plan, trace: Trace, seed: int, realtime: bool = False) -> None:
        self._plan = plan
        self._replay = Replay(trace, plan)
        self._random = random.Random(f"loopback {seed}").random
        self._events: list[Event] = []
        self._started_at = time.monotonic() if realtime else None

    def transmit(self, seq: int, channel: int, rate: int, payload_bytes: int) -> Outcome:
        replay = self._replay
        replay.tune(channel)
        result: Result = "ack" if self._random() < replay.success[channel][rate] else "nack"
        airtime_s = self._plan.airtime_s(rate, payload_bytes)
        replay.advance(airtime_s)
        return Outcome(seq, result, replay.time_s, airtime_s, None, replay.take_oracle_mbps())

    def send(self, seq: int, channel: int, rate: int, payload: bytes) -> None:
        outcome = self.transmit(seq, channel, rate, len(payload))
        self._events += (Received(payload), outcome) if outcome.result == "ack" else (outcome,)

    def poll(self, timeout_s: float) -> list[Event]:
        if self._started_at is not None:
            ahead_s = self._replay.time_s - (time.monotonic() - self._started_at)
            if ahead_s > SHORTEST_SLEEP_S:
                time.sleep(min(ahead_s, timeout_s))
                return []
        events, self._events = self._events, []
        return events

    def close(self) -> None:
        pass
