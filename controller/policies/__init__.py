"""Policies choose the channel and rate of each packet, from ACKs, NACKs and link time alone."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches

from controller.policies.base import Policy
from controller.policies.kl_ucb_u import KlUcbU
from controller.policies.window import Duration, parse_window
from radio_adapters.errors import InputError

__all__ = ["POLICIES", "Duration", "Policy", "make_policy", "parse_window"]

POLICIES: dict[str, Callable[..., Policy]] = {
    "kl-ucb-u": KlUcbU,
}


def make_policy(
    name: str = "kl-ucb-u",
    *,
    channels: int,
    rates_mbps: Iterable[float],
    window: int | str | Duration | None = 1200,
    seed: int | None = None,
) -> Policy:
    """Build a policy. `window` is a packet count, a duration such as "2 s", or None to keep all.

    >>> policy = make_policy(channels=5, rates_mbps=[6, 13, 19.5, 26], window="2 s", seed=1)
    >>> channel, rate = policy.select(0.0)
    >>> policy.update(channel, rate, True, 0.002)
    """
    if not isinstance(name, str) or name not in POLICIES:
        close = get_close_matches(str(name).lower(), POLICIES, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(POLICIES)}"
        raise InputError(f"unknown policy {name!r}: {hint}")
    return POLICIES[name](channels, rates_mbps, window=parse_window(window), seed=seed)
