"""A config with its files read and its sections checked against one another."""

import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from controller.config.addresses import endpoint_is_local
from controller.config.arrangement import check_arrangement, with_costs
from controller.config.decisions import Decisions
from controller.config.plans import plan_from_link, plan_from_trace
from controller.config.schema import Config
from controller.config.validation import validate
from controller.config.yaml_file import read_yaml
from controller.policies import Policy, make_policy
from controller.policies.graph import Graph, Pair, default_graph
from radio_adapters.channels.air import Air
from radio_adapters.channels.air_trace import air_trace
from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.errors import InputError
from radio_adapters.plan import Plan

SCENARIOS = Path(__file__).parents[1] / "scenarios"
RESPONDER_IN_FLIGHT = 4  # Its next packet must be at the radio before the last one's verdict.

Document = Mapping[str, object]


@dataclass(frozen=True)
class Setup:
    config: Config
    plan: Plan
    seed: int
    folder: Path  # where the config's relative paths start
    recorded: Trace | None  # what `radio.trace` names
    edges: Graph | None = None  # what `policy.graph` names

    @property
    def air(self) -> Air:
        return self.config.air or Air()

    @cached_property
    def in_flight(self) -> int:
        radio = self.config.radio
        return RESPONDER_IN_FLIGHT if radio.role == "responder" else radio.in_flight

    def path(self, name: str) -> Path:
        return _resolve(self.folder, name)

    def trace(self) -> Trace:
        """The emulated channel: the recorded one, or the air as this seed draws it."""
        if self.plan.modes and not self.recorded:
            raise InputError("the emulated air has one antenna: for modes, give a radio.trace")
        return self.recorded or air_trace(self.air, self.plan, self.seed)

    def graph(self) -> Graph:
        """Each pair's neighbours, by number: from `policy.graph`, or else the paper's."""
        plan = self.plan
        return self.edges or default_graph(len(plan.channels), plan.rates_mbps, plan.modes)

    def seeded(self, seed: int) -> "Setup":
        return replace(self, seed=seed)

    def changed(self, **sections: Document) -> "Setup":
        """The same, with other values, which must be valid already, in some of its sections."""
        updates = {
            name: getattr(self.config, name).model_copy(update=values)
            for name, values in sections.items()
        }
        return replace(self, config=self.config.model_copy(update=updates))

    def make_policy(self) -> Policy:
        policy, plan = self.config.policy, self.plan
        return make_policy(
            policy.name,
            channels=len(plan.channels),
            rates_mbps=plan.rates_mbps,
            modes=plan.modes,
            overhead_s=plan.overhead_s,
            retune_s=plan.retune_s + plan.announce_s,
            window=policy.window,
            seed=self.seed,
            graph=_by_pair(self.edges, len(plan.rates)) if self.edges else None,
            pair=_decisions(self).pair(policy.pair, "policy.pair") if policy.pair else (0, 0),
        )


def load_setup(path: Path | None, overrides: Document | None = None) -> Setup:
    """The config at `path`, if any, with `overrides` from the command line laid over it."""
    document = _merged(read_yaml(path) if path else {}, overrides or {})
    try:
        return _setup(document, path.absolute().parent if path else Path.cwd())
    except _OtherFileError:
        raise
    except InputError as error:
        to_blame = path and path.parent != SCENARIOS  # With a built-in one, it is an override.
        raise InputError(f"{path}: {error}" if to_blame else error) from None


def load_scenario(name: str, overrides: Document | None = None) -> Setup:
    """A scenario is a config that describes its air: a built-in one by name, or a file."""
    return load_setup(_scenario_path(Path(), name), overrides)


def load_channel(name: str, overrides: Document | None = None) -> Setup:
    """A scenario if `name` is one, else a trace file."""
    if name in scenario_names() or Path(name).suffix.lower() in (".yaml", ".yml"):
        return load_scenario(name, overrides)
    trace = str(_scenario_path(Path(), name))
    return load_setup(None, _merged({"radio": {"trace": trace}}, overrides or {}))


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


def _setup(document: Document, folder: Path) -> Setup:
    config = validate(Config, document)
    if config.radio.scenario:
        scenario_path = _scenario_path(folder, config.radio.scenario)
        with _other_file():
            scenario = read_yaml(scenario_path)
        borrowed: Document = {key: scenario[key] for key in ("link", "air") if key in scenario}
        config = validate(Config, _merged(borrowed, document))
    _check_listeners(config)
    check_arrangement(config)

    recorded = None
    if config.radio.trace:
        if config.air:
            raise InputError("radio.trace and air both describe the channel: keep one")
        with _other_file():
            recorded = read_trace(_resolve(folder, config.radio.trace))
        plan = plan_from_trace(recorded, config.link)
    elif config.link:
        plan = plan_from_link(config.link)
    else:
        raise InputError("link is missing: give its channels and rates, or a radio.trace")
    if config.air:
        config.air.check(plan)
    plan = with_costs(plan, config)

    seed = secrets.randbits(31) if config.seed is None else config.seed
    setup = Setup(config, plan, seed, folder, recorded)
    if config.policy.graph:
        with _other_file():
            edges = _decisions(setup).read_graph(setup.path(config.policy.graph))
        setup = replace(setup, edges=edges)
    setup.make_policy()  # so that its objections are reported with the file's name
    return setup


def _decisions(setup: Setup) -> Decisions:
    return Decisions(setup.plan, setup.recorded.channels if setup.recorded else ())


def _by_pair(graph: Graph, rates: int) -> dict[Pair, list[Pair]]:
    return {divmod(n, rates): [divmod(m, rates) for m in ends] for n, ends in enumerate(graph)}


def _check_listeners(config: Config) -> None:
    metrics, traffic = config.metrics.listen, config.traffic.listen
    local = {
        "radio.commands": endpoint_is_local(config.radio.commands),
        "radio.events": endpoint_is_local(config.radio.events),
        "radio.air_socket": endpoint_is_local(config.radio.air_socket),
        "traffic.listen": traffic is None or traffic.is_loopback,
        "metrics.listen": metrics is None or metrics.is_loopback,
    }
    for key, is_local in local.items():
        if not is_local and not config.allow_remote:
            raise InputError(
                f"{key} is not on loopback, and has no authentication: "
                "use a tunnel, or set allow_remote: true"
            )


def _scenario_path(folder: Path, name: str) -> Path:
    if name in scenario_names():
        return SCENARIOS / f"{name}.yaml"
    path = _resolve(folder, name)
    if not path.suffix and not path.exists():
        raise InputError(f"{name!r} is no file, nor a scenario: {', '.join(scenario_names())}")
    return path


def _resolve(folder: Path, name: str) -> Path:
    if "\0" in name:
        raise InputError(f"{name!r} is not a file's name")
    return Path.home() / name[2:] if name.startswith("~/") else folder / name


def _merged(base: Document, overrides: Document) -> dict[str, object]:
    merged = dict(base)
    for key, value in overrides.items():
        below = merged.get(key)
        both_sections = isinstance(below, dict) and isinstance(value, dict)
        merged[key] = _merged(below, value) if both_sections else value  # type: ignore[arg-type]
    return merged
