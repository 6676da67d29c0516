"""A streaming link's delay and hops, staged on a trace with the MAC's own timings.

The radio asks for a whole turn's packets at once, before the turn ahead has been acknowledged. So
a turn's outcomes come together, and first affect the turn after next. A radio that retunes sends a
turn's packets channel by channel, and pays for each hop. Control frames are never lost here, and
the oracle pays for neither the delay nor a hop.
"""

from dataclasses import replace
from typing import NamedTuple

from controller.config import Setup
from controller.config.costs.streaming import turn_timing
from controller.config.plans import band_for
from radio_adapters.channels.trace import Trace
from radio_adapters.loopback import LoopbackRadio
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Event, Outcome, SendTiming
from radio_adapters.turns import TURN_PACKETS, USUAL_LEAD_S

MOST_IN_FLIGHT = 2 * TURN_PACKETS


def as_streaming(setup: Setup) -> Setup:
    """The setup with a streaming link's cost of a hop. Its rates are taken as goodput.

    Channels that fit in one sampled band need no hop, unless the plan has a retune time.
    """
    plan, config = setup.plan, setup.config
    device, timing = config.radio.device, turn_timing(plan, config)
    retunes = plan.retune_s or band_for(plan, device.sample_rate).retunes
    stated_overhead_s = config.link.overhead if config.link else 0.0
    plan = replace(
        plan,
        overhead_s=min(plan.overhead_s, stated_overhead_s),  # No packet waits for its ACK.
        retune_s=max(plan.retune_s, device.settling) + timing.announce_s if retunes else 0.0,
        announce_s=0.0,  # The loopback radio charges only `retune_s`.
    )
    return replace(setup, plan=plan).changed(radio={"in_flight": MOST_IN_FLIGHT})


class _Waiting(NamedTuple):
    seq: int
    channel: int
    rate: int


class StreamingLoopback(LoopbackRadio):
    """Sends full packets in turns. Its setup comes from `as_streaming`."""

    def __init__(self, setup: Setup, trace: Trace) -> None:
        super().__init__(setup.plan, trace, setup.seed, bool(setup.config.radio.realtime))
        timing, bandwidth_hz = turn_timing(setup.plan, setup.config), setup.plan.bandwidth_hz
        # A rate is goodput, so a packet's airtime includes its share of the turnaround.
        self._cycle_s = (timing.busy_turn + timing.turnaround) / bandwidth_hz
        self._restart_s = 2 * USUAL_LEAD_S + timing.turnaround / bandwidth_hz
        self._waiting: list[_Waiting] = []
        self._waiting_s = self._sent_until_s = 0.0
        self._unreported: list[Outcome] = []  # of the last turn

    def queue(self, seq: int, channel: int, rate: int) -> list[Outcome]:
        """Add a packet to the next turn. If that fills it, the last turn's outcomes come."""
        airtime_s = self._plan.airtime_s(rate, PACKET_BYTES)
        self._waiting.append(_Waiting(seq, channel, rate))
        self._waiting_s += airtime_s
        if self._waiting_s + airtime_s <= self._cycle_s and len(self._waiting) < TURN_PACKETS:
            return []
        reported, self._unreported = self._unreported, self._take_turn()
        return reported

    def drain(self) -> list[Outcome]:
        """Every outcome that is owed. The air then idles until a new turn has been built."""
        outcomes, self._unreported = self._unreported + self._take_turn(), []
        if outcomes:
            self._replay.advance(self._restart_s)
        return outcomes

    def send(self, seq: int, channel: int, rate: int, payload: bytes, timing: SendTiming) -> None:
        self._replay.advance(timing.idle_s)
        self._events += self.queue(seq, channel, rate)

    def poll(self, timeout_s: float, wake_fd: int | None = None) -> list[Event]:
        if not self._events:
            self._events += self.drain()
        return super().poll(timeout_s, wake_fd)

    def _take_turn(self) -> list[Outcome]:
        """Its outcomes all bear the time of its end, and the oracle's mean since the last one's."""
        packets, self._waiting, self._waiting_s = self._waiting, [], 0.0
        if not packets:
            return []
        if self._plan.retune_s:
            channels = [packet.channel for packet in packets]
            packets.sort(key=lambda packet: channels.index(packet.channel))
        outcomes, start_s, oracle_megabits = [], self._sent_until_s, 0.0
        for packet in packets:
            outcomes.append(outcome := self.transmit(*packet, PACKET_BYTES))
            span_s, self._sent_until_s = (
                self._replay.time_s - self._sent_until_s,
                self._replay.time_s,
            )
            oracle_megabits += span_s * (outcome.oracle_mbps or 0.0)
        end_s = self._sent_until_s
        oracle_mbps = oracle_megabits / (end_s - start_s)
        return [each._replace(time_s=end_s, oracle_mbps=oracle_mbps) for each in outcomes]
