"""The directed graph along which throughput is taken to rise towards the best pair.

A *rate group* is the rates of one MIMO mode, on which success falls as the rate rises. A link
without modes has one group on each channel.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

from radio_adapters.support.errors import InputError

Pair = tuple[int, int]
Modes = tuple[str, ...] | None
"""The mode of each rate, on a link that has modes."""
Graph = Sequence[Sequence[int]]
"""For each pair, numbered `channel * rates + rate`, the numbers of its neighbours."""


def rate_groups(rates: int, modes: Modes) -> list[list[int]]:
    """The rate indices of each mode."""
    by_mode: dict[str | None, list[int]] = {}
    for rate in range(rates):
        by_mode.setdefault(modes[rate] if modes else None, []).append(rate)
    return list(by_mode.values())


def default_graph(channels: int, rates_mbps: Sequence[float], modes: Modes = None) -> Graph:
    """The paper's: from (c, k) to k - 1 and k + 1 on its channel, and k and k + 1 on every other.

    In another mode, k and k + 1 stand for the nearest rates at or below k's, and above it.
    """
    rates = len(rates_mbps)
    all_groups = rate_groups(rates, modes)

    def nearest(group: list[int], rate: int, own_channel: bool) -> list[int]:
        above = bisect_right(group, rates_mbps[rate], key=rates_mbps.__getitem__)
        below = above - 2 if own_channel and rate in group else above - 1
        return [group[place] for place in (below, above) if 0 <= place < len(group)]

    home, away = (
        [[k for group in all_groups for k in nearest(group, rate, own)] for rate in range(rates)]
        for own in (True, False)
    )
    return SameOnEveryChannel(channels, home, away)


class SameOnEveryChannel(Sequence[Sequence[int]]):
    """Lists a pair's neighbours when asked. Kept, they would grow as the channels squared.

    `home` and `away` give, by rate, the neighbouring rates on its own channel and on each other.
    """

    def __init__(self, channels: int, home: list[list[int]], away: list[list[int]]) -> None:
        self._channels, self.home, self.away = channels, home, away

    def __len__(self) -> int:
        return self._channels * len(self.home)

    def __getitem__(self, pair: int) -> list[int]:  # type: ignore[override]  # no slices
        rates = len(self.home)
        channel, rate = divmod(range(len(self))[pair], rates)
        home, away = self.home[rate], self.away[rate]
        return [
            c * rates + k for c in range(self._channels) for k in (home if c == channel else away)
        ]

    @property
    def max_degree(self) -> int:
        both = zip(self.home, self.away, strict=True)
        return max(len(home) + (self._channels - 1) * len(away) for home, away in both)


def complete_graph(pairs: int) -> Graph:
    """No structure: every pair leads to all, itself among them."""
    return [range(pairs)] * pairs


def user_graph(
    edges: Iterable[tuple[Pair, Pair]], channels: int, rates: int, name: Callable[[Pair], str]
) -> Graph:
    """Any pair may lead and any may be the best, so each needs a path to every other."""
    forward: list[set[int]] = [set() for _ in range(channels * rates)]
    backward: list[set[int]] = [set() for _ in forward]
    for start, end in edges:
        if start == end:
            raise InputError(f"the graph leads from {name(start)} to itself: remove that edge")
        tail, head = (channel * rates + rate for channel, rate in (start, end))
        forward[tail].add(head)
        backward[head].add(tail)
    gaps = [(0, pair) for pair in _unreached(forward)]
    gaps += [(pair, 0) for pair in _unreached(backward)]
    if gaps:
        origin, goal = (name(divmod(pair, rates)) for pair in gaps[0])
        raise InputError(f"in the graph, {goal} cannot be reached from {origin}: add an edge")
    return [sorted(neighbours) for neighbours in forward]


def max_degree(graph: Graph) -> int:
    """The paper's γ: the most neighbours that any pair has."""
    return graph.max_degree if isinstance(graph, SameOnEveryChannel) else max(map(len, graph))


def _unreached(graph: Sequence[set[int]]) -> list[int]:
    """The pairs to which no path leads from pair 0."""
    reached, frontier = {0}, [0]
    while frontier:
        new = graph[frontier.pop()] - reached
        reached |= new
        frontier += new
    return [pair for pair in range(len(graph)) if pair not in reached]
