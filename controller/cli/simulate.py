"""`linkpilot simulate`: compare policies on a trace or a scenario, with no radio."""

from collections.abc import Mapping
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.options import (
    POLICY_HELP,
    Dask,
    Json,
    Packets,
    Pair,
    Seed,
    Speed,
    Streaming,
    Workers,
    positive_seconds,
)
from controller.lab.limits import MAX_LATE, MAX_LINKS, MAX_RUNS
from radio_adapters.support.logs import printable

if TYPE_CHECKING:
    from controller.lab.comparison import Result


def simulate(
    trace: Annotated[str, typer.Argument(help="A trace, a scenario's name, or a YAML file.")],
    policy: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help=f"{POLICY_HELP} Repeatable.")
    ] = None,
    pair: Pair = None,
    window: Annotated[
        list[str] | None,
        typer.Option(metavar="W", help="Packets, a time, auto or none. Repeatable."),
    ] = None,
    graph: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="KL-UCB-U's graph.")
    ] = None,
    speed: Speed = None,
    overhead: Annotated[
        str | None, typer.Option(metavar="TIME", help="A cost for each packet.")
    ] = None,
    retune: Annotated[str | None, typer.Option(metavar="TIME", help="A cost for each hop.")] = None,
    late: Annotated[
        int, typer.Option(min=0, max=MAX_LATE, metavar="N", help="Outcomes come N packets late.")
    ] = 0,
    links: Annotated[
        int, typer.Option(min=1, max=MAX_LINKS, metavar="N", help="N links share the channels.")
    ] = 1,
    streaming: Streaming = False,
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
    from controller.lab.experiment import Experiment, load_air, with_policies
    from controller.lab.runners import make_runner

    setups = with_policies(
        load_air(trace, seed, speed, overhead, retune, graph), policy or (), pair
    )
    if plot:
        from controller.lab.plots import figures as plots

        plots.check_figure_path(plot)
    experiment = Experiment(setups, window or (), runs, packets, duration, late, links, streaming)
    results = experiment.run(make_runner(workers, dask))
    if json:
        print(*(dumps(result.as_json()) for result in results), sep="\n")
    else:
        _print_table(results)
    if plot:
        plots.plot_results(results, plot)


def _print_table(results: "list[Result]") -> None:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from controller.lab.streaming import as_streaming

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

    numbers = (Column(name, justify="right", no_wrap=True) for name in columns)
    table = Table(Column("policy", overflow="fold"), "window", *numbers, box=None)
    for name, window, row in rows:
        cells = (format(row[key], style) if row.get(key) else "" for key, style in columns.values())
        table.add_row(Text(name), window, *cells)
    Console().print(table)
    setup = results[0].job.setup
    if any(result.policy == "static" for result in results):
        held = setup.pair_names().name(setup.static_pair())
        print(printable(f"static holds {held}; --pair chooses another."))
    if results[0].job.streaming:
        hop_ms = 1e3 * as_streaming(setup).plan.retune_s
        hops = f"a hop costs {hop_ms:.0f} ms" if hop_ms else "hops are free"
        print(f"Streaming: outcomes come a turn late, and {hops}. The oracle pays nothing.")
    runs, seed = len(results[0].runs), setup.seed
    if runs == 1:
        print(f"One run, with seed {seed}. Add --runs 5 for confidence intervals.")
    else:
        print(f"Means of seeds {seed} to {seed + runs - 1}, with 95% confidence intervals.")
