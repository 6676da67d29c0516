"""`linkpilot simulate` and `linkpilot export`: emulated channels, with no radio."""

from collections.abc import Mapping
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.options import (
    Dask,
    Force,
    Json,
    Packets,
    Seed,
    TraceOut,
    Workers,
    check_output,
    given,
    positive_seconds,
)
from radio_adapters.errors import InputError

if TYPE_CHECKING:
    from controller.config import Setup
    from controller.lab.comparison import Result

MAX_RUNS = 10_000  # Every run is held in memory until the last has ended.
MAX_LATE = 10_000
MAX_LINKS = 64

Speed = Annotated[
    float | None, typer.Option(min=0, metavar="X", help="Multiply a scenario's Doppler shift.")
]


def simulate(
    trace: Annotated[str, typer.Argument(help="A trace, a scenario's name, or a YAML file.")],
    policy: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Repeatable.")] = None,
    window: Annotated[list[str] | None, typer.Option(metavar="W", help="Repeatable.")] = None,
    graph: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="KL-UCB-U's graph.")
    ] = None,
    speed: Speed = None,
    overhead: Annotated[str | None, typer.Option(metavar="TIME", help="Of each packet.")] = None,
    retune: Annotated[str | None, typer.Option(metavar="TIME", help="Of each hop.")] = None,
    late: Annotated[
        int, typer.Option(min=0, max=MAX_LATE, metavar="N", help="Outcomes come N packets late.")
    ] = 0,
    links: Annotated[
        int, typer.Option(min=1, max=MAX_LINKS, metavar="N", help="N links share the channels.")
    ] = 1,
    seed: Seed = None,
    runs: Annotated[
        int, typer.Option(min=1, max=MAX_RUNS, metavar="N", help="Average N seeds in a row.")
    ] = 1,
    packets: Packets = None,
    duration: Annotated[
        float | None,
        typer.Option(parser=positive_seconds, metavar="SECONDS", help="Stop after this link time."),
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the results.")] = None,
    workers: Workers = None,
    dask: Dask = None,
    json: Json = False,
) -> None:
    """Compare policies on a trace or scenario, beside the oracle and the best static pair.

    Example: linkpilot simulate testbed --policy kl-ucb-u --policy kl-ucb --runs 5
    """
    from controller.lab.comparison import compare
    from controller.lab.runners import make_runner
    from controller.lab.simulation import Job
    from controller.policies import WINDOWED, parse_window

    setup = _load(
        trace,
        speed,
        seed=seed,
        link=given(overhead=overhead, retune=retune) or None,
        policy=given(graph=graph and str(graph.absolute())),
    )
    windows = [parse_window(text) for text in window or ()] or [setup.config.policy.window]
    jobs = [
        Job(setup.changed(policy={"name": name, "window": length}), packets, duration, late, links)
        for name in policy or [setup.config.policy.name]
        for length in (windows if name in WINDOWED else windows[:1])
    ]
    for job in jobs:
        job.setup.make_policy()  # A wrong name is refused before the first run.
    if plot:
        from controller.lab import plots

        plots.check_figure_format(plot)
        check_output(plot, force=True)
    results = compare(jobs, range(setup.seed, setup.seed + runs), make_runner(workers, dask))
    if json:
        print(*(dumps(result.as_json()) for result in results), sep="\n")
    else:
        _print_table(results)
    if plot:
        plots.plot_results(results, plot)


def export(
    scenario: Annotated[str, typer.Argument(help="A scenario's name, or a YAML file.")],
    out: TraceOut,
    speed: Speed = None,
    seed: Seed = None,
    force: Force = False,
) -> None:
    """Write a scenario's air as a trace.

    Example: linkpilot export testbed --seed 1 --out testbed.csv
    """
    from radio_adapters.channels.trace_writer import write_trace

    check_output(out, force)
    write_trace(_load(scenario, speed, seed=seed).trace(), out)


def _load(name: str, speed: float | None, **overrides: object) -> "Setup":
    from controller.config import load_channel

    setup = load_channel(name, given(**overrides))
    if speed is None:
        return setup
    if setup.air.fading is None:
        raise InputError(f"--speed needs a scenario with fading, which {name} is not")
    return load_channel(name, given(**overrides, air={"fading": {"speed": speed}}))


def _print_table(results: "list[Result]") -> None:
    from rich.console import Console
    from rich.table import Column, Table

    figures = [result.figures() for result in results]
    first = figures[0]
    columns = {"Mbit/s": ("throughput_mbps", ".2f"), "of oracle": ("efficiency", ".1%")}
    if "regret" in first:
        columns["regret"] = ("regret", ",.0f")
    rows: list[tuple[str, str, Mapping[str, object]]] = [
        (result.policy, result.window, row) for result, row in zip(results, figures, strict=True)
    ]
    static = {"throughput_mbps": first["static_mbps"], "efficiency": first.get("static_efficiency")}
    rows += [
        ("best static pair", "", static),
        ("oracle", "", {"throughput_mbps": first["oracle_mbps"]}),
    ]

    table = Table(
        "policy", "window", *(Column(name, justify="right") for name in columns), box=None
    )
    for name, window, row in rows:
        cells = (format(row[key], style) if row.get(key) else "" for key, style in columns.values())
        table.add_row(name, window, *cells)
    Console().print(table)
    runs, seed = len(results[0].runs), results[0].job.setup.seed
    if runs == 1:
        print(f"One run, with seed {seed}. Add --runs 5 for confidence intervals.")
    else:
        print(f"Means of seeds {seed} to {seed + runs - 1}, with 95% confidence intervals.")
