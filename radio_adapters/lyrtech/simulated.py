"""A stand-in for a board. It shares no code or measurement with a real SFF-SDR."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass

from radio_adapters.channels.trace import Trace
from radio_adapters.loopback import LoopbackRadio
from radio_adapters.lyrtech.driver import Report
from radio_adapters.plan import Plan

log = logging.getLogger(__name__)

SIMULATED = "simulated"  # its name in `radio.driver`


@dataclass
class SimulatedBoard:
    """Each packet succeeds with the probability that the trace gives it."""

    trace: Trace
    seed: int

    def open(self, plan: Plan, options: Mapping[str, object]) -> None:
        log.info("the board is simulated: nothing is transmitted")
        self._plan = plan
        self._air = LoopbackRadio(plan, self.trace, self.seed)

    def send(self, freq_hz: float, mcs: str, payload: bytes) -> Report:
        pair = self._plan.channel_at(freq_hz), self._plan.rate_of(mcs)
        outcome = self._air.transmit(0, *pair, len(payload))
        lost = Report("nack", outcome.time_s, outcome.airtime_s, oracle_mbps=outcome.oracle_mbps)
        return lost._replace(result="ack", received=payload) if outcome.result == "ack" else lost

    def close(self) -> None:
        pass
