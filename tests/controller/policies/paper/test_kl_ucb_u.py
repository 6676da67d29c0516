from itertools import product

import pytest

from tests.controller.policies.links import BEST, Link, share


def test_the_first_round_plays_every_pair_in_order_without_waiting_for_outcomes():
    policy = Link().policy
    assert [policy.select(0.0) for _ in range(12)] == list(product(range(3), range(4)))


@pytest.mark.parametrize("window", [1200, "1.2 s", None])
def test_the_leader_is_a_candidate_so_it_is_played_far_more_than_once_in_gamma(window):
    link = Link(window=window)
    assert share(link.send(4000), BEST) > 0.9
    assert link.policy.leader == BEST
    assert link.policy.estimates()[1][2] == pytest.approx(0.95, abs=0.03)


def test_only_the_leader_and_its_neighbours_are_explored():
    link = Link([[1, 1, 0, 0], [1, 0, 0, 0]], window=300)
    link.send(8)
    assert set(link.send(2000)) <= {(0, 1), (0, 0), (0, 2), (1, 1), (1, 2)}


@pytest.mark.parametrize("window", range(300, 304))  # γ is 4: every remainder
def test_exploration_goes_on_under_a_leader_older_than_the_window(window):
    link = Link([[1, 1, 0], [1, 0, 0]], window=window)
    link.send(2000)
    link.table = [[1, 1, 0], [1, 1, 1]]
    link.send(2 * window)
    assert link.policy.leader == (1, 2)


def test_a_pair_with_no_samples_in_the_window_has_its_rate_as_index():
    policy = Link([[1, 1, 1]]).policy
    for _ in range(3):
        policy.select(0.0)
    policy.update(0, 1, True, 0.0)
    assert [policy.select(0.0) for _ in range(4)] == [(0, 1), (0, 2), (0, 1), (0, 2)]


@pytest.mark.parametrize("window", [1, 2, 3, 50, "10 ms", None])
@pytest.mark.parametrize("rates", [1, 4])
@pytest.mark.parametrize("revived", range(5))
def test_when_all_is_dead_it_finds_whichever_channel_returns(window, rates, revived):
    link = Link([[0] * rates for _ in range(5)], window=window)
    assert {channel for channel, _ in link.send(300)[100:]} == set(range(5))
    link.table[revived] = [1] * rates
    assert [channel for channel, _ in link.send(400)[200:]].count(revived) > 100


def test_when_the_link_dies_it_falls_back_to_the_lowest_rate():
    link = Link(window=100)
    link.send(500)
    link.table = [[0] * 4, [0] * 4, [1, 0, 0, 0]]
    link.send(300)
    assert link.policy.leader == (2, 0)


@pytest.mark.parametrize(
    ("before", "after", "best"),
    [
        ([[1]], [[0]], (0, 0)),
        ([[1, 0]], [[1, 1]], (0, 1)),
        ([[0.5], [0]], [[0.5], [1]], (1, 0)),
        ([[1, 1, 1, 1]], [[1, 1, 0, 0]], (0, 1)),
    ],
)
def test_one_channel_or_one_rate_is_tracked_too(before, after, best):
    link = Link(before, window=200)
    link.send(500)
    link.table = after
    assert share(link.send(1500)[1000:], best) > 0.8


def test_a_window_of_time_forgets_while_the_link_idles():
    link = Link(window="1 s")
    link.send(500)
    link.policy.select(link.now + 60)
    assert link.policy.window_packets == 0
    assert link.policy.estimates() == [[None] * 4] * 3


@pytest.mark.parametrize("window", [2000, "2 s"])
def test_it_learns_from_outcomes_that_are_late_reordered_or_lost(window):
    played = Link(window=window).send_with_poor_feedback(5000)
    assert share(played[1000:], BEST) > 0.85
