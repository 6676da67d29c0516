"""Whether a user's flowgraph gives the stream that it was said to, before anything is sent.

At a wrong rate every burst would have the wrong bandwidth. An `rx_rate` tag cannot tell, since a
resampler passes it on unchanged, so the samples are counted against the host's clock.
"""

import math
import statistics
import threading
import time

from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.device import FIRST_SAMPLES_S
from radio_adapters.support.errors import InputError, RunError

# A stall of the host's spoils a count or two, so any one count that is right will do.
COUNT_S, COUNTS, TOLERANCE = 0.25, 12, 0.02


class StreamCheck:
    def __init__(self, rate_hz: float, needs_time: bool) -> None:
        self._rate_hz, self._lacks_time = rate_hz, needs_time
        self._latest = 0, 0.0  # how many samples have come, and when the last did

    def note(self, count: int, restart: Restart | None) -> None:
        """On the stream's thread."""
        if restart and restart.time is not None:
            self._lacks_time = False
        self._latest = self._latest[0] + count, time.monotonic()

    def passes(self, stopped: threading.Event) -> bool:
        """Raises if the stream is wrong. False if the flowgraph stops before that is known."""
        rates_hz: list[float] = []
        before = self._latest
        waited_s = 0.0
        while not stopped.wait(COUNT_S):
            (count, time_s), (count_before, time_before_s) = (latest := self._latest), before
            before = latest
            waited_s = waited_s + COUNT_S if count == count_before else 0.0
            if waited_s > FIRST_SAMPLES_S:
                raise RunError("no samples reach the Station block: check the blocks that feed it")
            if count > count_before > 0:
                self._check_time()
                rates_hz.append((count - count_before) / (time_s - time_before_s))
                if math.isclose(rates_hz[-1], self._rate_hz, rel_tol=TOLERANCE):
                    return True
            if len(rates_hz) == COUNTS:
                raise InputError(
                    f"the Station block's sample rate is {self._rate_hz / 1e6:g} MHz, but samples "
                    f"reach it at {statistics.median(rates_hz) / 1e6:.3g} MHz: give it the rate "
                    "of the block that feeds it, or lower both if the host cannot keep up"
                )
        return False

    def _check_time(self) -> None:
        if self._lacks_time:
            raise InputError(
                "the Station block's samples have no rx_time tag, which radio.frontend: uhd needs: "
                "let a USRP source's tags through, or set it to soapy for another driver"
            )
