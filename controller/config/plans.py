"""The channel plan that a config's `link` section or a trace describes, and the band it needs."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import groupby, pairwise

from controller.config.presets import LADDER, PRESETS, RATES_CHOICES
from controller.config.schema import MAX_LINK_HZ, MIN_LINK_HZ, LinkSection, RateSection
from controller.policies.graph import rate_groups
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_cells import channel_order
from radio_adapters.mcs import CONVOLUTIONAL, MCS_BY_NAME
from radio_adapters.plan import PACKET_BITS, PACKET_BYTES, Channel, Plan, Rate
from radio_adapters.spec import Band, lone_burst_samples
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import format_frequency, parse_frequency

# The radio protocol names a channel by its frequency, so one that has none is given a nominal one.
NOMINAL_FIRST_HZ = 510e6
DECIMAL_COMMA = re.compile(r",(?!\d{3} ?[km]?(hz|$))", re.IGNORECASE)  # "2,412 MHz" has none
PRESET_TOLERANCE = 0.1  # the paper's lowest rate is 6 Mbit/s, where 802.11n's is 6.5
USABLE_SHARE = 0.8  # of the sampled band: a device's filters spoil its edges
MAX_CHOSEN_RATE_HZ = 10e6  # most devices and hosts manage this; a config may ask for more


def plan_from_link(link: LinkSection, rates_are_optional: bool = False) -> Plan:
    if link.channels is None:
        raise InputError("link.channels is missing: list their frequencies, or give a radio.trace")
    if link.rates is None and not rates_are_optional:
        raise InputError(f"link.rates is missing: {RATES_CHOICES}")
    entries = link.rates or [RateSection(mcs=MCS_BY_NAME[name]) for name in LADDER]
    return _plan(_channels(link.channels), _rates(entries, link), link)


def without_ties(rates: Iterable[Rate], waveform: str) -> list[Rate]:
    """Of MCS that are equally fast, only the most robust could ever be the best."""
    ordered = sorted(rates, key=lambda r: (r.mbps, snr_for(MCS_BY_NAME[r.mcs], 0.9, waveform)))
    return [next(equals) for _, equals in groupby(ordered, lambda rate: rate.mbps)]


def _plan(channels: tuple[Channel, ...], rates: tuple[Rate, ...], link: LinkSection) -> Plan:
    return Plan(channels, rates, link.bandwidth, link.overhead, link.retune, waveform=link.waveform)


def _rates(entries: Sequence[RateSection], link: LinkSection) -> tuple[Rate, ...]:
    if len({entry.mode is None for entry in entries}) > 1:
        raise InputError("link.rates: only some have a mode: give one to each, or to none")
    rates = [_rate(entry, link) for entry in entries]
    _refuse_repeats("link.rates", (rate.label for rate in rates))
    if not any(entry.rate for entry in entries):
        rates = without_ties(rates, link.waveform)
    rates.sort(key=lambda rate: (channel_order(rate.mode or ""), rate.mbps))  # as in a trace
    for lower, higher in pairwise(rates):
        if (lower.mode, lower.mbps) == (higher.mode, higher.mbps):
            raise InputError(
                f"link.rates: {lower.label} and {higher.label} have one rate: keep one"
            )
    return tuple(rates)


def plan_from_trace(trace: Trace, link: LinkSection | None = None, nominal: bool = False) -> Plan:
    """The trace gives the rates in Mbit/s; the link, if any, their MCS and the frequencies.

    Without the link's frequencies, a channel is at the one in its label, unless `nominal` is set.
    """
    link = link or LinkSection()
    if link.channels is None:
        known_hz = {} if nominal else labelled_frequencies(trace.channels)
        channels = _filled_in(trace.channels, known_hz, link.bandwidth)
    else:
        channels = _matched(_channels(link.channels), trace.channels)
    if link.rates is None:
        names = _likely_mcs_by_mode(trace)
    else:
        listed = _plan(channels, _rates(link.rates, link), link)
        names = [rate.mcs for rate in listed.rates]
        _require_equal_counts("rates", len(names), len(trace.rates_mbps))
        if listed.modes != trace.modes:
            raise InputError(
                f"link.rates has {_count_modes(listed.modes)}, but the trace has "
                f"{_count_modes(trace.modes)}: make them agree, or leave link.rates out"
            )
    rates = tuple(map(Rate, names, trace.rates_mbps, trace.modes or [None] * len(names)))
    return _plan(channels, rates, link)


def _rate(entry: RateSection, link: LinkSection) -> Rate:
    if entry.mode is not None and entry.rate is None:
        raise InputError(
            f"link.rates: {entry.mcs.name} in mode {entry.mode!r} has no rate: "
            "give one, since the modem's airtime holds for one antenna"
        )
    samples = lone_burst_samples(link.waveform, entry.mcs.name, PACKET_BYTES, keyed=False)
    modem_mbps = round(PACKET_BITS * link.bandwidth / samples) / 1e6
    return Rate(entry.mcs.name, entry.rate or modem_mbps, entry.mode)


def _count_modes(modes: Sequence[str] | None) -> str:
    return ", ".join(f"{n} in mode {mode!r}" for mode, n in Counter(modes).items()) or "no modes"


def _channels(frequencies_hz: Sequence[float]) -> tuple[Channel, ...]:
    channels = tuple(Channel(format_frequency(hz), hz) for hz in frequencies_hz)
    _refuse_repeats("link.channels", (channel.label for channel in channels))
    return channels


def labelled_frequencies(labels: Sequence[str]) -> dict[str, float]:
    """The frequency of each label that spells one. Of two that spell the same, the first has it."""
    by_frequency: dict[float, str] = {}
    for label in labels:
        with suppress(InputError):
            hz = parse_frequency(DECIMAL_COMMA.sub(".", label))
            if MIN_LINK_HZ <= hz <= MAX_LINK_HZ:
                by_frequency.setdefault(hz, label)
    return {label: hz for hz, label in by_frequency.items()}


def _filled_in(
    labels: Sequence[str], known_hz: Mapping[str, float], bandwidth_hz: float
) -> tuple[Channel, ...]:
    """A channel whose frequency is not known gets a nominal one, above all that are."""
    first_hz = max(known_hz.values()) + bandwidth_hz if known_hz else NOMINAL_FIRST_HZ
    nominal_hz = (first_hz + number * bandwidth_hz for number in range(len(labels)))
    return tuple(Channel(label, known_hz.get(label) or next(nominal_hz)) for label in labels)


def _matched(channels: tuple[Channel, ...], labels: Sequence[str]) -> tuple[Channel, ...]:
    """Put the link's channels in the trace's order: by frequency if both agree, else as listed."""
    _require_equal_counts("channels", len(channels), len(labels))
    by_frequency = {channel.freq_hz: channel for channel in channels}
    labelled_hz = labelled_frequencies(labels)
    if set(labelled_hz.values()) != by_frequency.keys():
        return channels
    return tuple(by_frequency[labelled_hz[label]] for label in labels)


def _likely_mcs_by_mode(trace: Trace) -> list[str]:
    names: dict[int, str] = {}
    for ladder in rate_groups(len(trace.rates_mbps), trace.modes):
        names.update(zip(ladder, _likely_mcs([trace.rates_mbps[k] for k in ladder]), strict=True))
    return [names[rate] for rate in sorted(names)]


def _likely_mcs(rates_mbps: Sequence[float]) -> list[str]:
    """An MCS for each of a trace's rates: a matching preset's, else evenly from the modem's."""
    for preset in PRESETS.values():
        if len(preset) == len(rates_mbps) and all(
            math.isclose(rate.mbps, mbps, rel_tol=PRESET_TOLERANCE)
            for rate, mbps in zip(preset, rates_mbps, strict=True)
        ):
            return [rate.mcs for rate in preset]
    # Stored traces have had their rates named from these sixteen, and must keep those names.
    ladder = sorted(CONVOLUTIONAL, key=lambda name: MCS_BY_NAME[name].data_bits_per_symbol)
    count = len(rates_mbps)
    if count > len(ladder):
        return [f"{mbps:g} Mbps" for mbps in rates_mbps]  # No modem has them, but `loopback` does.
    return [ladder[(2 * rate + 1) * len(ladder) // (2 * count)] for rate in range(count)]


def _refuse_repeats(key: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{key} lists {name} {count} times: keep one")


def _require_equal_counts(key: str, in_link: int, in_trace: int) -> None:
    if in_link != in_trace:
        raise InputError(
            f"link.{key} lists {in_link}, but the trace has {in_trace}: "
            "make them agree, or leave link out"
        )


def band_for(plan: Plan, sample_rate_hz: float | None) -> Band:
    """The band to sample. Mix on the host if every channel fits in it, and otherwise retune."""
    frequencies = [channel.freq_hz for channel in plan.channels]
    low_hz, high_hz, width_hz = min(frequencies), max(frequencies), plan.bandwidth_hz
    needed_hz = (high_hz - low_hz + width_hz) / USABLE_SHARE if high_hz > low_hz else width_hz
    if sample_rate_hz is None:
        enough_hz = math.ceil(needed_hz / width_hz) * width_hz
        sample_rate_hz = enough_hz if enough_hz <= MAX_CHOSEN_RATE_HZ else width_hz
    multiple = sample_rate_hz / width_hz
    if not math.isclose(multiple, max(1, round(multiple))):
        raise InputError(
            "radio.device.sample_rate must be a whole multiple of the bandwidth, such as "
            + format_frequency(math.ceil(multiple) * width_hz)
        )
    return Band(sample_rate_hz, (low_hz + high_hz) / 2 if needed_hz <= sample_rate_hz else None)
