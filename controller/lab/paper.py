"""The experiments in Combes and Proutiere's paper, each ending in a figure or a table."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from controller.config import Setup, load_scenario
from controller.config.plans import plan_from_trace
from controller.config.schema import Config
from controller.lab.bounds.constants import regret_constants
from controller.lab.comparison import Result, Runner, compare
from controller.lab.plots import figures as plots
from controller.lab.simulation import Job
from controller.policies import Duration
from radio_adapters.channels.trace import Trace

# The paper's stationary table: success by channel and rate.
RATES_MBPS = (6, 13, 19.5, 26, 39, 52, 58.5, 65)
SUCCESS = (
    (1, 1, 1, 1, 1, 0.2, 0, 0),
    (1, 1, 1, 1, 1, 1, 0.7, 0.1),
    (1, 1, 1, 1, 1, 0.6, 0, 0),
    (0, 0, 0, 0, 0, 0, 0, 0),
    (1, 1, 0.8, 0.2, 0, 0, 0, 0),
)
BOUNDS = {"kl-ucb": "c_I", "crs-t": "c_U", "kl-ucb-u": "c_GU"}
REGRET_HEADING = ["Policy", "Rates", "Final regret", "Final slope against log T", "Lower bound"]
TESTBED_REPORTED = {"kl-ucb": 90, "kl-ucb-u": 95}
TESTBED_WINDOW = Duration(2.0)
SPEEDS = (1, 20, 100)
# The paper's percentages of the oracle at those speeds.
REPORTED = {"static": (52, 45, 43), "kl-ucb": (90, 83, 57), "kl-ucb-u": (96, 91, 79)}
# It gives no windows. These do best among 300, 1,200, 4,000 and 16,000 packets.
WINDOWS = {"kl-ucb": (16_000, 1200, 1200), "kl-ucb-u": (4000, 1200, 300)}
FIRST_SEED = 1


@dataclass(frozen=True)
class Effort:
    slots: int
    regret_runs: int
    fading_runs: int
    trace_s: float


FULL = Effort(slots=100_000, regret_runs=20, fading_runs=5, trace_s=600)
QUICK = Effort(slots=20_000, regret_runs=5, fading_runs=3, trace_s=90)


@dataclass(frozen=True)
class PaperResult:
    name: str
    title: str
    method: str
    figure: Figure | None
    table: list[list[str]]  # the first row is the heading
    results: list[Result] = field(default_factory=list)


def _regret(effort: Effort, run_all: Runner) -> Iterator[PaperResult]:
    table = stationary(np.array(SUCCESS), RATES_MBPS)
    figure, (axes,) = plots.new_figure()
    results, rows = _regret_panel(axes, table, effort, run_all)
    method = (
        f"The paper's 5 × 8 table, with no window. Means of {effort.regret_runs} runs, with 95% "
        "confidence bands. Each dotted line is the lower bound for the structure that its policy "
        "assumes. A bound holds only as T grows without end, so compare the slopes."
    )
    yield PaperResult(
        "regret", "Regret on a stationary table", method, figure, [REGRET_HEADING, *rows], results
    )


def _more_rates(effort: Effort, run_all: Runner) -> Iterator[PaperResult]:
    figure, panels = plots.new_figure(columns=2)
    panels[1].sharey(panels[0])
    results, rows = [], [REGRET_HEADING]
    for axes, count in zip(panels, (8, 32), strict=True):
        rates_mbps = np.arange(1, count + 1) * 65 / count
        headroom = np.array([[3], [4], [2], [1]]) * 65 / 8 / rates_mbps
        table = stationary(np.where(headroom >= 1, 1, 0.1 * headroom**4), rates_mbps.tolist())
        more_results, more_rows = _regret_panel(axes, table, effort, run_all)
        axes.set_title(f"{count} rates")
        results += more_results
        rows += more_rows
    method = (
        "Four channels, on each of which success falls from 1 to under 0.1 past some rate. Rates "
        "are evenly spaced up to 65 Mbit/s. KL-UCB must rule out every faster pair, so its regret "
        "grows with their number; the other two look only beside a leader."
    )
    yield PaperResult("more_rates", "From 8 rates to 32", method, figure, rows, results)


def stationary(success: NDArray[np.float64], rates_mbps: Sequence[float]) -> Setup:
    labels = tuple(str(channel + 1) for channel in range(len(success)))
    trace = Trace((0.0,), labels, tuple(rates_mbps), success[None])
    return Setup(Config(), plan_from_trace(trace), FIRST_SEED, Path(), trace)


def _regret_panel(
    axes: Axes, table: Setup, effort: Effort, run_all: Runner
) -> tuple[list[Result], list[list[str]]]:
    constants = regret_constants(table.trace().success[0], table.plan.rates_mbps)
    bounds = {policy: (name, getattr(constants, name.lower())) for policy, name in BOUNDS.items()}
    jobs = [Job(_with(table, policy, None), effort.slots) for policy in BOUNDS]
    results = compare(jobs, _seeds(effort.regret_runs), run_all)
    plots.draw_regret(axes, results, bounds)
    rows = [
        [
            result.policy,
            str(len(table.plan.rates)),
            format(result.figures()["regret"], ",.0f"),
            format(_last_slope(result), ",.0f"),
            "{} = {:,.2f}".format(*bounds[result.policy]),
        ]
        for result in results
    ]
    return results, rows


def _last_slope(result: Result) -> float:
    """Regret gained for each unit of log T, over the last factor of ten."""
    slots = [snapshot.packets for snapshot in result.runs[0].snapshots]
    regret = np.mean(
        [[snapshot.regret or 0 for snapshot in run.snapshots] for run in result.runs], 0
    )
    return float(regret[-1] - np.interp(slots[-1] / 10, slots, regret)) / math.log(10)


def _testbed(effort: Effort, run_all: Runner) -> Iterator[PaperResult]:
    setup = load_scenario("testbed", {"seed": FIRST_SEED, "air": {"duration": effort.trace_s}})
    jobs = [Job(_with(setup, policy, TESTBED_WINDOW)) for policy in WINDOWS]
    results = compare(jobs, _seeds(effort.fading_runs), run_all)
    rows = [
        ["Policy", "Window", "Of the oracle", "In the paper"],
        ["best static pair", "", _percent(results[0], "static_efficiency"), ""],
        *([r.policy, r.window, _percent(r), f"{TESTBED_REPORTED[r.policy]}%"] for r in results),
    ]
    method = (
        "Five UHF channels and three QPSK rates. The test-bed's measured trace is not public, so "
        "this one is generated, and the figures need not match the paper's. The table has means of "
        f"{effort.fading_runs} seeds over {effort.trace_s:g} s, and the figure the first seed."
    )
    figure = plots.comparison_figure(results)
    yield PaperResult("testbed", "The UHF test-bed", method, figure, rows, results)


def _rayleigh(effort: Effort, run_all: Runner) -> Iterator[PaperResult]:
    jobs = []
    for number, speed in enumerate(SPEEDS):
        # The same fading, played faster; but a few seconds at least, for the policies to settle.
        air = {"duration": max(effort.trace_s / speed, 6), "fading": {"speed": speed}}
        setup = load_scenario("rayleigh", {"seed": FIRST_SEED, "air": air})
        jobs += [Job(_with(setup, policy, WINDOWS[policy][number])) for policy in WINDOWS]
    results = compare(jobs, _seeds(effort.fading_runs), run_all)

    method = "Five channels and eight rates in Rayleigh fading, at the lowest speed; one seed."
    figure = plots.comparison_figure(results[: len(WINDOWS)])
    yield PaperResult("rayleigh", "The artificial channel", method, figure, [])

    rows = [["Policy", *(f"×{speed}" for speed in SPEEDS), "In the paper", "Windows"]]
    for policy, reported in REPORTED.items():
        own = [result for result in results if result.policy == policy]
        measured = (
            map(_percent, own)
            if own
            else (_percent(r, "static_efficiency") for r in results[:: len(WINDOWS)])
        )
        papers = " / ".join(map(str, reported)) + "%"
        rows.append([policy, *measured, papers, " / ".join(result.window for result in own)])
    method = (
        f"Throughput as a share of the oracle's. Means of {effort.fading_runs} seeds, with 95% "
        f"confidence intervals, over {effort.trace_s:g} s at ×1. Windows are in packets."
    )
    yield PaperResult("speeds", "The channel's speed", method, None, rows, results)


def _with(setup: Setup, policy: str, window: object) -> Setup:
    return setup.changed(policy={"name": policy, "window": window})


def _seeds(count: int) -> range:
    return range(FIRST_SEED, FIRST_SEED + count)


def _percent(result: Result, key: str = "efficiency") -> str:
    return format(result.figures()[key], ".1%")


EXPERIMENTS: dict[str, Callable[[Effort, Runner], Iterator[PaperResult]]] = {
    "regret": _regret,
    "more-rates": _more_rates,
    "testbed": _testbed,
    "rayleigh": _rayleigh,
}
