"""Figures. Each function draws on axes that it is given, so that they can be combined."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from controller.files import writing
from controller.lab.comparison import Result, estimate
from controller.lab.yardsticks import best_pairs
from radio_adapters.channels.trace import Trace
from radio_adapters.errors import InputError
from radio_adapters.logs import printable
from radio_adapters.plan import Plan

# Okabe and Ito's palette, which can be told apart with any colour vision.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":")


def new_figure(rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, 1.5 + 3 * rows), dpi=110, layout="constrained")
    axes = list(np.ravel(figure.subplots(rows, columns, sharex=True)))
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def check_figure_format(path: Path) -> None:
    """Before a long run, not after it."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"{path}: give a plot a name that ends in .png, .svg or .pdf")


def plot_results(results: Sequence[Result], path: Path) -> None:
    """Regret on a stationary table; else the best pair above the throughput."""
    if results[0].runs[0].samples[-1].regret is not None:
        figure, (axes,) = new_figure()
        draw_regret(axes, results, {})
    else:
        figure = tracking_figure(results)
    with writing(path):
        figure.savefig(path)


def tracking_figure(results: Sequence[Result]) -> Figure:
    figure, (above, below) = new_figure(rows=2)
    setup, span_s = results[0].job.setup, results[0].runs[0].summary.link_time_s
    _draw_best_pair(above, setup.trace(), setup.plan, span_s)
    _draw_throughput(below, results)
    return figure


def draw_regret(
    axes: Axes, results: Sequence[Result], bounds: Mapping[str, tuple[str, float]]
) -> None:
    """`bounds` gives a policy's constant, by name and value, to draw beside it as c log T."""
    for number, result in enumerate(results):
        columns = list(zip(*(run.samples for run in result.runs), strict=False))
        slots = np.array([column[0].packets for column in columns])
        regrets = [estimate(sample.regret for sample in column) for column in columns]
        mean, spread = np.transpose([(each.mean, each.ci95 or 0) for each in regrets if each])
        colour, dashes = _style(number)
        axes.plot(slots, mean, dashes, color=colour, label=_name(result, results))
        axes.fill_between(slots, mean - spread, mean + spread, color=colour, alpha=0.2, lw=0)
        if result.policy in bounds:
            name, constant = bounds[result.policy]
            label = f"{name} log T, {name} = {constant:,.0f}"
            axes.plot(slots, constant * np.log(slots), ":", color=colour, label=label)
    axes.set(xscale="log", xlabel="Time T (slots)", ylabel="Regret (Mbit/s × slots)")
    axes.legend(loc="upper left", frameon=False, fontsize="small")


def _draw_throughput(axes: Axes, results: Sequence[Result]) -> None:
    """Of each policy's first run, since every seed draws another air."""
    for number, result in enumerate(results):
        run = result.runs[0]
        totals = np.array([(0, 0, 0)] + [sample[1:4] for sample in run.samples])
        spans_s, megabits, oracle_megabits = np.diff(totals, axis=0).T
        middles_s = totals[1:, 0] - spans_s / 2
        if number == 0:
            axes.plot(middles_s, oracle_megabits / spans_s, color="black", lw=2, label="oracle")
            axes.axhline(run.static_mbps, color="grey", ls=":", label="best static pair, mean")
        colour, dashes = _style(number)
        label = f"{_name(result, results)}: {run.summary.efficiency or 0:.0%}"
        axes.plot(middles_s, megabits / spans_s, dashes, color=colour, lw=1.2, label=label)
    axes.set(xlabel="Link time (s)", ylabel="Throughput (Mbit/s)", ylim=(0, None))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=4, frameon=False)


def _draw_best_pair(axes: Axes, trace: Trace, plan: Plan, span_s: float) -> None:
    """A bar on the best channel's row, coloured by the best rate."""
    channels, rates = best_pairs(trace, plan)
    steps = max(1, int(np.searchsorted(trace.times_s, span_s)))
    image = np.full((2 * len(plan.channels) + 1, steps), np.nan)
    image[2 * channels[:steps] + 1, np.arange(steps)] = np.take(plan.rates_mbps, rates[:steps])
    edges_s = np.minimum([*trace.times_s, trace.duration_s][: steps + 1], span_s)
    rows = np.add.outer(np.arange(len(plan.channels)), [-0.35, 0.35]).ravel()
    lowest, highest = min(plan.rates_mbps), max(plan.rates_mbps)
    mesh = axes.pcolormesh(edges_s, rows, image[1:-1], cmap="viridis", vmin=lowest, vmax=highest)
    # A label is text, but Matplotlib reads what stands between dollar signs as a formula.
    labels = [printable(channel.label).replace("$", r"\$") for channel in plan.channels]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylabel("Best channel")
    axes.figure.colorbar(mesh, ax=axes, label="Best rate (Mbit/s)", pad=0.01)


def _style(number: int) -> tuple[str, str]:
    return COLOURS[number % len(COLOURS)], DASHES[number // len(COLOURS) % len(DASHES)]


def _name(result: Result, among: Sequence[Result]) -> str:
    windows_differ = len({other.window for other in among}) > 1
    return f"{result.policy}, window {result.window}" if windows_differ else result.policy
