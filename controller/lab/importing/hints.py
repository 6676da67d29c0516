"""What the user has said about a file: the flags of `linkpilot import`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from radio_adapters.support.errors import InputError


@dataclass(frozen=True)
class Hints:
    step_s: float | None = None
    columns: Sequence[str] = ()  # each HEADING=MEANING, where a heading may be a column's number
    cells: str | None = None  # the meaning of the cells in a wide table
    rates: str | None = None  # a preset, a config, or MCS=RATE,MCS=RATE
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    blanks: Literal["above", "skip"] | None = None
    sheet: str | None = None

    def stated_meanings(self) -> dict[str, str]:
        """What `--column` says, by the `heading_key` of each heading or column's number."""
        pairs = [flag.rpartition("=") for flag in self.columns]
        if not all(heading.strip() and meaning.strip() for heading, _, meaning in pairs):
            raise InputError("--column takes HEADING=MEANING, such as --column 'ts=time (ms)'")
        return {heading_key(heading): meaning for heading, _, meaning in pairs}


def heading_key(heading: str) -> str:
    return " ".join(heading.casefold().split())
