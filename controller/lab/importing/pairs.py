"""Channels and rates, from the labels and numbers that people give them."""

import re
import reprlib
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from controller.config import load_setup
from controller.config.presets import PRESETS
from controller.lab.importing.columns import Labels, Notation, bare_number
from controller.lab.importing.headings import Heading
from radio_adapters.channels.trace_cells import parse_label
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Rate
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_frequency, parse_rate

WIFI_MHZ = (2400, 7125)
SYMBOL_US = 4  # of 802.11's OFDM in 20 MHz
RATES_FLAG = f"--rates with one of {', '.join(PRESETS)}, a config, or a list such as 0=6.5,1=13"

_MCS_NAME = re.compile(
    r"(?i)(?:(.+?) +)??([bq]psk|(?:16|64|256)[ -]?qam|qam[ -]?(?:16|64|256))"  # mode, modulation
    r"[ _.,(-]*(?:r ?=? ?)?(\d)[/_ ](\d)\)?([ _,-]*\(?ldpc\)?)?"
)
_MCS_INDEX = re.compile(r"(?i)(?:v?ht[ _-]?)?mcs[ _-]?(\d{1,3})")


class TraceRate(NamedTuple):
    """A rate, as a trace has it."""

    mode: str  # empty if there is none
    mbps: float


def read_channels(column: Labels, notation: Notation) -> tuple[list[str | None], str]:
    """A label for each distinct cell, and a note. Frequencies are all spelt in megahertz."""
    numbers = column.parsed(lambda cell: bare_number(notation.plain(cell)))
    unit = _channel_unit(column.heading, [number for number in numbers if number is not None])

    def label(cell: str) -> str:
        text = notation.plain(cell)
        if (number := bare_number(text)) is None:
            is_frequency = re.fullmatch(r"(?i)[\d.e+]+\s*[kmg]?hz", text)
            if is_frequency or (unit and column.heading.role == "frequency"):
                return _in_mhz(text)
            return parse_label(cell)
        if unit == "wifi":
            return _wifi_channel(number)
        return _in_mhz(f"{text} {unit}") if unit else f"{number:.15g}"

    notes = {None: "channel", "wifi": "Wi-Fi channel number, as its frequency"}
    return column.parsed(label), notes.get(unit, f"channel, as a frequency in {unit}")


def _channel_unit(heading: Heading, numbers: Sequence[float]) -> str | None:
    """The unit of a column's bare numbers, or None if they are only the channels' names."""
    if not numbers:
        return None
    if heading.unit in ("Hz", "kHz", "MHz", "GHz", "wifi"):
        return heading.unit
    low, high = min(numbers), max(numbers)
    if low >= 1e7:
        return "Hz"
    if heading.role != "frequency":
        return "MHz" if WIFI_MHZ[0] <= low <= high <= WIFI_MHZ[1] else None
    for unit, least, most in (("GHz", 0.1, 10), ("MHz", 100, 1e5), ("kHz", 1e5, 1e7)):
        if least <= low <= high < most and not heading.unit:
            return unit
    raise heading.ask_for_flag("has no known unit", "frequency (MHz)", "frequency (GHz)", "channel")


def _in_mhz(frequency: str) -> str:
    return parse_label(f"{(Decimal(repr(parse_frequency(frequency))) / 10**6).normalize():f} MHz")


def _wifi_channel(number: float) -> str:
    if not (number.is_integer() and (1 <= number <= 14 or 32 <= number <= 177)):
        raise InputError(f"{number:g} is not a Wi-Fi channel at 2.4 or 5 GHz")
    return f"{2484 if number == 14 else (2407 if number < 14 else 5000) + 5 * number:g} MHz"


