"""The time that a config's MAC and device add to each packet and hop. The policy is told it."""

from dataclasses import replace
from itertools import pairwise

from controller.config.conflicts import check_modem
from controller.config.plans import band_for
from controller.config.schema import MAX_COST_S, Config
from radio_adapters.channels.air import Air
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan
from radio_adapters.radio import Readings
from radio_adapters.spec import lone_burst_samples
from radio_adapters.support.errors import InputError
from radio_adapters.turns import CONTROL_MCS, USUAL_LEAD_S, TurnTiming
from radio_adapters.waveform import WAVEFORMS

HARDWARE_ROUND_TRIP_S = 0.05  # USB buffers and a Python modem, at both ends
STREAMING_LATENCY_S = 1e-3  # the default `air.latency`: about a B2xx's over USB
FILTER_SYMBOLS = 4  # more than an emulated frame spends in filters and in the receiver


def with_costs(plan: Plan, config: Config) -> Plan:
    """The plan, with these costs added to those that its `link` section states."""
    radio = config.radio
    retunes = band_for(plan, radio.device.sample_rate).retunes
    if retunes and (radio.frontend != "emulated" or radio.role != "bench"):
        plan = replace(plan, retune_s=max(plan.retune_s, radio.device.settling))
    if radio.mac == "streaming":
        return _streaming(plan, config, retunes)
    if radio.frontend == "emulated" and config.air and config.air.latency:
        plan = replace(plan, overhead_s=plan.overhead_s + _host_trips(config) * config.air.latency)
    plan = replace(plan, overhead_s=plan.overhead_s + usual_answer_s(config))
    if radio.role == "bench":
        return plan
    control = lone_burst_samples(plan.waveform, CONTROL_MCS, 0, keyed=radio.key_file is not None)
    control_s = control / plan.bandwidth_hz
    overhead_s = plan.overhead_s + control_s
    return replace(plan, overhead_s=overhead_s, announce_s=retunes * (control_s + overhead_s))


def usual_answer_s(config: Config) -> float:
    """The expected extra wait for a stop-and-wait ACK on hardware: one lead for each burst."""
    if config.radio.frontend == "emulated" or config.radio.mac == "streaming":
        return 0.0
    return USUAL_LEAD_S * (1 if config.radio.role == "bench" else 2)


def with_measurements(plan: Plan, config: Config, readings: Readings) -> Plan:
    """The plan from `with_costs`, with what its radio has timed in place of the guesses."""
    if readings.tune_s is not None and plan.retune_s:
        plan = replace(plan, retune_s=min(max(plan.retune_s, readings.tune_s), MAX_COST_S))
    if readings.answer_s is not None and (usual_s := usual_answer_s(config)):
        more_s = min(max(readings.answer_s, 0), MAX_COST_S) - usual_s
        announce_s = plan.announce_s and plan.announce_s + more_s
        plan = replace(plan, overhead_s=plan.overhead_s + more_s, announce_s=announce_s)
    return plan


def latency_s(config: Config) -> float:
    """An emulated device's latency. Under stop-and-wait, `link.overhead` is emulated by it too."""
    stated_s = config.air.latency if config.air else None
    if config.radio.mac == "streaming":
        return STREAMING_LATENCY_S if stated_s is None else stated_s
    return (stated_s or 0.0) + (config.link.overhead if config.link else 0.0) / _host_trips(config)


def round_trip_s(plan: Plan, config: Config) -> float:
    """The longest that stop-and-wait waits for an answer."""
    is_emulated_bench = (config.radio.frontend, config.radio.role) == ("emulated", "bench")
    if config.radio.round_trip and not is_emulated_bench:
        return config.radio.round_trip
    if config.radio.frontend != "emulated":
        return HARDWARE_ROUND_TRIP_S + plan.overhead_s - usual_answer_s(config)
    filters_s = FILTER_SYMBOLS * WAVEFORMS[plan.waveform].symbol_samples / plan.bandwidth_hz
    return 2 * (plan.overhead_s + (config.air or Air()).max_delay + filters_s)


def _host_trips(config: Config) -> int:
    """How often one stop-and-wait packet and its ACK pass between a host and an antenna."""
    return 2 if config.radio.role == "bench" else 4


def _streaming(plan: Plan, config: Config, retunes: bool) -> Plan:
    """A streaming link's costs are all known, so each rate becomes its goodput at that MCS."""
    check_modem(plan)
    timing = TurnTiming(plan, keyed=config.radio.key_file is not None)
    has_turns = config.radio.role != "bench"
    rates = tuple(
        replace(rate, mbps=timing.rate_mbps(MCS_BY_NAME[rate.mcs], has_turns))
        for rate in plan.rates
    )
    for lower, higher in pairwise(rates):
        if higher.mbps <= lower.mbps:
            raise InputError(
                f"link.rates: streaming, {higher.mcs} is no faster than {lower.mcs}: "
                "leave one out, and list MCS without rates"
            )
    retune_s, announce_s = (plan.retune_s, timing.announce_s) if retunes else (0.0, 0.0)
    return replace(plan, rates=rates, overhead_s=0.0, retune_s=retune_s, announce_s=announce_s)
