"""What `linkpilot check` warns of: settings that are allowed, but are often mistakes."""

from collections.abc import Iterator
from itertools import pairwise

from controller.config.costs import costs_of, streaming
from controller.config.plans import labelled_frequencies
from controller.config.schema import Config
from controller.config.setup import RESPONDER_IN_FLIGHT
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import PACKET_BITS, PACKET_BYTES, Plan
from radio_adapters.support.units import format_frequency
from radio_adapters.waveform import WAVEFORMS

MORE_CARRIERS = 1.1  # 802.11n's rates, with 52 data carriers to our 48, are close enough
USUAL_CRYSTALS_PPM = 50  # between two devices whose crystals are each good to 25


def warnings_about(plan: Plan, config: Config) -> Iterator[str]:
    yield from _IGNORED_BY_MAC[config.radio.mac](config)
    yield from _ignored_pacing(config)
    if config.radio.trace:
        yield from _nominal_frequencies(plan, config)
        return
    ordered = sorted(plan.channels, key=lambda channel: channel.freq_hz)
    for lower, higher in pairwise(ordered):
        if higher.freq_hz - lower.freq_hz < plan.bandwidth_hz:
            yield f"{lower.label} and {higher.label} overlap at this bandwidth"
    yield from _tied_rates(plan, config)
    if config.radio.adapter == "zeromq" and not plan.modes:
        yield from _impossible_rates(plan)
        if config.radio.frontend != "emulated":
            yield from _slow_acks(plan, config)
            yield from _crystal_offsets(plan, config)


def _ignored_by_streaming(config: Config) -> Iterator[str]:
    for key in sorted(config.radio.model_fields_set & {"in_flight", "round_trip"}):
        yield f"radio.{key} does nothing: a streaming radio works it out"
    if config.link and config.link.overhead:
        yield "link.overhead does nothing: a streaming link's costs are known"
    if config.link and any(entry.rate for entry in config.link.rates or ()):
        yield "link.rates states Mbps, but a streaming link takes only the MCS from it"


def _ignored_by_stop_and_wait(config: Config) -> Iterator[str]:
    radio, least = config.radio, RESPONDER_IN_FLIGHT
    too_few = "in_flight" in radio.model_fields_set and radio.in_flight < least
    if too_few and radio.traits.is_polled:
        yield f"radio.in_flight is raised to {least}: a responder must have its next packets ready"
    if radio.round_trip and radio.adapter != "zeromq":
        yield f"radio.round_trip does nothing on the {radio.adapter} adapter"
    elif radio.round_trip and radio.is_emulated_bench:
        yield (
            "radio.round_trip does nothing on an emulated bench, which knows its own delay: "
            "only a Companion flowgraph would use it"
        )


_IGNORED_BY_MAC = {"stop-and-wait": _ignored_by_stop_and_wait, "streaming": _ignored_by_streaming}


def _ignored_pacing(config: Config) -> Iterator[str]:
    radio = config.radio
    if radio.realtime is None:
        return
    if radio.frontend != "emulated" or radio.adapter == "lyrtech":
        yield "radio.realtime does nothing: a device keeps its own time"
    elif radio.traits.follows_peer:
        yield "radio.realtime does nothing at a responder: the initiator keeps emulated air's time"


def _nominal_frequencies(plan: Plan, config: Config) -> Iterator[str]:
    if config.spectrum.kind == "static" or (config.link and config.link.channels):
        return
    known_hz = labelled_frequencies([channel.label for channel in plan.channels])
    if unknown := [channel for channel in plan.channels if channel.label not in known_hz]:
        yield (
            f"the trace's channel {unknown[0].label!r} has no frequency of its own, so grants "
            f"take it to be at {format_frequency(unknown[0].freq_hz)}: list link.channels"
        )


def _tied_rates(plan: Plan, config: Config) -> Iterator[str]:
    kept = {rate.mcs for rate in plan.rates}
    for entry in (config.link and config.link.rates) or ():
        if entry.mcs.name not in kept:
            yield f"{entry.mcs.name} is left out: link.rates has one as fast that is more robust"


def _impossible_rates(plan: Plan) -> Iterator[str]:
    shape = WAVEFORMS[plan.waveform]
    for rate in plan.rates:
        bits_per_sample = shape.data_bits_per_symbol(MCS_BY_NAME[rate.mcs]) / shape.symbol_samples
        mbps = 1e-6 * bits_per_sample * plan.bandwidth_hz
        if rate.mbps > MORE_CARRIERS * mbps:
            yield f"{rate.mcs} is given {rate.mbps:g} Mbps, but our modem carries {mbps:g} at most"


def _slow_acks(plan: Plan, config: Config) -> Iterator[str]:
    if not (wait_s := costs_of(config).usual_answer_s(config)):
        return
    two_stations, top = config.radio.traits.has_peer, len(plan.rates) - 1
    mbps = 1e-6 * PACKET_BITS / plan.airtime_s(top, PACKET_BYTES)
    timing = streaming.turn_timing(plan, config)
    streaming_mbps = timing.rate_mbps(MCS_BY_NAME[plan.rates[top].mcs], two_stations)
    yield (
        f"stop-and-wait on a device waits about {1e3 * wait_s:g} ms for each ACK, so this link "
        f"carries about {mbps:.2g} Mbit/s at best: with radio.mac: streaming"
        f"{' at both stations' * two_stations} it could carry {streaming_mbps:.3g}"
    )


def _crystal_offsets(plan: Plan, config: Config) -> Iterator[str]:
    device = config.radio.device
    if not config.radio.traits.has_peer and device.rx_args is None:
        return  # One crystal serves both ends.
    highest = max(plan.channels, key=lambda channel: channel.freq_hz)
    tolerated_ppm = 1e6 * WAVEFORMS[plan.waveform].max_cfo * plan.bandwidth_hz / highest.freq_hz
    if tolerated_ppm < USUAL_CRYSTALS_PPM:
        needed_hz = round(plan.bandwidth_hz * USUAL_CRYSTALS_PPM / tolerated_ppm, -3)
        yield (
            f"at {highest.label} the two ends find each other only if their crystals are within "
            f"{tolerated_ppm:.2g} ppm, and ordinary ones can be {USUAL_CRYSTALS_PPM} apart: set "
            f"radio.device.ppm at each, share a reference, or use a bandwidth of "
            f"{format_frequency(needed_hz)} or more"
        )
