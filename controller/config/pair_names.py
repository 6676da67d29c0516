"""Pairs as configs, flags and graph files name them: [channel, rate] or [channel, mode, rate]."""

import math
import reprlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pydantic import Field

from controller.config.validation import Section, validate
from controller.config.values import PairName
from controller.config.yaml_file import read_yaml
from controller.policies.graph import Graph, Pair, user_graph
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_frequency, parse_rate

RATE_TOLERANCE = 1e-5  # messages give rates to six digits, and people copy them from there
MAX_CHOICES = 12  # that an error lists


class _Edges(Section):
    start: PairName = Field(alias="from")
    to: tuple[PairName, ...]


class _GraphFile(Section):
    edges: tuple[_Edges, ...]


class PairNames:
    """Finds a plan's pairs by name. A channel may also be named by its label in the trace."""

    def __init__(self, plan: Plan, trace_labels: Sequence[str]) -> None:
        self._plan = plan
        self._channels: dict[str | float, int] = {}  # by label and by frequency
        for labels in (trace_labels, [channel.label for channel in plan.channels]):
            for number, label in enumerate(labels):
                self._channels[label] = number
                with suppress(InputError):
                    self._channels[parse_frequency(label)] = number

    def pair(self, name: PairName, key: str) -> Pair:
        """`key` says, in an error, where the name was written."""
        channel, *mode, rate = name
        try:
            return self._channel(channel), self._rate(mode[0] if mode else None, rate)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None

    def name(self, pair: Pair) -> str:
        channel, rate = self._plan.channels[pair[0]], self._plan.rates[pair[1]]
        return f"[{', '.join(filter(None, (channel.label, rate.mode, f'{rate.mbps:g} Mbps')))}]"

    def read_graph(self, path: Path) -> Graph:
        document, plan = read_yaml(path), self._plan
        try:
            edges = [
                (self.pair(entry.start, f"edges[{n}].from"), self.pair(end, f"edges[{n}].to"))
                for n, entry in enumerate(validate(_GraphFile, document).edges, start=1)
                for end in entry.to
            ]
            return user_graph(edges, len(plan.channels), len(plan.rates), self.name)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def _channel(self, text: str) -> int:
        with suppress(InputError, KeyError):
            return self._channels[text if text in self._channels else parse_frequency(text)]
        raise _unknown("channel", text, [channel.label for channel in self._plan.channels])

    def _rate(self, mode: str | None, text: str) -> int:
        modes = self._plan.modes
        if (mode is None) != (modes is None):
            form = "modes: write [channel, mode, rate]" if modes else "no modes: leave it out"
            raise InputError(f"the link has {form}")
        if mode is not None and modes and mode not in modes:
            raise _unknown("mode", mode, list(dict.fromkeys(modes)))
        mbps = math.nan
        with suppress(InputError):
            mbps = parse_rate(text)
        rates = {k: rate for k, rate in enumerate(self._plan.rates) if rate.mode == mode}
        for number, rate in rates.items():
            if rate.mcs == text.lower() or math.isclose(rate.mbps, mbps, rel_tol=RATE_TOLERANCE):
                return number
        raise _unknown("rate", text, [f"{rate.mcs} ({rate.mbps:g})" for rate in rates.values()])


def split_pair(name: str | Sequence[object]) -> PairName:
    """Read `--pair`, such as "530 MHz,qpsk-1/2" with or without brackets, or a list of parts."""
    parts = name.strip(" []").split(",") if isinstance(name, str) else name
    if not isinstance(parts, Sequence) or len(parts) not in (2, 3):
        raise InputError(
            f"--pair: {reprlib.repr(name)} is not CHANNEL,RATE or CHANNEL,MODE,RATE, "
            "such as '530 MHz,qpsk-1/2'"
        )
    return tuple(str(part).strip() for part in parts)


def _unknown(kind: str, text: str, choices: Sequence[str]) -> InputError:
    listed = ", ".join(choices[:MAX_CHOICES]) + (", …" if len(choices) > MAX_CHOICES else "")
    return InputError(f"the link has no {kind} {reprlib.repr(text)}: choose from {listed}")
