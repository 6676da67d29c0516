"""What each policy chose, under what the oracle chose.

A panel has a row for each channel. A bar's colour is the rate, and its thickness is the channel's
share of the packets at that time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from controller.lab.baselines import best_pairs
from controller.lab.comparison import Result
from controller.lab.plots.styles import as_text, styles_of
from controller.lab.simulation import Choice, Run
from radio_adapters.channels.trace import Trace
from radio_adapters.plan import Plan

FULL_THICKNESS = 0.8  # of a row
MAX_CHANNEL_LABELS = 8
MAX_ORACLE_BARS = 4000  # several for each pixel


class Bar(NamedTuple):
    start: float
    end: float
    choice: Choice


def draw_choices(panels: Sequence[Axes], results: Sequence[Result]) -> None:
    """The oracle on the first panel, and on each other one a policy's first run."""
    setup = results[0].job.setup
    longest = max((result.runs[0] for result in results), key=lambda run: run.summary.link_time_s)
    plan, among_links = setup.plan, results[0].job.links > 1
    shades = ScalarMappable(Normalize(min(plan.rates_mbps), max(plan.rates_mbps)), "viridis")
    _draw_bars(panels[0], _oracle_bars(setup.trace(), plan, longest), plan, shades)
    _name(panels[0], "oracle" + ", for a lone link" * among_links, "black")
    for axes, result, style in zip(panels[1:], results, styles_of(results), strict=False):
        _draw_bars(axes, _policy_bars(result.runs[0]), plan, shades)
        _name(axes, style.label + ", the first link" * among_links, style.colour)
    label = "Rate chosen (Mbit/s)"
    panels[0].figure.colorbar(shades, ax=list(panels), label=label, pad=0.01, aspect=30)


def _policy_bars(run: Run) -> list[Bar]:
    """A run's choices, against slots on a stationary table and otherwise against link time."""
    ends = [
        snapshot.packets if run.is_stationary else snapshot.time_s for snapshot in run.snapshots
    ]
    return [
        Bar(start, end, choice)
        for start, end, snapshot in zip([0, *ends], ends, run.snapshots, strict=False)
        for choice in snapshot.choices
    ]


def _oracle_bars(trace: Trace, plan: Plan, run: Run) -> list[Bar]:
    channels, rates = best_pairs(trace, plan)
    if run.is_stationary:
        return [Bar(0, run.snapshots[-1].packets, Choice(channels[0], rates[0], 1.0))]
    edges_s = np.linspace(0, run.summary.link_time_s, MAX_ORACLE_BARS + 1)
    steps = [trace.step_at(middle_s) for middle_s in (edges_s[:-1] + edges_s[1:]) / 2]
    channels, rates = channels[steps], rates[steps]
    changes = 1 + np.flatnonzero(np.diff(channels) | np.diff(rates))
    return [
        Bar(edges_s[start], edges_s[end], Choice(channels[start], rates[start], 1.0))
        for start, end in zip([0, *changes], [*changes, MAX_ORACLE_BARS], strict=True)
    ]


def _draw_bars(axes: Axes, bars: Sequence[Bar], plan: Plan, shades: ScalarMappable) -> None:
    every = -(-len(plan.channels) // MAX_CHANNEL_LABELS)
    row_height = max(1.0, len(plan.channels) / 40)  # so that one row in hundreds still shows
    corners = []
    for start, end, (channel, _, share) in bars:
        half = share * row_height * FULL_THICKNESS / 2
        low, high = channel - half, channel + half
        corners.append([(start, low), (start, high), (end, high), (end, low)])
    colours = shades.to_rgba(np.array([plan.rates_mbps[bar.choice.rate] for bar in bars]))
    axes.add_collection(
        PolyCollection(corners, facecolors=colours, linewidths=0, antialiaseds=False), autolim=False
    )
    rows = range(0, len(plan.channels), every)
    axes.set_yticks(rows, [as_text(plan.channels[row].label) for row in rows], fontsize="small")
    axes.set_ylim(-0.6 * row_height, len(plan.channels) - 1 + 0.6 * row_height)
    axes.set_axisbelow(True)


def _name(axes: Axes, name: str, colour: str) -> None:
    axes.set_title(name, loc="left", color=colour, fontsize="medium", fontweight="bold", pad=3)
