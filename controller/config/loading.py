"""Reads a config and the files that it names, and checks its sections against one another."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from controller.config.conflicts import check_conflicts, check_listeners
from controller.config.costs import with_costs
from controller.config.plans import plan_from_link, plan_from_trace
from controller.config.schema import Config
from controller.config.setup import Setup, resolve
from controller.config.validation import validate
from controller.config.yaml_file import read_yaml
from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.support.documents import Document, merged
from radio_adapters.support.errors import InputError

SCENARIOS = Path(__file__).parents[1] / "scenarios"


def load_setup(
    path: Path | None, overrides: Document | None = None, recorded: Trace | None = None
) -> Setup:
    """The config at `path`, if any, with `overrides` from the command line laid over it.

    `recorded` stands in for the file that `radio.trace` would name.
    """
    document = merged(read_yaml(path) if path else {}, overrides or {})
    try:
        return _setup(document, path.absolute().parent if path else Path.cwd(), recorded)
    except _OtherFileError:
        raise
    except InputError as error:
        # A built-in scenario is valid, so there the mistake is in an override.
        to_blame = path and path.parent != SCENARIOS
        raise InputError(f"{path}: {error}" if to_blame else error) from None


def load_scenario(name: str, overrides: Document | None = None) -> Setup:
    """A scenario is a config that describes its air: a built-in one by name, or a file."""
    return load_setup(_scenario_path(Path(), name), overrides)


def load_channel(name: str, overrides: Document | None = None) -> Setup:
    """The setup of a scenario if `name` is one, and otherwise of a trace file."""
    if name in scenario_names() or Path(name).suffix.lower() in (".yaml", ".yml"):
        return load_scenario(name, overrides)
    trace = str(_scenario_path(Path(), name))
    return load_setup(None, merged({"radio": {"trace": trace}}, overrides or {}))


def scenario_names() -> list[str]:
    return sorted(path.stem for path in SCENARIOS.glob("*.yaml"))


class _OtherFileError(InputError):
    """The mistake is not the config's, and its message names the right file already."""


@contextmanager
def _other_file() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _OtherFileError(error) from None


def _setup(document: Document, folder: Path, recorded: Trace | None) -> Setup:
    config = validate(Config, document)
    if config.radio.scenario:
        scenario_path = _scenario_path(folder, config.radio.scenario)
        with _other_file():
            scenario = read_yaml(scenario_path)
        borrowed: Document = {key: scenario[key] for key in ("link", "air") if key in scenario}
        own = {key: value for key, value in document.items() if value is not None}
        try:
            config = validate(Config, merged(borrowed, own))
        except InputError as error:
            raise InputError(f"with the link and air of {config.radio.scenario}: {error}") from None
    check_listeners(config)
    check_conflicts(config)

    if config.radio.trace:
        if config.air:
            raise InputError("radio.trace and air both describe the channel: keep one")
        with _other_file():
            recorded = read_trace(resolve(folder, config.radio.trace))
    if recorded:
        plan = plan_from_trace(recorded, config.link, _keeps_nominal_frequencies(config))
    elif config.link:
        plan = plan_from_link(config.link, config.radio.traits.keeps_schedule)
    else:
        raise InputError("link is missing: give its channels and rates, or a radio.trace")
    if config.air:
        config.air.check(plan)
    plan = with_costs(plan, config)

    seed = secrets.randbits(31) if config.seed is None else config.seed
    setup = Setup(config, plan, seed, folder, recorded).with_policy(config.policy.name, folder)
    if config.policy.graph:
        with _other_file():
            edges = setup.pair_names().read_graph(setup.path(config.policy.graph))
        setup = replace(setup, edges=edges)
    setup.make_policy()  # so that its errors are reported with the file's name
    return setup


def _keeps_nominal_frequencies(config: Config) -> bool:
    """Older daemons and radios name a trace's channels to each other by nominal frequencies.

    So that they still meet this one, a link over sockets keeps those unless it has grants to obey.
    """
    return config.radio.adapter != "loopback" and config.spectrum.kind == "static"


def _scenario_path(folder: Path, name: str) -> Path:
    if name in scenario_names():
        return SCENARIOS / f"{name}.yaml"
    path = resolve(folder, name)
    if not path.suffix and not path.exists():
        raise InputError(f"{name!r} is no file, nor a scenario: {', '.join(scenario_names())}")
    return path
