"""Whatever the link and its traffic: perfect air loses nothing, and every outage ends."""

from collections import Counter
from dataclasses import dataclass
from random import Random

import pytest

from flowgraphs.mac.streaming.frames import Kind
from radio_adapters.mcs import CONVOLUTIONAL
from tests.bed.air import KEY, STATIONS, Air, other
from tests.bed.released import numbering_from, released_mac
from tests.bed.wiretap import check_turns, kind_of

SEEDS = range(24)
BANDWIDTHS_HZ = 125e3, 500e3, 1e6, 1e6, 4e6, 20e6
FIRST_NUMBERS = 1, 2**14 - 100, 2**21 - 100, 2**28 - 100, 2**35
SIZES = [8, 31, 44, 391, 1500, 2304]
OUTAGES = "losses", "jam", "one way", "blackout", "restart", "stall"


@dataclass
class Traffic:
    """A policy that wanders between channels, at some pace."""

    rng: Random
    channels: list
    rates: int
    sizes: list
    stay: int
    channel: int = 0

    def __call__(self):
        if self.channel not in self.channels or self.rng.random() < 1 / self.stay:
            self.channel = self.rng.choice(self.channels)
        leads = self.stay > 2 and self.channel % 3 < 2  # Some moves are not the leader's.
        return self.channel, self.rng.randrange(self.rates), self.rng.choice(self.sizes), leads


class Trial:
    def __init__(self, seed, macs):
        rng = self.rng = Random(seed)
        self.channels, rates = rng.choice([1, 2, 3, 3, 5]), rng.randint(1, 3)
        bandwidth_hz = rng.choice(BANDWIDTHS_HZ)
        self.air = Air(
            seed=seed,
            key=rng.choice([KEY, None]),
            lead=round(rng.choice([7e-3, 12e-3, 30e-3]) * bandwidth_hz),
            macs=macs,
            channels=self.channels,
            retunes=rng.random() < 0.6,
            mcs=rng.sample(list(CONVOLUTIONAL), rates),
            bandwidth_hz=bandwidth_hz,
            waveform=rng.choice(["short", "short", "long"]),
        )
        self.unit_ms = 1000 * self.air.timing.timeout / bandwidth_hz  # half a second, or more
        self.traffic = {
            role: Traffic(
                rng,
                list(range(self.channels)),
                rates,
                rng.sample(SIZES, rng.randint(1, 3)),
                stay=rng.choice([2, 30, 30, 300]),
            )
            for role in rng.choice([STATIONS, STATIONS, STATIONS[:1], STATIONS[1:]])
        }

    def run(self, units):
        self.air.run(round(units * self.unit_ms))

    def drain(self):
        self.air.traffic = {}
        hosts = self.air.hosts.values()
        self.air.run_until(
            lambda: all(len(host.statuses) >= len(host.offered) for host in hosts), 3 * self.unit_ms
        )
        for host in hosts:
            assert Counter(each.packet for each in host.statuses) == Counter(host.offered)

    def on_perfect_air(self, has_fields):
        air = self.air
        air.meet(40 * self.unit_ms)
        air.turns.clear()
        air.traffic = self.traffic
        self.run(3)
        self.drain()
        assert {each.result for host in air.hosts.values() for each in host.statuses} == {"ack"}
        assert all(kind_of(frames[0]) is not Kind.CALL for frames in air.turns)
        assert all(host.mac.sessions in (1, None) for host in air.hosts.values())
        assert not air.collisions
        check_turns(air, air.turns, has_fields)

    def through_an_outage(self):
        air, rng = self.air, self.rng
        outage, role = rng.choice(OUTAGES), rng.choice(STATIONS)
        air.traffic, jammed = self.traffic, air.hosts[role].tuned.tx
        self.run(0.3)
        if outage == "restart":
            air.restart(role)
        elif outage == "stall":
            air.hosts[role].frozen_until = air.now + round(rng.random() * air.timing.timeout)
        air.fate = lambda sent: (
            [0]
            * {
                "losses": rng.random() < 0.5,
                "jam": sent.channel != jammed,
                "one way": sent.role != role,
                "blackout": False,
            }.get(outage, True)
        )
        self.run(rng.uniform(0.1, 2))
        air.fate = lambda _: [0]
        self.expect_goodput()

    def expect_goodput(self):
        """Each sender soon has a long run of ACKs."""
        hosts = [self.air.hosts[role] for role in self.traffic]
        seen = [len(host.statuses) + 10 for host in hosts]

        def flows(host, since):
            last = host.statuses[since:][-10:]
            return len(last) == 10 and all(each.result == "ack" for each in last)

        self.air.run_until(lambda: all(map(flows, hosts, seen)), 12 * self.unit_ms)


def hold_properties(seed, macs, has_fields):
    with numbering_from(FIRST_NUMBERS[seed % len(FIRST_NUMBERS)]):
        trial = Trial(seed, macs)
        trial.on_perfect_air(has_fields)
        for _ in range(2):
            trial.through_an_outage()
        trial.drain()


@pytest.mark.parametrize("seed", SEEDS)
def test_perfect_air_loses_nothing_and_goodput_returns_after_every_outage(seed):
    hold_properties(seed, {}, has_fields=True)


@pytest.mark.parametrize("older", STATIONS)
@pytest.mark.parametrize("seed", range(4))
def test_goodput_returns_with_a_released_station_too(older, seed):
    trial = Trial(seed, {older: released_mac})
    for _ in range(2):
        trial.through_an_outage()
    trial.drain()


@pytest.mark.parametrize("older", STATIONS)
def test_a_list_with_ldpc_makes_no_link_with_a_released_station(older):
    air = Air(macs={older: released_mac}, mcs=("qpsk-1/2", "qpsk-3/4-ldpc"))
    air.run(3000)
    mac = air.hosts[other(older)].mac
    assert (mac.sessions, mac.ignored["unable"] > 0) == (0, True)


def test_the_released_mac_does_not_have_those_properties():
    with pytest.raises(AssertionError):
        for seed in SEEDS:
            hold_properties(seed, dict.fromkeys(STATIONS, released_mac), has_fields=False)
