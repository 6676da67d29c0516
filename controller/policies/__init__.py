"""Policies choose the channel and rate of each packet, from ACKs, NACKs and link time alone."""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

from controller.policies.base import Policy
from controller.policies.baselines.minstrel import Minstrel
from controller.policies.baselines.static import Static
from controller.policies.baselines.thompson import Thompson
from controller.policies.graph import Pair
from controller.policies.options import (
    Options,
    checked_channels,
    checked_graph,
    checked_pair,
    checked_rates,
    checked_seconds,
    checked_seed,
)
from controller.policies.ours.auto import make_crs_t, make_kl_ucb, make_kl_ucb_u
from controller.policies.ours.tracker.policy import Tracker
from controller.policies.user.user_class import FORMS, UserClass, find_class
from controller.policies.user.user_policy import UserPolicy
from controller.policies.window import AUTO, Duration, WindowLength, parse_window
from radio_adapters.plan import effective_mbps
from radio_adapters.support.errors import InputError

__all__ = [
    "POLICIES",
    "WINDOWED",
    "Duration",
    "Policy",
    "WindowLength",
    "make_policy",
    "parse_window",
]

POLICIES: dict[str, Callable[[Options], Policy]] = {
    "kl-ucb-u": make_kl_ucb_u,
    "tracker": Tracker,
    "kl-ucb": make_kl_ucb,
    "crs-t": make_crs_t,
    "thompson": Thompson,
    "minstrel": Minstrel,
    "static": Static,
}
WINDOWED = ("kl-ucb-u", "kl-ucb", "crs-t")  # the policies whose choices depend on `window`


def make_policy(
    name: str | type | UserClass = "kl-ucb-u",
    *,
    channels: int,
    rates_mbps: Iterable[float],
    modes: Iterable[str] | None = None,
    overhead_s: float = 0.0,
    retune_s: float = 0.0,
    window: int | str | Duration | None = AUTO,
    seed: int | None = None,
    graph: Mapping[Pair, Iterable[Pair]] | None = None,
    pair: Pair = (0, 0),
) -> Policy:
    """Build a policy. It ignores the options that it has no use for.

    `name` is one of ours, or a user's: "FILE.py:CLASS", "MODULE:CLASS" or the class itself.
    `modes` gives each rate's MIMO mode. Every packet costs `overhead_s` beside its bits, and a
    hop costs `retune_s`. `window` is "auto", a packet count, a duration such as "2 s", or
    None to keep all. `graph` replaces the paper's, and `pair` is the one that `static` holds.

    >>> policy = make_policy(channels=5, rates_mbps=[6, 13, 19.5, 26], window="2 s", seed=1)
    >>> channel, rate = policy.select(0.0)
    >>> policy.update(channel, rate, True, 0.002)
    """
    user_class = find_class(name, Path())
    if not user_class and (not isinstance(name, str) or name not in POLICIES):
        close = get_close_matches(str(name).lower(), POLICIES, n=1)
        choices = f"choose from {', '.join(POLICIES)}, or give your own class as {FORMS}"
        hint = f"did you mean {close[0]!r}?" if close else choices
        raise InputError(f"unknown policy {name!r}: {hint}")
    channels = checked_channels(channels)
    rates, labels = checked_rates(rates_mbps, modes)
    overhead_s = checked_seconds("overhead_s", overhead_s)
    options = Options(
        channels=channels,
        rates_mbps=tuple(effective_mbps(rate, overhead_s) for rate in rates),
        retune_s=checked_seconds("retune_s", retune_s),
        modes=labels,
        window=parse_window(window),
        seed=checked_seed(seed),
        edges=None if graph is None else checked_graph(graph, channels, len(rates)),
        pair=checked_pair("pair", pair, channels, len(rates)),
    )
    if user_class:
        return UserPolicy(user_class, options, overhead_s)
    return POLICIES[str(name)](options)
