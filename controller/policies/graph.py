"""The directed graph along which throughput is taken to rise towards the best pair."""

from collections.abc import Sequence

Graph = Sequence[Sequence[int]]
"""For each pair, numbered `channel * rates + rate`, the numbers of its neighbours."""


def paper_graph(channels: int, rates: int) -> Graph:
    """From (c, k) to k - 1 and k + 1 on its own channel, and to k and k + 1 on every other."""

    def neighbours(channel: int, rate: int) -> list[int]:
        return [
            c * rates + k
            for c in range(channels)
            for k in ((rate - 1, rate + 1) if c == channel else (rate, rate + 1))
            if 0 <= k < rates
        ]

    return [neighbours(channel, rate) for channel in range(channels) for rate in range(rates)]


def max_degree(graph: Graph) -> int:
    """The paper's γ: the most neighbours that any pair has."""
    return max(map(len, graph))
