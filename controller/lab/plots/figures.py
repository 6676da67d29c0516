"""Figures. Each function draws on axes that it is given, so that they can be combined."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from controller.lab.comparison import Result, estimate
from controller.lab.plots.choices import draw_choices
from controller.lab.plots.styles import styles_of
from radio_adapters.support.errors import InputError
from radio_adapters.support.files import check_output, writing

MAX_CHOICE_PANELS = 8  # Further policies are drawn only in the comparison at the bottom.
CHOICES_INCHES, CURVES_INCHES = 1.3, 3.0


def new_figure(
    heights_inches: Sequence[float] = (CURVES_INCHES,), columns: int = 1
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, 1.5 + sum(heights_inches)), dpi=110, layout="constrained")
    grid = figure.subplots(len(heights_inches), columns, sharex=True, height_ratios=heights_inches)
    axes = list(np.ravel(grid))
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def check_figure_path(path: Path, force: bool = True) -> None:
    """Call this first, so that a long run does not end in a plot that cannot be saved."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"{path}: give a plot a name that ends in .png, .svg or .pdf")
    check_output(path, force)


def plot_results(results: Sequence[Result], path: Path) -> None:
    figure = comparison_figure(results)
    with writing(path):
        figure.savefig(path)


def comparison_figure(results: Sequence[Result]) -> Figure:
    """The oracle's choices and each policy's, above throughput or, on a table, regret."""
    panels = 1 + min(len(results), MAX_CHOICE_PANELS)
    figure, (*above, below) = new_figure([CHOICES_INCHES] * panels + [CURVES_INCHES])
    if results[0].runs[0].is_stationary:
        draw_regret(below, results, {})
    else:
        _draw_throughput(below, results)
    draw_choices(above, results)
    return figure


def draw_regret(
    axes: Axes, results: Sequence[Result], bounds: Mapping[str, tuple[str, float]]
) -> None:
    """`bounds` gives a policy's constant, by name and value, to draw beside it as c log T."""
    for result, (name, colour, dashes) in zip(results, styles_of(results), strict=True):
        columns = list(zip(*(run.snapshots for run in result.runs), strict=False))
        slots = np.array([column[0].packets for column in columns])
        regrets = [estimate(snapshot.regret for snapshot in column) for column in columns]
        mean, spread = np.transpose([(each.mean, each.ci95 or 0) for each in regrets if each])
        axes.plot(slots, mean, dashes, color=colour, label=name)
        axes.fill_between(slots, mean - spread, mean + spread, color=colour, alpha=0.2, lw=0)
        if result.policy in bounds:
            symbol, constant = bounds[result.policy]
            label = f"{symbol} log T, {symbol} = {constant:,.0f}"
            axes.plot(slots, constant * np.log(slots), ":", color=colour, label=label)
    axes.set(xscale="log", xlabel="Time T (slots)", ylabel="Regret (Mbit/s × slots)")
    axes.legend(loc="upper left", frameon=False, fontsize="small")


def _draw_throughput(axes: Axes, results: Sequence[Result]) -> None:
    """Draw each policy's first run alone, since every seed has its own fading."""
    first = results[0].series()
    axes.plot(first["time_s"], first["oracle_mbps"], color="black", lw=2, label="oracle")
    static_mbps = results[0].runs[0].static_mbps
    axes.axhline(static_mbps, color="grey", ls=":", label="best static pair, mean")
    for result, (name, colour, dashes) in zip(results, styles_of(results), strict=True):
        series, label = result.series(), f"{name}: {result.runs[0].summary.efficiency or 0:.0%}"
        mbps = series["throughput_mbps"]
        axes.plot(series["time_s"], mbps, dashes, color=colour, lw=1.2, label=label)
    axes.set(xlabel="Link time (s)", ylabel="Throughput (Mbit/s)", ylim=(0, None))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3, frameon=False)
