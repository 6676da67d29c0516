"""A channel or a rate that was left out for faults comes back, however its trials end."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.link import Link
from controller.policies import make_policy
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.radio import Outcome

PLAN = Plan(
    (Channel("a", 510e6), Channel("b", 530e6)), (Rate("qpsk-1/2", 6), Rate("qpsk-3/4", 9)), 10e6
)
BEST = 1  # the channel, and the rate
PACKET_S = 0.002
ACK, NACK, FAULT = ({"result": result} for result in ("ack", "nack", "fault"))
EXPIRED = FAULT | {"expired": True}


def new_link():
    return Link(PLAN, make_policy(channels=2, rates_mbps=PLAN.rates_mbps, seed=1))


def fair_air(packet):
    return ACK if packet.channel == BEST or packet.rate != BEST else NACK


def carry(link, count, decide):
    packets = []
    for _ in range(count):
        packets.append(packet := link.schedule(1500, link.sent * PACKET_S))
        link.settle(Outcome(packet.seq, **decide(packet)), link.sent * PACKET_S)
    return packets


def failing(part, ending):
    return lambda packet: ending if getattr(packet, part) == BEST else fair_air(packet)


def link_without_the_best(part):
    link = new_link()
    carry(link, 200, fair_air)
    carry(link, 20, failing(part, FAULT))
    assert getattr(link, f"faulty_{part}s").excluded == {BEST}
    return link


@pytest.mark.parametrize("part", ["channel", "rate"])
def test_trials_that_expire_stay_rare_and_the_best_pair_comes_back_afterwards(part):
    link = link_without_the_best(part)
    trials = [p for p in carry(link, 2000, failing(part, EXPIRED)) if getattr(p, part) == BEST]
    assert 1 <= len(trials) < 40
    later = carry(link, 1000, fair_air)[300:]
    assert sum(packet[1:3] == (BEST, BEST) for packet in later) > 0.9 * len(later)


def test_packets_that_expire_exclude_nothing():
    link = new_link()
    carry(link, 200, failing("channel", EXPIRED))
    assert not link.faulty_channels.suspects
    assert not link.faulty_rates.suspects


@given(st.sampled_from(["channel", "rate"]), st.integers(0, 2**32))
def test_nothing_stays_out_after_any_mix_of_endings_in_any_order(part, seed):
    rng, link = Random(seed), link_without_the_best(part)
    for _ in range(60):
        link.allowed = frozenset(rng.choice([[0], [1], [0, 1], [0, 1]]))
        sent = [link.schedule(1500, link.sent * PACKET_S) for _ in range(rng.randint(1, 6))]
        now_s = link.sent * PACKET_S
        for packet in rng.sample(sent, rng.randint(0, len(sent))):
            ending = failing(part, rng.choice([FAULT, EXPIRED]))(packet)
            link.settle(Outcome(packet.seq, **rng.choice([ending, ending, FAULT, EXPIRED])), now_s)
        for timeout in link.overdue(now_s - 10 * PACKET_S):
            link.settle(timeout, now_s)
    for timeout in link.overdue(float("inf")):
        link.settle(timeout, now_s)
    link.allowed = frozenset([0, 1])
    carry(link, 800, fair_air)
    assert not link.faulty_channels.excluded
    assert not link.faulty_rates.excluded
