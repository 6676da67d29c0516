"""`linkpilot reproduce`: the paper's experiments."""

from json import dumps
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import Dask, Json, Workers
from radio_adapters.support.errors import InputError


def reproduce(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the figures and report go.")],
    quick: Annotated[bool, typer.Option("--quick", help="Fewer and shorter runs.")] = False,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="regret, more-rates, testbed or rayleigh. Repeatable."),
    ] = None,
    workers: Workers = None,
    dask: Dask = None,
    json: Json = False,
) -> None:
    """Run the paper's experiments, and write PNG figures and an HTML report.

    Example: linkpilot reproduce --out results --quick
    """
    from rich.console import Console
    from rich.table import Table

    from controller.lab import paper
    from controller.lab.plots.report import write_report
    from controller.lab.runners import make_runner

    names = list(dict.fromkeys(only or paper.EXPERIMENTS))
    if unknown := [name for name in names if name not in paper.EXPERIMENTS]:
        raise InputError(
            f"--only: {unknown[0]!r} is no experiment: choose from {', '.join(paper.EXPERIMENTS)}"
        )
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot make this folder: {error.strerror}") from None
    effort, run_all = paper.QUICK if quick else paper.FULL, make_runner(workers, dask)
    done = []
    for experiment in (each for name in names for each in paper.EXPERIMENTS[name](effort, run_all)):
        done.append(experiment)
        if json:
            for result in experiment.results:
                setup = result.job.setup
                setting = {"experiment": experiment.name, "rates": len(setup.plan.rates)}
                speed = {"speed": setup.air.fading.speed} if setup.air.fading else {}
                print(dumps(setting | speed | result.as_json()), flush=True)
        elif experiment.table:
            table = Table(
                *experiment.table[0], title=experiment.title, title_justify="left", box=None
            )
            for row in experiment.table[1:]:
                table.add_row(*row)
            Console().print(table, "")
    flags = " --quick" * quick + "".join(f" --only {name}" for name in only or ())
    page = write_report(done, out, f"linkpilot reproduce{flags}")
    typer.echo(f"The report is {page}", err=json)
