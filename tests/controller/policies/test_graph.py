import pytest

from controller.policies.graph import default_graph, max_degree
from tests.controller.policies.links import Link


def test_edges_lead_up_and_down_a_channel_and_level_or_up_to_the_others():
    neighbours = {divmod(pair, 4) for pair in default_graph(3, range(4))[1 * 4 + 2]}
    assert neighbours == {(1, 1), (1, 3), (0, 2), (0, 3), (2, 2), (2, 3)}


def test_the_graph_is_directed():
    graph = default_graph(2, range(2))
    assert 3 in graph[0]
    assert 0 not in graph[3]


@pytest.mark.parametrize(
    ("channels", "rates", "gamma"), [(5, 8, 10), (5, 3, 10), (5, 2, 9), (5, 1, 4), (1, 1, 0)]
)
def test_gamma_is_twice_the_channels_or_less_under_three_rates(channels, rates, gamma):
    assert max_degree(default_graph(channels, range(rates))) == gamma


def test_edges_lead_to_the_nearest_rates_of_another_mode():
    graph = default_graph(2, [13, 26, 39, 26, 52, 78], ("a",) * 3 + ("b",) * 3)
    assert {divmod(pair, 6) for pair in graph[2]} == {
        (0, 1),
        (0, 3),
        (0, 4),
        (1, 2),
        (1, 3),
        (1, 4),
    }
    assert {divmod(pair, 6) for pair in graph[5]} == {(0, 4), (0, 2), (1, 5), (1, 2)}


def test_only_the_users_edges_are_explored():
    ring = {(channel, 0): [((channel + 1) % 4, 0)] for channel in range(4)}
    link = Link([[0.2], [0.9], [0.1], [0.3]], window=300, graph=ring)
    link.send(1000)
    assert set(link.send(2000)) == {(1, 0), (2, 0)}
