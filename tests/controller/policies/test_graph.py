import pytest

from controller.policies.graph import max_degree, paper_graph


def test_edges_lead_up_and_down_a_channel_and_level_or_up_to_the_others():
    neighbours = {divmod(pair, 4) for pair in paper_graph(3, 4)[1 * 4 + 2]}
    assert neighbours == {(1, 1), (1, 3), (0, 2), (0, 3), (2, 2), (2, 3)}


def test_the_graph_is_directed():
    graph = paper_graph(2, 2)
    assert 3 in graph[0]
    assert 0 not in graph[3]


@pytest.mark.parametrize(
    ("channels", "rates", "gamma"), [(5, 8, 10), (5, 3, 10), (5, 2, 9), (5, 1, 4), (1, 1, 0)]
)
def test_gamma_is_twice_the_channels_or_less_under_three_rates(channels, rates, gamma):
    assert max_degree(paper_graph(channels, rates)) == gamma
