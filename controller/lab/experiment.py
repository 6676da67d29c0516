"""From what a user asks for to its results: the path that the command and a notebook share."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path

from controller.config import Setup, load_channel, load_setup
from controller.config.pair_names import split_pair
from controller.lab.comparison import Result, Runner, compare
from controller.lab.limits import MAX_LATE, MAX_LINKS, MAX_RUNS
from controller.lab.simulation import Job
from controller.policies import WINDOWED, parse_window
from radio_adapters.channels.trace import Trace
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_duration

FileName = str | os.PathLike[str]


def load_air(
    trace: FileName | Trace,
    seed: int | None = None,
    speed: float | None = None,
    overhead: float | str | None = None,
    retune: float | str | None = None,
    graph: FileName | None = None,
) -> Setup:
    """A trace, its file, a scenario's name or a config, with what is given laid over it."""
    overrides: dict[str, object] = {}
    if seed is not None:
        overrides["seed"] = checked_count("seed", seed, least=0)
    costs = {"overhead": overhead, "retune": retune}
    if link := {key: cost for key, cost in costs.items() if cost is not None}:
        overrides["link"] = link
    if graph:
        overrides["policy"] = {"graph": str(Path(graph).absolute())}

    if isinstance(trace, Trace):
        name, setup = "a loaded trace", load_setup(None, overrides, _checked_trace(trace))
    elif isinstance(trace, str | os.PathLike):
        name = os.fspath(trace)
        setup = load_channel(name, overrides)
    else:
        kind = type(trace).__name__
        raise InputError(f"give a file, a scenario's name or a loaded trace, not a {kind}")
    if speed is None:
        return setup
    if setup.air.fading is None:
        raise InputError(f"--speed needs a scenario with fading, which {name} is not")
    return load_channel(name, overrides | {"air": {"fading": {"speed": speed}}})


def with_policies(
    setup: Setup, policies: Sequence[str | type], pair: str | Sequence[object] | None
) -> list[Setup]:
    """A setup for each policy, or for the config's own. `pair` alone asks for `static`."""
    if pair is not None:
        if policies and "static" not in policies:
            raise InputError("--pair is for the static policy: add --policy static")
        name = split_pair(pair)
        setup.pair_names().pair(name, "--pair")
        setup, policies = setup.changed(policy={"pair": name}), policies or ["static"]
    setups = [setup.with_policy(policy, Path()) for policy in policies] or [setup]
    for each in setups:
        each.make_policy()  # A wrong one is refused before the first run.
    return setups


@dataclass(frozen=True)
class Experiment:
    """Every policy runs with every window and every seed. Seeds count up from the setup's."""

    setups: Sequence[Setup]
    windows: Sequence[object]
    runs: int
    packets: int | None
    duration: float | str | None  # of link time
    late: int
    links: int
    streaming: bool = False

    def run(self, run_all: Runner) -> list[Result]:
        first_seed, runs = self.setups[0].seed, checked_count("runs", self.runs, most=MAX_RUNS)
        return compare(self._jobs(), range(first_seed, first_seed + runs), run_all)

    def _jobs(self) -> list[Job]:
        packets = None if self.packets is None else checked_count("packets", self.packets)
        duration_s = None if self.duration is None else parse_duration(self.duration)
        if duration_s == 0:
            raise InputError("duration must be above 0")
        late = checked_count("late", self.late, least=0, most=MAX_LATE)
        links = checked_count("links", self.links, most=MAX_LINKS)
        if not isinstance(self.streaming, bool):
            raise InputError(f"streaming must be True or False, not {self.streaming!r}")
        if self.streaming and late:
            raise InputError("--streaming and --late both say when outcomes come: keep one")
        if self.streaming and links > 1:
            raise InputError("--streaming stages one link: leave out --links, or use --late")
        job = Job(self.setups[0], packets, duration_s, late, links, streaming=self.streaming)
        windows = [*map(parse_window, self.windows)] or [self.setups[0].config.policy.window]
        return [
            replace(job, setup=setup.changed(policy={"window": window}))
            for setup in self.setups
            for window in (windows if setup.config.policy.name in WINDOWED else windows[:1])
        ]


def checked_count(name: str, value: float, least: int = 1, most: int | None = None) -> int:
    """`value` as an int, if it is in range. A whole float will do, since people write 1e5."""
    is_whole = isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0
    if not is_whole or value < least or (most is not None and value > most):
        span = f"of {least} or more" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def _checked_trace(trace: Trace) -> Trace:
    """Check a loaded trace again, since a notebook may have edited it."""
    shape = len(trace.times_s), len(trace.channels), len(trace.rates_mbps)
    if trace.success.shape != shape or not ((trace.success >= 0) & (trace.success <= 1)).all():
        raise InputError(f"a trace's success must hold probabilities, in the shape {shape}")
    if trace.times_s[:1] != (0,) or sorted(set(trace.times_s)) != list(trace.times_s):
        raise InputError("a trace's times_s must be a tuple that rises from 0")
    return trace
