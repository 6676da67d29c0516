"""The paper's test-bed measurement: a few packets on every pair in turn, round after round."""

import gzip
import math
import time
from collections.abc import Iterator
from io import StringIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from controller.daemon.loop import Daemon, Limits
from controller.policies import make_policy
from radio_adapters.channels.trace_writer import TraceWriter
from radio_adapters.plan import Plan
from radio_adapters.support.errors import RunError
from radio_adapters.support.files import append_whole

MAX_FAULTS = 50  # on one pair in one round: the radio cannot send it, and waiting will not help
IDLE_TIMEOUT_S = 60.0  # with nothing sent: long enough for a radio to start or a database to answer

Table = NDArray[np.float64]


def survey_rounds(
    daemon: Daemon, per_pair: int, wall_s: float = math.inf
) -> Iterator[tuple[float, Table]]:
    """Each whole round's start in link time and its success table, until the daemon stops."""
    plan, end_at = daemon.link.plan, time.monotonic() + wall_s
    daemon.link.avoids_faults = False
    while True:
        started_s = daemon.link.clock.now_s
        success = np.empty((len(plan.channels), len(plan.rates)))
        for channel, rate in np.ndindex(success.shape):
            if (acked := _probe(daemon, channel, rate, per_pair, end_at)) is None:
                return
            success[channel, rate] = acked / per_pair
        yield started_s, success


def _probe(daemon: Daemon, channel: int, rate: int, packets: int, end_at: float) -> int | None:
    """How many of `packets` were acknowledged. A fault does not count, and is sent again."""
    link, plan = daemon.link, daemon.link.plan
    link.policy = make_policy(
        "static",
        channels=len(plan.channels),
        rates_mbps=plan.rates_mbps,
        modes=plan.modes,
        pair=(channel, rate),
    )
    before = link.tally.of_pair(channel, rate)
    while not daemon.stopped and time.monotonic() < end_at:
        acks, nacks, faults = np.subtract(link.tally.of_pair(channel, rate), before).tolist()
        if acks + nacks == packets:
            return int(acks)
        if faults >= MAX_FAULTS:
            pair = f"{plan.channels[channel].label} {plan.rates[rate].label}"
            raise RunError(f"the radio gave {faults} faults on {pair}")
        _send(daemon, packets - acks - nacks, end_at - time.monotonic())
        if link.allowed and channel not in link.allowed:
            return 0  # Nothing can be delivered where nothing may be sent.
    return None


def _send(daemon: Daemon, packets: int, left_s: float) -> None:
    """Run the daemon for `packets` more outcomes, counting those that are in flight already."""
    link = daemon.link
    settled = link.sent - len(link.in_flight)
    daemon.run(Limits(settled + packets, min(left_s, IDLE_TIMEOUT_S)))
    if link.sent == settled and left_s > IDLE_TIMEOUT_S and not daemon.stopped:
        cause = "no channel was granted" if daemon.radio.up else "no radio answered"
        raise RunError(f"{cause} for {IDLE_TIMEOUT_S:g} s")


class SurveyFile:
    """A trace of whole rounds, however the survey ends. The first replaces any older file."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self.rounds = 0
        self._path = path
        self._text = StringIO()
        labels = [channel.label for channel in plan.channels]
        self._writer = TraceWriter(self._text, labels, plan.rates_mbps, plan.modes)

    def append(self, time_s: float, success: Table) -> None:
        self._writer.append(time_s, success)
        rows = self._text.getvalue().encode()
        if self._path.suffix == ".gz":  # Members of a gzip file, end to end, read as one.
            rows = gzip.compress(rows)
        self._text.seek(0)
        self._text.truncate()
        try:
            append_whole(self._path, rows, afresh=not self.rounds)
        except OSError as error:
            raise RunError(f"{self._path}: {error.strerror}, after {self.rounds} rounds") from None
        self.rounds += 1
