"""The simulator for notebooks. It loads when it is called, so that `import controller` is quick."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from controller.lab.experiment import FileName
    from radio_adapters.channels.trace import Trace

Policies = str | type | Iterable[str | type]


def load_trace(name: "FileName", *, seed: int | None = None, speed: float | None = None) -> "Trace":
    """A trace file, or the air of a scenario as `seed` draws it.

    Its fields are `times_s`, `channels`, `rates_mbps` and `modes`, and `success`: an array of
    probabilities, indexed by time step, channel and rate.
    """
    from controller.lab.experiment import load_air

    return load_air(name, seed, speed).trace()


def simulate(
    trace: "FileName | Trace",
    policy: Policies = (),
    *,
    policies: Policies = (),
    window: int | str | Iterable[int | str | None] | None = (),
    pair: str | Sequence[object] | None = None,
    graph: "FileName | None" = None,
    speed: float | None = None,
    overhead: float | str | None = None,
    retune: float | str | None = None,
    late: int = 0,
    links: int = 1,
    streaming: bool = False,
    seed: int | None = None,
    runs: int = 1,
    packets: int | None = None,
    duration: float | str | None = None,
    plot: "FileName | None" = None,
    workers: int = 1,
    dask: str | None = None,
) -> list[dict[str, Any]]:
    """What `linkpilot simulate` does. The keywords are its flags, and times are in seconds.

    `trace` is a file, a scenario's name or a loaded trace. `policy`, or `policies`, is a name, a
    class or a list of them. Each policy and window gives one dict: what `--json` prints, and under
    "series" the first run, as columns of equal length.

    >>> [result] = simulate("office", "kl-ucb-u", seed=1)
    >>> result["efficiency"], result["series"]["throughput_mbps"]
    """
    from controller.lab.experiment import Experiment, checked_count, load_air, with_policies
    from controller.lab.runners import make_runner

    setup = load_air(trace, seed, speed, overhead, retune, graph)
    setups = with_policies(setup, _listed(policy or ()) + _listed(policies or ()), pair)
    if plot:
        from controller.lab.plots import figures as plots

        plots.check_figure_path(Path(plot))
    experiment = Experiment(
        setups, _listed(window), runs, packets, duration, late, links, streaming
    )
    results = experiment.run(make_runner(checked_count("workers", workers), dask))
    if plot:
        plots.plot_results(results, Path(plot))
    return [result.as_json() | {"series": result.series()} for result in results]


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
