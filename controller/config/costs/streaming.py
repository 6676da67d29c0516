"""The streaming MAC's costs. They are all known, so each rate becomes its goodput at that MCS."""

from dataclasses import replace
from itertools import pairwise

from controller.config.conflicts import check_modem
from controller.config.plans import without_ties
from controller.config.schema import Config
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError
from radio_adapters.turns import TurnTiming

USUAL_LATENCY_S = 1e-3  # the default `air.latency`: about a B2xx's over USB
# A packet may wait one `TurnTiming.timeout` for a turn, and be held another after the stations have
# lost each other. The half is for them to notice that.
TIMEOUTS_PER_OUTCOME = 2.5


def charged(plan: Plan, config: Config, retunes: bool) -> Plan:
    check_modem(plan)
    timing = turn_timing(plan, config)
    rates = tuple(
        replace(rate, mbps=timing.rate_mbps(MCS_BY_NAME[rate.mcs], config.radio.traits.has_peer))
        for rate in plan.rates
    )
    listed = config.link.rates if config.link else None
    if listed and not config.radio.trace and not any(entry.rate for entry in listed):
        rates = tuple(without_ties(rates, plan.waveform))
    for lower, higher in pairwise(rates):
        if higher.mbps <= lower.mbps:
            raise InputError(
                f"link.rates: streaming, {higher.mcs} is no faster than {lower.mcs}: "
                "leave one out, and list MCS without rates"
            )
    retune_s, announce_s = (plan.retune_s, timing.announce_s) if retunes else (0.0, 0.0)
    return replace(plan, rates=rates, overhead_s=0.0, retune_s=retune_s, announce_s=announce_s)


def usual_answer_s(config: Config) -> float:
    """No turn waits for an ACK."""
    return 0.0


def latency_s(config: Config) -> float:
    stated_s = config.air.latency if config.air else None
    return USUAL_LATENCY_S if stated_s is None else stated_s


def slowest_outcome_s(plan: Plan, config: Config) -> float:
    return TIMEOUTS_PER_OUTCOME * turn_timing(plan, config).timeout / plan.bandwidth_hz


def turn_timing(plan: Plan, config: Config) -> TurnTiming:
    return TurnTiming(plan, keyed=config.radio.key_file is not None)
