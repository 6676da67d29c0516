"""A device that a user's flowgraph owns, and that we reach only through a block's ports.

Nothing can be asked of it. So the user states its rate and its gains' ranges, and the config's
`settling` stands for the time that a hop takes.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gnuradio import gr

from flowgraphs.frontends.base import Side
from flowgraphs.frontends.device import DeviceFrontEnd
from flowgraphs.frontends.rf_chain import MAX_RATE_RATIO, RATE_TOLERANCE, Ranges
from flowgraphs.frontends.timed import TimedFrontEnd
from flowgraphs.frontends.untimed import UntimedFrontEnd
from radio_adapters.spec import Device, RadioSpec
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import format_frequency

log = logging.getLogger(__name__)

Publish = Callable[[Side, dict[str, float]], None]
# The keys of `radio.device` that say how to open it, which the user's own blocks do.
OPENING_KEYS = "args", "rx_args", "stream_args", "agc", "tx_antenna", "rx_antenna", "clock_source"


@dataclass
class Port:
    """One direction's samples, and what the user says of the device beyond them."""

    block: gr.basic_block
    sample_rate_hz: float
    gain_range_db: Sequence[float]

    def rate_hz(self) -> float:
        return self.sample_rate_hz

    def gains_db(self) -> Ranges:
        low_db, high_db = self.gain_range_db
        return [(low_db, high_db)]


class PortTuner:
    """Tunes and gains, as the dictionaries that gr-uhd's and gr-soapy's command ports take."""

    may_transmit = True

    def __init__(self, publish: Publish, lo_offset_hz: float) -> None:
        self._publish = publish
        self._offset = {"lo_offset": float(lo_offset_hz)} if lo_offset_hz else {}
        self._tx_hz = self._rx_hz = 0.0

    def set_up(self, spec: RadioSpec) -> None:
        """Once the graph runs, since until then a message goes nowhere."""
        self.tune(spec.tuning_hz(0), spec.tuning_hz(0))
        for side, gain_db in _stated_gains_db(spec.device).items():
            self.set_gain(side, gain_db)

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        if tx_hz != self._tx_hz:
            self._publish("tx", {"freq": float(tx_hz)})
        if rx_hz != self._rx_hz:
            self._publish("rx", {"freq": float(rx_hz)} | self._offset)
        self._tx_hz, self._rx_hz = tx_hz, rx_hz

    def set_gain(self, side: Side, gain_db: float) -> None:
        self._publish(side, {"gain": float(gain_db)})

    def check(self) -> None:
        """No answer comes from a port, so no failure is known."""

    def close(self) -> None:
        """It holds nothing."""

    def longest_hop_s(self, spec: RadioSpec) -> float:
        return 0.0  # It cannot be timed, so the plan's stands.


def port_front_end(spec: RadioSpec, tx: Port, rx: Port, tuner: PortTuner) -> DeviceFrontEnd:
    """The config's `radio.frontend` says whether the device can time a burst."""
    if spec.frontend not in ("uhd", "soapy"):
        raise InputError(
            "radio.frontend: the Station block needs uhd, for a device that times its bursts, "
            "or soapy, for any other"
        )
    _check_rate(spec.band.sample_rate_hz, rx.sample_rate_hz)
    _check_gain(spec.device, "tx", tx.gain_range_db)
    _check_gain(spec.device, "rx", rx.gain_range_db)
    if keys := [key for key in OPENING_KEYS if getattr(spec.device, key) != getattr(Device(), key)]:
        log.warning("the flowgraph opens the device, so radio.device ignores %s", ", ".join(keys))
    return (TimedFrontEnd if spec.frontend == "uhd" else UntimedFrontEnd)(spec, tx, rx, tuner)


def _stated_gains_db(device: Device) -> dict[Side, float]:
    gains_db: dict[Side, float | None] = {"tx": device.tx_gain, "rx": device.fixed_rx_gain}
    return {side: each for side, each in gains_db.items() if each is not None}


def _check_rate(band_hz: float, port_hz: float) -> None:
    if not 1 - RATE_TOLERANCE <= port_hz / band_hz <= MAX_RATE_RATIO:
        raise InputError(
            f"the Station block's sample rate is {port_hz / 1e6:g} MHz, but its config needs "
            f"{format_frequency(band_hz)}, or up to {MAX_RATE_RATIO:g} times that: "
            "change the flowgraph's rate, or radio.device.sample_rate"
        )


def _check_gain(device: Device, side: Side, range_db: Sequence[float]) -> None:
    name = f"the Station block's {side.upper()} gain range"
    if len(range_db) != 2 or not range_db[0] <= range_db[1]:
        raise InputError(f"{name} is {range_db}: give the lowest and the highest, such as (0, 76)")
    low_db, high_db = range_db
    if not low_db <= (gain_db := _stated_gains_db(device).get(side, low_db)) <= high_db:
        raise InputError(
            f"radio.device.{side}_gain: {gain_db:g} dB is outside {name}, "
            f"{low_db:g} dB to {high_db:g} dB"
        )
