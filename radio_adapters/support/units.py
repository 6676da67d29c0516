"""Quantities as people type them: a number, or text with a unit in any letter case."""

import math
import re
import reprlib
from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Annotated

from radio_adapters.support.errors import InputError

MIN_BARE_HZ = 10e3  # under a 12.5 kHz channel, over any Wi-Fi carrier counted in megahertz
MAX_BARE_MBPS = 10e3  # over any radio's rate, under a slow radio's counted in bit/s

# What one of each unit is worth, in decimal so that 4.1 GHz is exactly 4100 MHz.
_HERTZ = {"": "1", "hz": "1", "khz": "1e3", "mhz": "1e6", "ghz": "1e9"}
_SECONDS = (
    {"ns": "1e-9", "us": "1e-6", "μs": "1e-6", "ms": "1e-3"}
    | dict.fromkeys(("", "s", "sec", "second", "seconds"), "1")
    | dict.fromkeys(("min", "minute", "minutes"), "60")
    | dict.fromkeys(("h", "hour", "hours"), "3600")
)
_MBPS = {"": "1"} | {
    prefix + per_second: worth
    for prefix, worth in {"": "1e-6", "k": "1e-3", "m": "1", "g": "1e3"}.items()
    for per_second in ("bps", "b/s", "bit/s")
}
_QUANTITY = re.compile(r"([-+]?(?:\d{1,99}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*([^\d\s]*)")


def parse_hertz(value: object) -> float:
    """A frequency of either sign, such as an offset or a Doppler shift."""
    return _quantity(value, _HERTZ, "a frequency, such as 50 Hz or -2 kHz")[0]


def parse_frequency(value: object) -> float:
    """A carrier or a bandwidth, in hertz."""
    hz, unit = _quantity(value, _HERTZ, "a frequency, such as 510 MHz, 2.4 GHz or 510e6")
    if hz <= 0:
        raise InputError(f"a frequency must be above 0, not {reprlib.repr(value)}")
    if not unit and hz < MIN_BARE_HZ:
        raise InputError(
            f"{hz:g} has no unit, and a bare number is in hertz: write {hz:g} MHz or {hz:g} GHz"
        )
    return hz


def parse_duration(value: object) -> float:
    """A length of time, in seconds."""
    seconds, _ = _quantity(value, _SECONDS, "a duration, such as 2 s, 500 ms or 1 min")
    if seconds < 0:
        raise InputError(f"a duration must be 0 or more, not {reprlib.repr(value)}")
    return seconds


def parse_rate(value: object) -> float:
    """A bit rate, in Mbit/s."""
    mbps, unit = _quantity(value, _MBPS, "a rate, such as 4.5 Mbps or 250 kbps")
    if unit.endswith(("Bps", "B/s")):
        raise InputError(f"{unit} counts bytes: give the rate in bits, such as 4.5 Mbps")
    if mbps <= 0:
        raise InputError(f"a rate must be above 0, not {reprlib.repr(value)}")
    if not unit and mbps >= MAX_BARE_MBPS:
        raise InputError(
            f"{mbps:.10g} has no unit, and a bare number is in Mbit/s: write {mbps / 1e6:g} Mbps"
        )
    return mbps


def parse_decibels(value: object) -> float:
    return _quantity(value, {"": "1", "db": "1"}, "a number of decibels, such as 20 dB")[0]


def parse_dbm(value: object) -> float:
    return _quantity(value, {"": "1", "dbm": "1"}, "a power, such as 20 dBm")[0]


def parse_probability(value: object) -> float:
    share, _ = _quantity(value, {"": "1", "%": "0.01"}, "a probability, such as 0.85 or 85%")
    if not 0 <= share <= 1:
        raise InputError(f"{reprlib.repr(value)} is outside 0 to 1: write 0.85 or 85%, for example")
    return share


def format_frequency(hz: float) -> str:
    """Such as "2.412 GHz". It keeps every digit, so that two frequencies never share a label."""
    unit = ("Hz", "kHz", "MHz", "GHz")[bisect_right((1e3, 1e6, 1e9), abs(hz))]
    number = Decimal(str(hz)) / Decimal(_HERTZ[unit.lower()])
    return f"{number.normalize():f} {unit}"


def _quantity(value: object, units: Mapping[str, str], expected: str) -> tuple[float, str]:
    """The value in the base unit, and the unit as it was typed."""
    text = str(value) if isinstance(value, str | Real) else ""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-").replace("_", ""))
    if match and (worth := units.get(match[2].casefold())):
        number = float(Decimal(match[1]) * Decimal(worth))
        if math.isfinite(number):
            return number, match[2]
    raise InputError(f"{reprlib.repr(value)} is not {expected}")


@dataclass(frozen=True)
class Parsed:
    """In `Annotated[T, Parsed(function)]`, has pydantic validate a field with `function` alone.

    Settings can thus be plain dataclasses, in a process that has no pydantic.
    """

    function: Callable[[object], object]

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> object:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(self.function)


Frequency = Annotated[float, Parsed(parse_frequency)]
Hertz = Annotated[float, Parsed(parse_hertz)]
Seconds = Annotated[float, Parsed(parse_duration)]
Mbps = Annotated[float, Parsed(parse_rate)]
Decibels = Annotated[float, Parsed(parse_decibels)]
Dbm = Annotated[float, Parsed(parse_dbm)]
