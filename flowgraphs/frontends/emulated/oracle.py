"""What a link that knew the emulated air would carry. It is reported, and no policy sees it."""

from dataclasses import replace

from flowgraphs.frontends.emulated.propagation import RadioPath
from radio_adapters.channels.replay import Replay
from radio_adapters.plan import PACKET_BITS, PACKET_BYTES, Plan
from radio_adapters.spec import RadioSpec


class Oracle:
    """It is charged the MAC's overhead for each packet, but hops take it no time."""

    def __init__(self, spec: RadioSpec, path: RadioPath) -> None:
        self._rate_hz = spec.plan.bandwidth_hz
        plan = spec.plan if spec.traits.rates_are_goodput else _lone_burst_plan(spec, path)
        self._replay = Replay(path.trace, plan)

    def take_mbps(self, now: int) -> float:
        self._replay.advance(max(0.0, now / self._rate_hz - self._replay.time_s))
        return self._replay.take_oracle_mbps()


def _lone_burst_plan(spec: RadioSpec, path: RadioPath) -> Plan:
    """The plan with the rates that the modem really gives, which a config's need not be."""
    plan = spec.plan
    rates = tuple(
        replace(rate, mbps=1e-6 * PACKET_BITS / spec.burst_s(number, PACKET_BYTES))
        for number, rate in enumerate(plan.rates)
    )
    waits_s = spec.traits.crossings * path.tail / plan.bandwidth_hz
    return replace(plan, rates=rates, overhead_s=plan.overhead_s + waits_s)
