"""A device's transmit and receive RF chains: setting them up, and refusing what they cannot do.

Drivers clip a frequency or a gain, and round a rate, with a warning at most. A link that carried
on would transmit where nobody asked it to.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from gnuradio import gr

from flowgraphs.frontends.opening import refuse_null_device
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import format_frequency

Ranges = Sequence[tuple[float, float]]

RATE_TOLERANCE = 1e-6  # a synthesiser's rounding, and well inside a crystal's error
RATE_STEP, MAX_RATE_RATIO = 1.02, 2.0
LO_OFFSET = 0.6  # in sample rates, which puts the receiver's DC spike outside the sampled band
MAX_LISTED_RANGES = 8  # some devices list hundreds of rates


class RfChain(ABC):
    """One direction of a device, in words that are the same for every driver."""

    command_port: str
    follows_transmitter = False  # A receiver that must be tuned again after the transmitter is.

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

    @abstractmethod
    def prepare_receiver(self, agc: bool, freq_hz: float) -> None:
        """Set the AGC and DC correction, and use an LO offset if the device can."""

    def tune_command(self, freq_hz: float) -> dict[str, float]:
        return {"freq": freq_hz}


def receiver_args(spec: RadioSpec) -> str:
    """The receiver is the transmitter's device, unless the config names another."""
    return spec.device.args if spec.device.rx_args is None else spec.device.rx_args


def configure(spec: RadioSpec, tx: RfChain, rx: RfChain) -> None:
    """Apply the spec, and leave both chains on the band's centre or on the first channel."""
    _set_clock(spec, "transmitter", tx)
    configure_receiver(spec, rx)
    # This comes last: where the two share a clock, the receiver's rate can move the transmitter's.
    _set_up(spec, "tx", "transmitter", tx, spec.device.tx_antenna, spec.device.tx_gain)
    if rx.follows_transmitter:
        rx.tune(spec.tuning_hz(0))


def configure_receiver(spec: RadioSpec, rx: RfChain) -> None:
    _set_clock(spec, "receiver", rx)
    _set_up(spec, "rx", "receiver", rx, spec.device.rx_antenna, spec.device.fixed_rx_gain)


def _set_clock(spec: RadioSpec, name: str, chain: RfChain) -> None:
    """A device that cannot make the rate gets the next above it, and the host resamples."""
    refuse_null_device(chain.frequencies_hz())
    if (source := spec.device.clock_source) is not None:
        _check_choice("clock_source", source, name, chain.clock_sources())
        chain.block.set_clock_source(source)
    wanted_hz = spec.band.sample_rate_hz
    listed_hz = (
        low for low, _ in chain.rates_hz() if wanted_hz < low <= MAX_RATE_RATIO * wanted_hz
    )
    steps_hz = (wanted_hz * RATE_STEP**n for n in range(int(math.log(MAX_RATE_RATIO, RATE_STEP))))
    for rate_hz in sorted([*steps_hz, *listed_hz]):
        chain.ask_for_rate(rate_hz)
        if chain.rate_hz() >= wanted_hz * (1 - RATE_TOLERANCE):
            return


def _set_up(
    spec: RadioSpec, key: str, name: str, chain: RfChain, antenna: str | None, gain_db: float | None
) -> None:
    _check_rate(spec.band.sample_rate_hz, name, chain)
    if antenna is not None:
        _check_choice(f"{key}_antenna", antenna, name, chain.antennas())
        chain.set_antenna(antenna)
    for channel in spec.plan.channels:
        _check_range("link.channels", channel.freq_hz, name, chain.frequencies_hz(), _hertz)
    first_hz = spec.tuning_hz(0)
    _check_range("the centre of link.channels", first_hz, name, chain.frequencies_hz(), _hertz)
    if key == "rx":
        chain.prepare_receiver(spec.device.agc, first_hz)
    chain.tune(first_hz)
    if gain_db is not None:
        _check_range(f"radio.device.{key}_gain", gain_db, name, chain.gains_db(), _decibels)
        chain.set_gain(gain_db)


def _check_rate(rate_hz: float, name: str, chain: RfChain) -> None:
    if not 1 - RATE_TOLERANCE <= chain.rate_hz() / rate_hz <= MAX_RATE_RATIO:
        raise InputError(
            f"radio.device.sample_rate: the {name} cannot sample at {_hertz(rate_hz)} or a little "
            "above: choose a multiple of link.bandwidth "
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
