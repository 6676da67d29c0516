"""Cycles of two turns, which is how the initiator says who transmits where, and when."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

FORWARD, REVERSE = 0, 1  # the initiator's direction and the responder's
GRAIN = 16  # Gaps and turns last a multiple of this many samples, which is shorter to announce.


class Cycle(NamedTuple):
    """Both stations retune at `start`, and the turns follow the `gap`.

    The last cycle of a schedule is *open*: it has channels, but no lengths yet. The control frame
    that begins it will give them, and they can then fit the packets that are waiting.
    """

    start: int
    gap: int
    channels: tuple[int, int]  # by direction
    lengths: tuple[int, int] = (0, 0)

    @property
    def is_open(self) -> bool:
        return not self.lengths[FORWARD]

    @property
    def end(self) -> int:
        return self.start + self.gap + sum(self.lengths)

    def turn(self, direction: int) -> tuple[int, int]:
        start = self.start + self.gap + direction * self.lengths[FORWARD]
        return start, start + self.lengths[direction]


class Schedule:
    """The cycles that one station knows of, and how far it has come through them."""

    def __init__(self, direction: int) -> None:
        self.direction = direction
        self.cycles: list[Cycle] = []
        self.done = 0  # This station's turns up to here have been taken, or let go.
        self.awaited: int | None = None  # the start of a turn that was not due at the last step
        self._muted_until = 0

    def at(self, time: int) -> Cycle | None:
        """The last cycle that has begun."""
        return next((cycle for cycle in reversed(self.cycles) if cycle.start <= time), None)

    def next_to_take(self) -> Cycle | None:
        """The first cycle in which most of this station's turn is still to be done.

        Only the initiator can begin an open one.
        """
        for cycle in self.cycles:
            if cycle.is_open:
                return cycle if self.direction == FORWARD else None
            if sum(cycle.turn(self.direction)) > 2 * self.done:
                return cycle
        return None

    def new_silences(self, until: int, guard: int) -> Iterator[tuple[int, int]]:
        """When the other station cannot be sending: gaps and this one's turns, each given once."""
        for cycle in self.cycles:
            for start, end in (cycle.start, cycle.start + cycle.gap), cycle.turn(self.direction):
                if start > until:
                    return
                if self._muted_until < start < end - guard:
                    self._muted_until = end - guard
                    yield start, end - guard


def runs(cycles: Sequence[Cycle]) -> list[tuple[int, Cycle]]:
    """Equal cycles in a row are announced as one *run*: their count, and the first of them."""
    groups = (list(run) for _, run in groupby(cycles, key=lambda cycle: cycle[1:]))
    return [(len(run), run[0]) for run in groups]


def shifted(cycles: Sequence[Cycle], samples: int) -> list[Cycle]:
    return [cycle._replace(start=cycle.start + samples) for cycle in cycles]


def grains(samples: int) -> int:
    return -(-samples // GRAIN)


def rounded(samples: int) -> int:
    return GRAIN * grains(samples)
