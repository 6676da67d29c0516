"""What the three algorithms have in common, and `static`."""

from itertools import product

import pytest

from tests.controller.policies.links import BEST, Link, share

learners = pytest.mark.parametrize("name", ["kl-ucb", "crs-t", "kl-ucb-u"])


@learners
@pytest.mark.parametrize("window", [3000, "3 s", None])
def test_it_plays_every_pair_and_then_mostly_the_best(name, window):
    link = Link(name=name, window=window)
    assert link.send(12) == list(product(range(3), range(4)))
    assert share(link.send(6000)[2000:], BEST) > 0.7
    assert link.policy.leader == BEST


@learners
def test_it_keeps_to_the_allowed_channels(name):
    link = Link(name=name, window=None)
    link.send(1000)
    assert {channel for channel, _ in link.send(1000, {0, 2})} <= {0, 2}
    assert link.policy.leader == (0, 1)
    assert share(link.send(2000), BEST) > 0.8


@learners
@pytest.mark.parametrize(
    ("before", "after", "best"),
    [
        ([[1]], [[0]], (0, 0)),
        ([[0.5], [0]], [[0.5], [1]], (1, 0)),
        ([[1, 1, 1, 1]], [[1, 1, 0, 0]], (0, 1)),
        ([[0, 0, 0], [0, 0, 0]], [[0, 0, 0], [1, 1, 1]], (1, 2)),
    ],
)
def test_a_window_follows_a_change(name, before, after, best):
    link = Link(before, name=name, window=600)
    link.send(1000)
    link.table = after
    assert share(link.send(3000)[1800:], best) > 0.7


@learners
def test_outcomes_may_be_late_reordered_or_lost(name):
    played = Link(name=name, window="4 s").send_with_poor_feedback(6000)
    assert share(played[2000:], BEST) > 0.7


@learners
def test_it_finds_the_best_mode_where_throughput_has_two_peaks(name):
    mimo = {"rates_mbps": [13, 26, 26, 39, 52, 78], "modes": [1, 1, 2, 1, 2, 2]}
    link = Link([[1, 1, 0.2, 0.1, 0, 0], [1, 1, 1, 0, 0, 0]], name=name, window=3000, **mimo)
    link.send(3000)
    link.table = [[1, 1, 0.2, 0.1, 0, 0], [1, 1, 1, 0, 0.9, 0]]
    assert share(link.send(9000)[6000:], (1, 4)) > 0.7


def test_static_holds_its_pair_and_reports_its_success():
    assert set(Link(name="static").send(10)) == {(0, 0)}
    link = Link(name="static", pair=(2, 1))
    assert set(link.send(50)) == {(2, 1)}
    assert link.policy.estimates()[2] == [None, 0.0, None, None]


def test_static_moves_to_the_first_allowed_channel_and_back():
    link = Link(name="static", pair=(0, 3))
    assert link.send(1, [2, 1]) == [(1, 3)] == [link.policy.leader]
    assert link.send(1, [0, 1]) == [(0, 3)]
