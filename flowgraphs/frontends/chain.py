"""A device's transmit and receive chains: setting them up, and refusing settings that they lack.

Drivers clip a frequency or a gain, and round a rate, with a warning at most. A link that carried
on would transmit where nobody asked it to.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from gnuradio import gr

from radio_adapters.errors import InputError
from radio_adapters.spec import RadioSpec
from radio_adapters.units import format_frequency

Ranges = Sequence[tuple[float, float]]

RATE_TOLERANCE = 1e-6  # a synthesiser's rounding, and well inside a crystal's error
MAX_LISTED_RANGES = 8  # some devices list hundreds of rates


class Chain(ABC):
    """One direction of a device, in words that are the same for every driver."""

    def __init__(self, block: gr.basic_block) -> None:
        self.block = block

    @abstractmethod
    def clock_sources(self) -> Sequence[str]: ...

    @abstractmethod
    def antennas(self) -> Sequence[str]: ...

    @abstractmethod
    def rates_hz(self) -> Ranges: ...

    @abstractmethod
    def frequencies_hz(self) -> Ranges: ...

    @abstractmethod
    def gains_db(self) -> Ranges: ...

    @abstractmethod
    def rate_hz(self) -> float: ...

    @abstractmethod
    def ask_for_rate(self, rate_hz: float) -> None:
        """The device may keep another rate."""

    @abstractmethod
    def set_antenna(self, name: str) -> None: ...

    @abstractmethod
    def set_gain(self, gain_db: float) -> None: ...

    @abstractmethod
    def tune(self, freq_hz: float) -> None: ...


def configure(spec: RadioSpec, tx: Chain, rx: Chain) -> None:
    """Apply the spec, and leave both chains on the band's centre or on the first channel."""
    device, rate_hz = spec.device, spec.band.sample_rate_hz
    sides = (
        ("tx", "transmitter", tx, device.tx_antenna, device.tx_gain),
        ("rx", "receiver", rx, device.rx_antenna, device.rx_gain),
    )
    for _, name, chain, _, _ in sides:
        if device.clock_source is not None:
            _check_choice("clock_source", device.clock_source, name, chain.clock_sources())
            chain.block.set_clock_source(device.clock_source)
        chain.ask_for_rate(rate_hz)
    # Only once both are set, since one clock may serve the two.
    for key, name, chain, antenna, gain_db in sides:
        _check_rate(rate_hz, name, chain)
        if antenna is not None:
            _check_choice(f"{key}_antenna", antenna, name, chain.antennas())
            chain.set_antenna(antenna)
        for channel in spec.plan.channels:
            _check_range("link.channels", channel.freq_hz, name, chain.frequencies_hz(), _hertz)
        first_hz = spec.tuning_hz(0)
        _check_range("the centre of link.channels", first_hz, name, chain.frequencies_hz(), _hertz)
        chain.tune(first_hz)
        if gain_db is not None:
            _check_range(f"radio.device.{key}_gain", gain_db, name, chain.gains_db(), _decibels)
            chain.set_gain(gain_db)


def _check_rate(rate_hz: float, name: str, chain: Chain) -> None:
    if not math.isclose(chain.rate_hz(), rate_hz, rel_tol=RATE_TOLERANCE):
        raise InputError(
            f"radio.device.sample_rate: the {name} would sample at {_hertz(chain.rate_hz())}, not "
            f"{_hertz(rate_hz)}: choose a multiple of link.bandwidth that it makes exactly, "
            f"within {_describe(chain.rates_hz(), _hertz)}"
        )


def _check_choice(key: str, choice: str, name: str, choices: Sequence[str]) -> None:
    if choice not in choices:
        offered = ", ".join(choices) or "no choice"
        raise InputError(f"radio.device.{key}: the {name} has no {choice!r}: it offers {offered}")


def _check_range(
    key: str, value: float, name: str, ranges: Ranges, show: Callable[[float], str]
) -> None:
    if not any(low <= value <= high for low, high in ranges):
        offered = _describe(ranges, show)
        raise InputError(f"{key}: {show(value)} is outside the {name}'s range, {offered}")


def _describe(ranges: Ranges, show: Callable[[float], str]) -> str:
    if len(ranges) > MAX_LISTED_RANGES:
        ranges = [(min(low for low, _ in ranges), max(high for _, high in ranges))]
    spans = (show(low) if low == high else f"{show(low)} to {show(high)}" for low, high in ranges)
    return ", ".join(spans) or "which its driver does not state"


def _hertz(value: float) -> str:
    return format_frequency(round(value))


def _decibels(value: float) -> str:
    return f"{value:g} dB"
