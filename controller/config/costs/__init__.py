"""The time that a config's MAC and device add to each packet and hop. The policy is told it."""

from dataclasses import replace
from typing import Protocol

from controller.config.costs import stop_and_wait, streaming
from controller.config.plans import band_for
from controller.config.schema import MAX_COST_S, Config
from radio_adapters.channels.air import Air
from radio_adapters.macs import MacName
from radio_adapters.plan import Plan
from radio_adapters.radio import Readings
from radio_adapters.waveform import WAVEFORMS

HARDWARE_ROUND_TRIP_S = 0.05  # USB buffers and a Python modem, at both ends
LEAST_TIMEOUT_S = 1.0  # of the default, which must outlast a stall of either process
FILTER_SYMBOLS = 4  # more than an emulated frame spends in filters and in the receiver


class MacCosts(Protocol):
    """What each MAC's module works out."""

    def charged(self, plan: Plan, config: Config, retunes: bool) -> Plan:
        """The plan, with what the MAC costs each packet and hop."""

    def usual_answer_s(self, config: Config) -> float:
        """How long the air is expected to stay unused while a device's hosts answer a packet."""

    def latency_s(self, config: Config) -> float:
        """An emulated device's latency."""

    def slowest_outcome_s(self, plan: Plan, config: Config) -> float:
        """How long the MAC's own timers may keep a packet from its outcome."""


MAC_COSTS: dict[MacName, MacCosts] = {"stop-and-wait": stop_and_wait, "streaming": streaming}


def costs_of(config: Config) -> MacCosts:
    return MAC_COSTS[config.radio.mac]


def with_costs(plan: Plan, config: Config) -> Plan:
    """The plan, with these costs added to those that its `link` section states."""
    radio = config.radio
    retunes = band_for(plan, radio.device.sample_rate).retunes
    if retunes and not radio.is_emulated_bench:
        plan = replace(plan, retune_s=max(plan.retune_s, radio.device.settling))
    return costs_of(config).charged(plan, config, retunes)


def with_measurements(plan: Plan, config: Config, readings: Readings) -> Plan:
    """The plan from `with_costs`, with what its radio has timed in place of the guesses."""
    if readings.tune_s is not None and plan.retune_s:
        plan = replace(plan, retune_s=min(max(plan.retune_s, readings.tune_s), MAX_COST_S))
    if readings.hop_s and plan.announce_s:
        hop_s = min(max(readings.hop_s, plan.retune_s), MAX_COST_S)
        plan = replace(plan, announce_s=hop_s - plan.retune_s)
    if readings.answer_s is not None and (usual_s := costs_of(config).usual_answer_s(config)):
        more_s = min(max(readings.answer_s, 0), MAX_COST_S) - usual_s
        announce_s = plan.announce_s and plan.announce_s + more_s
        plan = replace(plan, overhead_s=plan.overhead_s + more_s, announce_s=announce_s)
    return plan


def round_trip_s(plan: Plan, config: Config) -> float:
    """The longest wait from the end of a burst to its answer."""
    if config.radio.round_trip and not config.radio.is_emulated_bench:
        return config.radio.round_trip
    if config.radio.frontend != "emulated":
        return HARDWARE_ROUND_TRIP_S + plan.overhead_s - costs_of(config).usual_answer_s(config)
    filters_s = FILTER_SYMBOLS * WAVEFORMS[plan.waveform].symbol_samples / plan.bandwidth_hz
    return 2 * (plan.overhead_s + (config.air or Air()).max_delay + filters_s)


def timeout_s(plan: Plan, config: Config) -> float:
    """`radio.timeout`, or by default long enough for any outcome that the MAC promises."""
    usual_s = max(LEAST_TIMEOUT_S, costs_of(config).slowest_outcome_s(plan, config))
    return config.radio.timeout or usual_s
