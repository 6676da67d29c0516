"""Holds the fast policy to Algorithm 3, computed afresh for each packet from the whole history."""

from math import log
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from controller import make_policy
from controller.policies import Duration
from controller.policies.graph import max_degree, paper_graph
from controller.policies.kl import divergence

TIE = 1e-8  # above the error of the bisection


class PlainKlUcbU:
    def __init__(self, channels, rates_mbps, window):
        self.rates = len(rates_mbps)
        self.rate_mbps = rates_mbps * channels
        self.graph = paper_graph(channels, self.rates)
        self.window = window
        self.unplayed = list(range(len(self.graph)))
        self.outcomes = []  # (time, pair, acked)
        self.leads = []  # (time, pair)

    def recent(self, history, now):
        if isinstance(self.window, Duration):
            return [entry for entry in history if now - entry[0] < self.window.seconds]
        return history[-self.window :] if self.window else history

    def samples(self, pair, now):
        acks = [acked for _, other, acked in self.recent(self.outcomes, now) if other == pair]
        return len(acks), sum(acks) / max(len(acks), 1)

    def index(self, pair, v, now):
        t, p = self.samples(pair, now)
        budget = log(v) + (3 * log(log(v)) if v >= 3 else 0)
        low, high = p, 1.0
        for _ in range(40):
            q = (low + high) / 2
            low, high = (q, high) if t * divergence(p, q) <= budget else (low, q)
        return self.rate_mbps[pair] * (low if budget or not t else p)

    def right_choices(self, leader, channels, now):
        """Every pair that the algorithm may play. The leader is given, since ties are free."""
        allowed = [pair for pair in range(len(self.graph)) if pair // self.rates in channels]
        assert leader in argmax({d: self.rate_mbps[d] * self.samples(d, now)[1] for d in allowed})
        for pair in self.unplayed:
            if pair in allowed:
                self.unplayed.remove(pair)
                return [pair]
        self.leads.append((now, leader))
        gamma = max(max_degree(self.graph), 2)
        if (sum(pair == leader for _, pair in self.leads) - 1) % gamma == 0:
            return [leader]
        v = sum(pair == leader for _, pair in self.recent(self.leads, now))
        candidates = [pair for pair in (leader, *self.graph[leader]) if pair in allowed]
        return argmax({pair: self.index(pair, v, now) for pair in candidates})


def argmax(values):
    highest = max(values.values())
    return [key for key, value in values.items() if value >= highest - TIE]


@given(
    channels=st.integers(1, 4),
    rates_mbps=st.sets(st.sampled_from([6, 13, 19.5, 26, 58.5, 65]), min_size=1).map(sorted),
    window=st.none() | st.integers(1, 200) | st.integers(1, 200).map(Duration),
    in_flight=st.sampled_from([1, 1, 5]),
    seed=st.integers(0, 10**6),
)
def test_every_choice_is_one_that_the_plain_formula_makes(
    channels, rates_mbps, window, in_flight, seed
):
    policy = make_policy(channels=channels, rates_mbps=rates_mbps, window=window, seed=seed)
    plain, random, rates = PlainKlUcbU(channels, rates_mbps, window), Random(seed), len(rates_mbps)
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
