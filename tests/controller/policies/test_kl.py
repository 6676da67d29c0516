import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.policies.kl import bound_reaches, divergence, exploration_budget, upper_bound

counts = st.integers(0, 10**9).flatmap(lambda sent: st.tuples(st.integers(0, sent), st.just(sent)))
budgets = st.integers(1, 10**12).map(exploration_budget)


@pytest.mark.parametrize(
    ("p", "q", "nats"),
    [
        (0.5, 0.25, math.log(4 / 3) / 2),
        (0, 0.5, math.log(2)),
        (1, 0.5, math.log(2)),
        (0.3, 0.3, 0),
        (1, 1, 0),
        (0.5, 1, math.inf),
        (0.5, 0, math.inf),
    ],
)
def test_divergence_has_its_known_values(p, q, nats):
    assert divergence(p, q) == pytest.approx(nats)


def test_the_bound_weighs_the_divergence_by_the_sample_count():
    few, many = upper_bound(5, 10, 4.0), upper_bound(500, 1000, 4.0)
    assert 10 * divergence(0.5, few) == pytest.approx(4.0)
    assert 1000 * divergence(0.5, many) == pytest.approx(4.0)
    assert 0.5 < many < few < 1


def test_the_budget_drops_log_log_below_e():
    assert exploration_budget(1) == 0
    assert exploration_budget(2) == math.log(2)
    assert exploration_budget(3) == pytest.approx(math.log(3) + 3 * math.log(math.log(3)))


@pytest.mark.parametrize("budget", [0.0, 10.0])
def test_a_pair_without_samples_may_be_perfect(budget):
    assert upper_bound(0, 0, budget) == 1


@given(counts, budgets)
def test_testing_the_divergence_agrees_with_inverting_it(count, budget):
    bound = upper_bound(*count, budget)
    assert bound_reaches(*count, budget, bound - 1e-7)
    assert not bound_reaches(*count, budget, bound + 1e-7)
