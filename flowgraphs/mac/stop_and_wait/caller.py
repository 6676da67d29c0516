"""The initiator's side of the rendezvous in ../rendezvous.py."""

import math
from collections.abc import Sequence

from flowgraphs.mac.rendezvous import Contact, Timing
from flowgraphs.mac.stop_and_wait.frames import Kind


class Caller:
    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self._contact = Contact(-math.inf, 0, 0)
        self._found: int | None = None
        self._in_doubt = False  # The responder may have obeyed a hop whose answer was lost.
        self._searches = 0

    def next_frame(self, wanted: int, allowed: Sequence[int], now_s: float) -> tuple[Kind, int]:
        """What to send, and on which channel, for a packet to go out on `wanted`."""
        found, self._found = self._found, None
        if found is None and not self._in_doubt and self._is_fresh_on(wanted, now_s):
            return Kind.DATA, wanted
        self._in_doubt = True
        held = self._contact.holds(self._timing, now_s) if found is None else found
        if held is not None and held in allowed:
            return Kind.HOP, held
        self._searches += 1
        return Kind.SEARCH, allowed[self._searches % len(allowed)]

    def acknowledged(self, home: int, target: int, now_s: float) -> None:
        self._contact = Contact(now_s, home, target)
        self._in_doubt = False

    def found(self, channel: int) -> None:
        self._found = channel

    def _is_fresh_on(self, channel: int, now_s: float) -> bool:
        time_s, home, target = self._contact
        patience_s = self._timing.hold_s if home == target else self._timing.revert_s
        return channel == target and now_s - time_s < patience_s / 2
