"""Stop-and-wait's costs: each packet waits for its ACK, which is the plan's overhead."""

from dataclasses import replace

from controller.config.schema import Config
from radio_adapters.plan import Plan
from radio_adapters.spec import lone_burst_samples
from radio_adapters.turns import CONTROL_MCS, USUAL_LEAD_S


def charged(plan: Plan, config: Config, retunes: bool) -> Plan:
    radio = config.radio
    if radio.frontend == "emulated" and config.air and config.air.latency:
        plan = replace(plan, overhead_s=plan.overhead_s + _host_trips(config) * config.air.latency)
    plan = replace(plan, overhead_s=plan.overhead_s + usual_answer_s(config))
    if not radio.traits.has_peer:
        return plan
    control = lone_burst_samples(plan.waveform, CONTROL_MCS, 0, keyed=radio.key_file is not None)
    control_s = control / plan.bandwidth_hz
    overhead_s = plan.overhead_s + control_s
    return replace(plan, overhead_s=overhead_s, announce_s=retunes * (control_s + overhead_s))


def usual_answer_s(config: Config) -> float:
    """On a device, one lead for each burst."""
    radio = config.radio
    return 0.0 if radio.frontend == "emulated" else USUAL_LEAD_S * radio.traits.crossings


def latency_s(config: Config) -> float:
    """`link.overhead` is emulated as latency too."""
    stated_s = config.air.latency if config.air else None
    return (stated_s or 0.0) + (config.link.overhead if config.link else 0.0) / _host_trips(config)


def slowest_outcome_s(plan: Plan, config: Config) -> float:
    """It holds no packet back: its one wait is `radio.round_trip`, which the user keeps short."""
    return 0.0


def _host_trips(config: Config) -> int:
    """How often one packet and its ACK pass between a host and an antenna."""
    return 2 * config.radio.traits.crossings
