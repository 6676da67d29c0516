"""Which of the paper's structural assumptions a table meets, and so which policy suits it.

The paper's inequalities are strict, yet its own table has runs of zeros. Here a tie breaks
nothing: it is listed apart, and the property then holds weakly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from controller.lab.bounds.success_table import TIE, SuccessTable
from controller.policies.graph import Graph, Pair, SameOnEveryChannel, default_graph, rate_groups


@dataclass(frozen=True)
class Assumption:
    breaks: list[Pair]
    ties: list[Pair]  # these break only the strict form

    @property
    def holds(self) -> bool:
        return not self.breaks


@dataclass(frozen=True)
class Structure:
    monotone: Assumption
    unimodal: Assumption
    graphically_unimodal: Assumption
    suits: str
    why_it_suits: str


def find_structure(table: SuccessTable, graph: Graph | None = None) -> Structure:
    falls, one_peak, climbs = monotone(table), unimodal(table), graphically_unimodal(table, graph)
    if table.is_dead:
        advice = "kl-ucb", "no pair delivers anything, so there is no structure to use"
    elif climbs.holds:
        advice = "kl-ucb-u", "the graph leads from every pair up to the best"
    elif falls.holds and one_peak.holds:
        advice = "crs-t", "each channel has one peak, but the graph has a false one"
    else:
        advice = "kl-ucb", "a policy that climbs could stop on a false peak"
    return Structure(falls, one_peak, climbs, *advice)


def monotone(table: SuccessTable) -> Assumption:
    """Broken by a pair that succeeds more often than the rate below it."""
    breaks = [
        pair
        for ladder in _ladders(table)
        for below, pair in pairwise(ladder)
        if table.success[pair] > table.success[below] + TIE
    ]
    return Assumption(breaks, ties=[])


def unimodal(table: SuccessTable) -> Assumption:
    """Broken by a pair at which its channel's throughput rises again after a fall."""
    breaks, ties = [], []
    for ladder in _ladders(table):
        has_fallen = False
        for below, pair in pairwise(ladder):
            rise_mbps = table.mbps[pair] - table.mbps[below]
            if abs(rise_mbps) <= table.tie_mbps:
                ties.append(pair)
            elif rise_mbps < 0:
                has_fallen = True
            elif has_fallen:
                breaks.append(pair)
    return Assumption(breaks, ties)


def graphically_unimodal(table: SuccessTable, graph: Graph | None = None) -> Assumption:
    """Broken by a false peak: no neighbour is better, and no level path leads on to the best."""
    graph = graph or default_graph(table.channels, table.rates_mbps.tolist(), table.modes)
    mbps, tie_mbps = table.mbps.ravel(), table.tie_mbps
    is_best = table.gaps_mbps.ravel() <= tie_mbps
    reaches_best = joining = is_best
    while joining.any():
        next_mbps = _best_of_neighbours(graph, np.where(reaches_best, mbps, -np.inf).tolist())
        joining = ~reaches_best & (next_mbps >= mbps - tie_mbps)
        reaches_best = reaches_best | joining

    is_peak = _best_of_neighbours(graph, mbps.tolist()) <= mbps + tie_mbps
    is_only_best = is_best & (is_best.sum() == 1)
    return Assumption(
        breaks=_pairs_where(is_peak & ~reaches_best, table),
        ties=_pairs_where(is_peak & reaches_best & ~is_only_best, table),
    )


def _pairs_where(chosen: NDArray[np.bool_], table: SuccessTable) -> list[Pair]:
    return [divmod(int(pair), table.rates) for pair in np.flatnonzero(chosen)]


def _ladders(table: SuccessTable) -> list[list[Pair]]:
    """The pairs of each channel and MIMO mode, by rising rate."""
    return [
        [(channel, rate) for rate in ladder]
        for channel in range(table.channels)
        for ladder in rate_groups(table.rates, table.modes)
    ]


def _best_of_neighbours(graph: Graph, values: list[float]) -> list[float]:
    """For each pair, the largest of its neighbours' values."""
    neighbourhoods = _rivals(graph, values) if isinstance(graph, SameOnEveryChannel) else graph
    return [max((values[n] for n in each), default=-np.inf) for each in neighbourhoods]


def _rivals(graph: SameOnEveryChannel, values: list[float]) -> Iterator[list[int]]:
    """Each pair's neighbours, of the other channels only those among the two best at a rate."""
    rates = len(graph.home)
    top = [nlargest(2, range(k, len(graph), rates), values.__getitem__) for k in range(rates)]
    for pair in range(len(graph)):
        channel, rate = divmod(pair, rates)
        away = [n for k in graph.away[rate] for n in top[k] if n // rates != channel]
        yield [channel * rates + k for k in graph.home[rate]] + away
