"""A device's transmit and receive RF chains: setting them up, and refusing what they cannot do.

Drivers clip a frequency or a gain, and round a rate, with a warning at most. A link that carried
on would transmit where nobody asked it to.
"""

import logging
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from gnuradio import gr

from flowgraphs.frontends.opening import refuse_null_device
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import printable
from radio_adapters.support.units import format_frequency

log = logging.getLogger(__name__)

Ranges = Sequence[tuple[float, float]]

RATE_TOLERANCE = 1e-6  # a synthesiser's rounding, and well inside a crystal's error
RATE_STEP, MAX_RATE_RATIO = 1.02, 2.0
LO_OFFSET = 0.6  # in sample rates, which puts the receiver's DC spike outside the sampled band
MAX_LISTED_RANGES = 8  # some devices list hundreds of rates
TUNING_TOLERANCE = 2e-6  # of a frequency that is read back: less than a crystal's error
TUNE_TRIES = 3
DRIVER_ERRORS = RuntimeError, ValueError, LookupError  # what C++'s exceptions become
SIDE_NAMES = {"tx": "transmitter", "rx": "receiver"}


class RfChain(ABC):
    """One direction of a device, in words that are the same for every driver.

    `tune` and `set_gain` are also called while it streams, and must let other threads run.
    """

    lo_offset_hz = 0.0
    tuning_note = ""  # why the driver may ignore a frequency that it lists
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
    def filters_hz(self) -> Ranges:
        """The widths that the analogue filter can have."""

    @abstractmethod
    def rate_hz(self) -> float: ...

    @abstractmethod
    def frequency_hz(self) -> float: ...

    @abstractmethod
    def ask_for_rate(self, rate_hz: float) -> None:
        """The device may keep another rate."""

    @abstractmethod
    def set_clock_source(self, name: str) -> None: ...

    @abstractmethod
    def set_filter(self, width_hz: float) -> None: ...

    @abstractmethod
    def set_antenna(self, name: str) -> None: ...

    @abstractmethod
    def set_gain(self, gain_db: float) -> None: ...

    @abstractmethod
    def tune(self, freq_hz: float) -> None: ...

    @abstractmethod
    def set_agc(self, is_on: bool) -> bool:
        """False if the receiver has none."""

    @abstractmethod
    def avoid_dc(self, freq_hz: float) -> None:
        """Turn on the receiver's DC correction and use an LO offset, as far as the device can."""

    @abstractmethod
    def open_stream(self) -> None:
        """Raise now if the stream cannot start. GNU Radio would wait for ever."""

    @abstractmethod
    def close(self) -> None:
        """Called after the flowgraph has stopped."""


def receiver_args(spec: RadioSpec) -> str:
    """The receiver is the transmitter's device, unless the config names another."""
    return spec.device.args if spec.device.rx_args is None else spec.device.rx_args


def configure(spec: RadioSpec, tx: RfChain, rx: RfChain) -> None:
    """Apply the spec, and leave both chains on the band's centre or on the first channel."""
    _set_clock(spec, "transmitter", tx)
    _configure_receiver(spec, rx)
    # This comes last: where the two share a clock, the receiver's rate can move the transmitter's.
    _set_up(spec, "tx", "transmitter", tx, spec.device.tx_antenna, spec.device.tx_gain)
    rx.follows_transmitter |= not _is_at(rx, spec.tuning_hz(0))
    if rx.follows_transmitter:
        _tune(spec.tuning_hz(0), "receiver", rx)
    tx.open_stream()
    rx.open_stream()


def configure_receiver(spec: RadioSpec, rx: RfChain) -> None:
    _configure_receiver(spec, rx)
    rx.open_stream()


def _configure_receiver(spec: RadioSpec, rx: RfChain) -> None:
    _set_clock(spec, "receiver", rx)
    _set_up(spec, "rx", "receiver", rx, spec.device.rx_antenna, spec.device.fixed_rx_gain)


def _set_clock(spec: RadioSpec, name: str, chain: RfChain) -> None:
    """A device that cannot make the rate gets the next above it, and the host resamples."""
    refuse_null_device(chain.frequencies_hz())
    if (source := spec.device.clock_source) is not None:
        _check_choice("clock_source", source, name, chain.clock_sources())
        chain.set_clock_source(source)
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
        if not chain.set_agc(spec.device.agc) and spec.device.agc:
            log.warning("radio.device.agc does nothing, since the receiver has no AGC: set rx_gain")
        chain.avoid_dc(first_hz)
    _narrow_filter(chain)
    tunings_hz = dict.fromkeys(map(spec.tuning_hz, range(len(spec.plan.channels))))
    for freq_hz in reversed(tunings_hz):
        _tune(freq_hz, name, chain)
    if gain_db is not None:
        _check_range(f"radio.device.{key}_gain", gain_db, name, chain.gains_db(), _decibels)
        chain.set_gain(gain_db)


def _narrow_filter(chain: RfChain) -> None:
    """Only once both rates are set: a B2xx opens its filters wide at each change of its clock."""
    width_hz = chain.rate_hz() + 2 * chain.lo_offset_hz
    if wide_enough := [max(low, width_hz) for low, high in chain.filters_hz() if high >= width_hz]:
        chain.set_filter(min(wide_enough))


def _tune(freq_hz: float, name: str, chain: RfChain) -> None:
    """Tune, and read the frequency back."""
    for tries_left in reversed(range(TUNE_TRIES)):
        try:
            chain.tune(freq_hz)
            break
        except DRIVER_ERRORS as error:
            said = printable(" ".join(str(error).split()))
            cause = f'the {name} could not tune to {_hertz(freq_hz)} (the driver says "{said}")'
            if not tries_left:
                raise InputError(f"link.channels: {cause}") from None
            log.warning("%s: trying again", cause)
    if not _is_at(chain, freq_hz):
        raise InputError(
            f"link.channels: the {name} does not tune to {_hertz(freq_hz)}, though its driver "
            f"accepts it: {chain.tuning_note or 'choose another channel'}"
        )


def _is_at(chain: RfChain, freq_hz: float) -> bool:
    return math.isclose(chain.frequency_hz(), freq_hz, rel_tol=TUNING_TOLERANCE)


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
