"""Retuning a real device and setting its gains, and timing how long a hop takes.

A driver's call can take 50 ms, for which neither stream may stop. So the calls are made in order on
a thread of their own, and one that fails is made again until it works or a newer one replaces it.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from flowgraphs.blocks.base import fatal
from flowgraphs.frontends.rf_chain import DRIVER_ERRORS, SIDE_NAMES, RfChain
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import printable

log = logging.getLogger(__name__)

LONGEST_TUNE_S = 0.4  # A packet that waits for a hop and its return must not time out.
RETRY_S = 0.02  # between tries, after the second
GIVE_UP_S = 3.0  # of failures, after which only opening the device afresh can help
QUIET_S = 10.0  # after a logged failure, for which others are not logged


class _Setting(NamedTuple):
    side: str
    name: str  # "frequency" or "gain"


_TX_FREQUENCY, _RX_FREQUENCY = _Setting("tx", "frequency"), _Setting("rx", "frequency")


class Tuner:
    """`on_failure` is called on the tuner's thread, for each call that the driver fails."""

    def __init__(
        self,
        tx: RfChain,
        rx: RfChain,
        first_hz: float,
        on_failure: Callable[[], None] = lambda: None,
    ) -> None:
        self._chains, self._on_failure = {"tx": tx, "rx": rx}, on_failure
        self._wanted = {_TX_FREQUENCY: first_hz, _RX_FREQUENCY: first_hz}
        self._waiting: list[_Setting] = []
        self._failures: dict[_Setting, tuple[float, str]] = {}  # since when, and the last cause
        self._changed = threading.Condition()
        self._is_calling = self._is_closed = False
        self._logged_s = -math.inf
        self._thread = threading.Thread(target=self._run, name="tuner", daemon=True)
        self._thread.start()

    @property
    def may_transmit(self) -> bool:
        """False while the transmitter is left on a frequency or a gain that nobody asked for."""
        return all(setting.side != "tx" for setting in self._failures.copy())

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        with self._changed:
            for setting, freq_hz in (_TX_FREQUENCY, tx_hz), (_RX_FREQUENCY, rx_hz):
                if freq_hz != self._wanted[setting]:
                    self._wanted[setting] = freq_hz
                    self._queue(setting)

    def set_gain(self, side: str, gain_db: float) -> None:
        with self._changed:
            self._wanted[setting := _Setting(side, "gain")] = gain_db
            self._queue(setting)

    def check(self) -> None:
        for since_s, cause in self._failures.copy().values():
            if time.monotonic() - since_s > GIVE_UP_S:
                raise RunError(f"for {GIVE_UP_S:g} s {cause}: check the device's cable and power")

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        self._thread.join(5 * LONGEST_TUNE_S)

    def longest_hop_s(self, spec: RadioSpec) -> float:
        """Times the plan's nearest move and its farthest, there and back, and gives the slower.

        A B2xx recalibrates once it is far from where it last did, so even a near move may be slow.
        """
        hertz = sorted(channel.freq_hz for channel in spec.plan.channels)
        near = min(pairwise(hertz), key=lambda pair: pair[1] - pair[0])
        times_s = []
        for low_hz, high_hz in {near, (hertz[0], hertz[-1])}:
            self._time_hop(low_hz)
            times_s.append(min(self._time_hop(high_hz), self._time_hop(low_hz)))
        self._time_hop(spec.tuning_hz(0))
        return max(times_s)

    def wait(self, timeout_s: float) -> bool:
        """True once the device is as it was asked to be."""
        with self._changed:
            return self._changed.wait_for(
                lambda: not (self._waiting or self._is_calling), timeout_s
            )

    def _time_hop(self, freq_hz: float) -> float:
        began_s = time.monotonic()
        self.tune(freq_hz, freq_hz)
        while not self.wait(5 * LONGEST_TUNE_S) and self._failures:
            self.check()
        return time.monotonic() - began_s

    def _queue(self, setting: _Setting) -> None:
        if setting not in self._waiting:
            self._waiting.append(setting)
            self._changed.notify_all()

    @fatal
    def _run(self) -> None:
        while True:
            with self._changed:
                self._is_calling = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._waiting or self._is_closed)
                if self._is_closed:
                    return
                setting, self._is_calling = self._waiting.pop(0), True
                if setting == _TX_FREQUENCY and self._chains["rx"].follows_transmitter:
                    self._queue(_RX_FREQUENCY)
            self._apply(setting)

    def _apply(self, setting: _Setting) -> None:
        chain = self._chains[setting.side]
        try:
            (chain.set_gain if setting.name == "gain" else chain.tune)(self._wanted[setting])
        except DRIVER_ERRORS as error:
            self._retry(setting, printable(" ".join(str(error).split())))
        else:
            self._failures.pop(setting, None)

    def _retry(self, setting: _Setting, said: str) -> None:
        now_s, earlier = time.monotonic(), self._failures.get(setting)
        name = f"the {SIDE_NAMES[setting.side]}'s {setting.name}"
        cause = f'{name} could not be set (the driver says "{said}")'
        self._failures[setting] = earlier[0] if earlier else now_s, cause
        self._on_failure()
        if now_s > self._logged_s + QUIET_S:
            self._logged_s = now_s
            log.warning("%s: trying again", cause)
        if earlier:
            time.sleep(RETRY_S)
        with self._changed:
            self._queue(setting)


def check_hop(hop_s: float) -> None:
    if hop_s > LONGEST_TUNE_S:
        raise InputError(
            f"link.channels: the device takes {hop_s:.2f} s to move between these, and a link can "
            f"wait {LONGEST_TUNE_S} s: choose channels that lie closer, or that fit in one band"
        )
