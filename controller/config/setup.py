"""A loaded config, and what follows from it: the plan, the emulated channel and the policy."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from controller.config import costs
from controller.config.pair_names import PairNames
from controller.config.schema import Config
from controller.policies import Policy, make_policy
from controller.policies.graph import Graph, Pair, default_graph
from controller.policies.user.user_class import UserClass, find_class
from radio_adapters.channels.air import Air
from radio_adapters.channels.air_trace import air_trace
from radio_adapters.channels.trace import Trace
from radio_adapters.macs import MacTraits
from radio_adapters.plan import Plan
from radio_adapters.support.documents import Document
from radio_adapters.support.errors import InputError

RESPONDER_IN_FLIGHT = 4  # Its next packet must be at the radio before the last one's outcome.


@dataclass(frozen=True)
class Setup:
    config: Config
    plan: Plan
    seed: int
    folder: Path  # where the config's relative paths start
    recorded: Trace | None  # what `radio.trace` names
    edges: Graph | None = None  # what `policy.graph` names
    user_class: UserClass | None = None  # what `policy.name` names, unless it is one of ours

    @property
    def air(self) -> Air:
        return self.config.air or Air()

    @property
    def traits(self) -> MacTraits:
        return self.config.radio.traits

    @cached_property
    def in_flight(self) -> int:
        """How many packets may await an outcome, if the radio does not say."""
        least = RESPONDER_IN_FLIGHT if self.traits.is_polled else 1
        return max(self.config.radio.in_flight, least)

    @cached_property
    def timeout_s(self) -> float:
        """How long the radio may stay silent, or silent about a packet."""
        return costs.timeout_s(self.plan, self.config)

    def rate_names(self) -> list[str]:
        """Each rate's MCS; or its Mbit/s if only a trace gives it, since that MCS is made up."""
        if not self.recorded or (self.config.link and self.config.link.rates):
            return [rate.label for rate in self.plan.rates]
        rates = zip(self.plan.rates, self.recorded.rates_mbps, strict=True)
        return [f"{rate.mode or ''} {mbps:g} Mbit/s".lstrip() for rate, mbps in rates]

    def path(self, name: str) -> Path:
        return resolve(self.folder, name)

    def trace(self) -> Trace:
        """The emulated channel: the recorded one, or the air as this seed draws it."""
        if self.plan.modes and not self.recorded:
            raise InputError("the emulated air has one antenna: for modes, give a radio.trace")
        return self.recorded or air_trace(self.air, self.plan, self.seed)

    def graph(self) -> Graph:
        """Each pair's neighbours, by number: from `policy.graph`, or else the paper's."""
        plan = self.plan
        return self.edges or default_graph(len(plan.channels), plan.rates_mbps, plan.modes)

    def pair_names(self) -> PairNames:
        return PairNames(self.plan, self.recorded.channels if self.recorded else ())

    def seeded(self, seed: int) -> "Setup":
        return replace(self, seed=seed)

    def changed(self, **sections: Document) -> "Setup":
        """A copy with other values in some sections of its config. They are not validated."""
        updates = {
            name: getattr(self.config, name).model_copy(update=values)
            for name, values in sections.items()
        }
        return replace(self, config=self.config.model_copy(update=updates))

    def with_policy(self, policy: str | type, folder: Path) -> "Setup":
        """A copy with one of our policies or a user's, whose file is relative to `folder`."""
        user_class = find_class(policy, folder)
        named = self.changed(policy={"name": user_class.name if user_class else policy})
        return replace(named, user_class=user_class)

    def make_policy(self) -> Policy:
        policy, plan = self.config.policy, self.plan
        return make_policy(
            self.user_class or policy.name,
            channels=len(plan.channels),
            rates_mbps=plan.rates_mbps,
            modes=plan.modes,
            overhead_s=plan.overhead_s,
            retune_s=plan.hop_s,
            window=policy.window,
            seed=self.seed,
            graph=_by_pair(self.edges, len(plan.rates)) if self.edges else None,
            pair=self.static_pair(),
        )

    def static_pair(self) -> Pair:
        pair = self.config.policy.pair
        return self.pair_names().pair(pair, "policy.pair") if pair else (0, 0)


def resolve(folder: Path, name: str) -> Path:
    if "\0" in name:
        raise InputError(f"{name!r} is not a file's name")
    return Path.home() / name[2:] if name.startswith("~/") else folder / name


def _by_pair(graph: Graph, rates: int) -> dict[Pair, list[Pair]]:
    return {divmod(n, rates): [divmod(m, rates) for m in ends] for n, ends in enumerate(graph)}