def read_rates(
    column: Labels, notation: Notation, stated: str | None
) -> tuple[list[TraceRate | None], str]:
    """The rate of each distinct cell, and a note."""
    heading = column.heading
    texts = column.parsed(notation.plain)
    numbers = [n for text in texts if text and (n := bare_number(text)) is not None]
    table = _table(stated) if stated else {}
    unit = _rate_unit(heading, numbers, bool(stated)) if numbers else None

    def spelling(cell: str) -> str | TraceRate:
        text = notation.plain(cell)
        if (number := bare_number(text)) is not None:
            return TraceRate("", parse_rate(f"{text} {unit}")) if unit else f"{number:g}"
        if re.fullmatch(r"(?i)[\d.]+\s*([kmg](b|bit)?|[kmg]?b(ps|(it)?/s))", text):
            return TraceRate("", parse_rate(re.sub(r"(?i)([kmg])(b|bit)?$", r"\1bps", text)))
        return _mcs_key(cell)

    spellings = column.parsed(spelling)
    names = {found for found in spellings if isinstance(found, str)}
    if not names:
        note = f"rate in {unit}" if unit else "rate, in the unit of each cell"
        assumed = ", since no unit is given" if unit and not heading.unit else ""
        return [s if isinstance(s, TraceRate) else None for s in spellings], note + assumed
    source = f"the rates of {stated}"
    if not stated:
        table, source = _usual_table(names)
    if unknown := sorted(names - table.keys()):
        cause = f"{heading.text!r} has the MCS {reprlib.repr(unknown[0])}, whose rate is not known"
        raise InputError(f"{cause}: add {RATES_FLAG}")
    if len({table[name] for name in names}) < len(names):
        raise InputError(f"two MCSs in {heading.text!r} would have one rate: add {RATES_FLAG}")
    return [table[s] if isinstance(s, str) else s for s in spellings], f"MCS, at {source}"


def _rate_unit(heading: Heading, numbers: Sequence[float], has_table: bool) -> str | None:
    """The unit of a column's bare numbers, or None if they are MCS indices."""
    if heading.unit in ("bps", "kbps", "Mbps", "Gbps"):
        return heading.unit
    low, high = min(numbers), max(numbers)
    is_index = has_table or low == 0 or re.search(r"(?i)index|idx", heading.text)
    if heading.role == "mcs" or is_index:
        return None
    if not heading.unit and (high < 1000 or low >= 1e6):
        return "Mbps" if high < 1000 else "bps"
    raise heading.ask_for_flag("has no known unit", "rate (kbps)", "rate (bps)", "rate (Mbps)")


def _mcs_key(name: str) -> str:
    """`16-QAM 1/2` is `16qam-1/2`, and `MCS 3` is `3`."""
    if index := _MCS_INDEX.fullmatch(name):
        return str(int(index[1]))
    if found := _MCS_NAME.fullmatch(parse_label(name)):
        mode, modulation, numerator, denominator, ldpc = found.groups("")
        order = re.sub(r"\D", "", modulation)
        modulation = f"{order}qam" if order else modulation.lower()
        return f"{mode} {modulation}-{numerator}/{denominator}{'-ldpc' * bool(ldpc)}".strip()
    return name


def _usual_table(names: set[str]) -> tuple[dict[str, TraceRate], str]:
    """Rates for MCS names, without `--rates`. The names fix their ratios, but not their scale."""
    for name, preset in PRESETS.items():
        if names == {rate.mcs for rate in preset}:
            return _table(name), f"the rates of {name} (--rates gives others)"
    table = {
        name: TraceRate("", mcs.data_bits_per_symbol / SYMBOL_US)
        for name, mcs in MCS_BY_NAME.items()
    }
    return table, "the rates of 802.11a in 20 MHz (--rates gives others)"


def _table(stated: str) -> dict[str, TraceRate]:
    """The stated rates by MCS name and, for a preset or a config, also by index from 0."""
    rates = stated_rates(stated)
    table = {rate.label: TraceRate(rate.mode or "", rate.mbps) for rate in rates}
    return table if "=" in stated else table | {str(n): s for n, s in enumerate(table.values())}


def stated_rates(stated: str) -> Sequence[Rate]:
    """The rates that `--rates` gives: a preset's, a config's, or those that it lists."""
    if preset := PRESETS.get(stated.lower()):
        return preset
    if Path(stated).suffix.lower() in (".yaml", ".yml"):
        return load_setup(Path(stated)).plan.rates
    entries = [entry.partition("=") for entry in stated.split(",")]
    if not all(equals for _, equals, _ in entries):
        raise InputError(f"{stated!r} gives no rates: use {RATES_FLAG}")
    return [Rate(_mcs_key(name.strip()), parse_rate(mbps)) for name, _, mbps in entries]
