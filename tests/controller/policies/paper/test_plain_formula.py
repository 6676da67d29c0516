"""Holds the fast policies to Algorithms 1 to 3, computed for each packet from the whole history."""

from math import log
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller import make_policy
from controller.policies import Duration
from controller.policies.graph import default_graph, max_degree
from controller.policies.kl import divergence

TIE = 1e-8  # above the error of the bisection


class Plain:
    def __init__(self, channels, rates_mbps, window):
        self.rates = len(rates_mbps)
        self.rate_mbps = rates_mbps * channels
        self.graph = default_graph(channels, rates_mbps)
        self.window = window
        self.unplayed = list(range(len(self.graph)))
        self.outcomes = []  # (time, pair, acked)
        self.leads = []  # (time, pair)

    def recent(self, history, now):
        if isinstance(self.window, Duration):
            return [entry for entry in history if now - entry[0] < self.window.seconds]
        return history[-self.window :] if self.window else history

    def bound(self, pair, n, limit=1.0):
        """The plausible success that is nearest to `limit`: 1 for the upper bound, 0 the lower."""
        t, p = self.samples[pair]
        budget = log(n) + (3 * log(log(n)) if n >= 3 else 0)
        if p == limit or not t:
            return limit
        inside, outside = p, limit
        for _ in range(36):
            q = (inside + outside) / 2
            inside, outside = (q, outside) if t * divergence(p, q) <= budget else (inside, q)
        return inside if budget else p

    def index(self, pair, n):
        return self.rate_mbps[pair] * self.bound(pair, n)

    def throughput(self, pair):
        return self.rate_mbps[pair] * self.samples[pair][1]

    def right_choices(self, leader, channels, now):
        """Every pair that the algorithm may play. The leader is given, since ties are free."""
        acks = [[] for _ in self.graph]
        for _, pair, acked in self.recent(self.outcomes, now):
            acks[pair].append(acked)
        self.samples = [(len(each), sum(each) / max(len(each), 1)) for each in acks]
        self.n = max(sum(map(len, acks)), 1)
        allowed = [pair for pair in range(len(self.graph)) if pair // self.rates in channels]
        assert leader in argmax({pair: self.throughput(pair) for pair in allowed})
        for pair in self.unplayed:
            if pair in allowed:
                self.unplayed.remove(pair)
                return [pair]
        return self.decide(leader, allowed, now)


class PlainKlUcb(Plain):
    def decide(self, leader, allowed, now):
        return argmax({pair: self.index(pair, self.n) for pair in allowed})


class PlainCrsT(Plain):
    def decide(self, leader, allowed, now):
        n, leaders, probes, surely_unsettled = self.n, [], [], False
        floor = self.rate_mbps[leader] * self.bound(leader, n, 0.0)
        for start in range(0, len(allowed), self.rates):
            group = allowed[start : start + self.rates]
            leaders.append(best := max(group, key=self.throughput))
            upper = {pair: self.bound(pair, n) for pair in group}
            near = [pair for pair in group if abs(pair - best) <= 1]
            neighbour = max((self.rate_mbps[d] * upper[d] for d in near if d != best), default=-1)
            potential = max(
                self.rate_mbps[d] * min(upper[e] for e in group if e <= d) for d in group
            )
            lower = self.rate_mbps[best] * self.bound(best, n, 0.0)
            doubt = min(neighbour - lower, potential - floor)
            surely_unsettled |= doubt > TIE
            if doubt > -TIE:
                probes += argmax({pair: -self.samples[pair][0] for pair in near})
        return probes + ([] if surely_unsettled else argmax({d: self.index(d, n) for d in leaders}))


class PlainKlUcbU(Plain):
    def decide(self, leader, allowed, now):
        self.leads.append((now, leader))
        gamma = max(max_degree(self.graph), 2)
        if (sum(pair == leader for _, pair in self.leads) - 1) % gamma == 0:
            return [leader]
        v = sum(pair == leader for _, pair in self.recent(self.leads, now))
        candidates = [pair for pair in (leader, *self.graph[leader]) if pair in allowed]
        return argmax({pair: self.index(pair, v) for pair in candidates})


PLAIN = {"kl-ucb": PlainKlUcb, "crs-t": PlainCrsT, "kl-ucb-u": PlainKlUcbU}


def argmax(values):
    highest = max(values.values())
    return [key for key, value in values.items() if value >= highest - TIE]


@pytest.mark.parametrize("name", PLAIN)
@settings(max_examples=40)
@given(
    channels=st.integers(1, 4),
    rates_mbps=st.sets(st.sampled_from([6, 13, 19.5, 26, 58.5, 65]), min_size=1).map(sorted),
    window=st.none() | st.integers(1, 200) | st.integers(1, 200).map(Duration),
    in_flight=st.sampled_from([1, 1, 5]),
    seed=st.integers(0, 10**6),
)
def test_every_choice_is_one_that_the_plain_formula_makes(
    name, channels, rates_mbps, window, in_flight, seed
):
    policy = make_policy(name, channels=channels, rates_mbps=rates_mbps, window=window, seed=seed)
    plain, random, rates = PLAIN[name](channels, rates_mbps, window), Random(seed), len(rates_mbps)
    allowed, pending = range(channels), []
    for now in range(400):
        if now % 150 == 0:
            success = [random.choice([0, 1, random.random()]) for _ in plain.graph]
        if random.random() < 0.01:
            allowed = random.sample(range(channels), random.randint(1, channels))

        channel, rate = policy.select(now, allowed)
        leader = policy.leader[0] * rates + policy.leader[1]
        pending.append(channel * rates + rate)
        assert pending[-1] in plain.right_choices(leader, allowed, now)

        if len(pending) == in_flight:
            pair = pending.pop(random.randrange(in_flight))
            acked = random.random() < success[pair]
            policy.update(*divmod(pair, rates), acked, now)
            plain.outcomes.append((now, pair, acked))
