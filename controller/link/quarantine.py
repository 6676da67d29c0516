"""Keeps packets off a channel, or a rate, on which the radio gives nothing but faults.

A fault teaches the policy nothing, so it would go on exploring there for ever. Here a *suspect* is
one channel or one rate, and a *verdict* is an ACK or a NACK.

    clear ── a fault ──► suspected ── STRIKES faults ──► excluded ── a trial now and then
      ▲                      │                              │
      └────── a verdict ─────┴──────────────────────────────┘

A strike counts only if its packet was sent after the strike before was known, so one bad moment
is one strike, however many packets were in flight. A failure of the whole radio looks the same at
first. So a trial waits for a verdict on another channel or rate, and if all are excluded, all are
cleared. A trial that ends without a verdict has failed, whatever ended it, and another follows.
"""

from collections.abc import Set
from dataclasses import dataclass

STRIKES = 3
# Each failed trial doubles the wait for the next, in packets and in time, up to these.
MAX_DOUBLINGS = 5
MAX_SPACING_PACKETS = 128  # times the number excluded, so all trials are under 1% of packets


@dataclass
class _Suspect:
    strikes: int = 0
    struck_at: int = 0  # how many packets had been sent at its last strike
    verdict_since: bool = False  # elsewhere, since that strike
    trial_s: float | None = None  # when the trial that is in flight began
    trial_seq: int | None = None  # the packet of the latest trial
    due_packets: int = 0
    due_s: float = 0.0


class Quarantine:
    def __init__(self) -> None:
        self.suspects: dict[int, _Suspect] = {}
        self.excluded: frozenset[int] = frozenset()

    def verdict(self, number: int) -> None:
        self.suspects.pop(number, None)
        if number in self.excluded:
            self.excluded -= {number}
        for suspect in self.suspects.values():
            suspect.verdict_since = True

    def fault(self, number: int, seq: int, sent: int, now_s: float, choices: Set[int]) -> None:
        """Packet `seq` was a fault, when `sent` had been sent. `choices` are all that there are."""
        suspect = self.suspects.setdefault(number, _Suspect())
        if seq < suspect.struck_at:
            return
        suspect.strikes += 1
        suspect.struck_at, suspect.verdict_since = sent, False
        if suspect.trial_s is not None:
            self._postpone(suspect, sent, now_s - suspect.trial_s, now_s)
        elif suspect.strikes >= STRIKES:
            self.excluded |= {number}
        if choices <= self.excluded:
            self.suspects, self.excluded = {}, frozenset()

    def is_trial(self, number: int, seq: int) -> bool:
        """Whether packet `seq` was sent as the trial of this channel or rate."""
        return number in self.suspects and self.suspects[number].trial_seq == seq

    def trial(self, seq: int, now_s: float, choices: Set[int]) -> int | None:
        """The excluded one that this packet should try, if any is due."""
        for number in self.excluded:
            suspect = self.suspects[number]
            due = seq >= suspect.due_packets and now_s >= suspect.due_s
            if due and suspect.verdict_since and suspect.trial_s is None and number in choices:
                suspect.trial_s, suspect.trial_seq = now_s, seq
                return number
        return None

    def _postpone(self, suspect: _Suspect, sent: int, took_s: float, now_s: float) -> None:
        """A fault that is a timeout stalls the link, so the wait grows with the time it took."""
        factor = 1 << min(suspect.strikes - STRIKES, MAX_DOUBLINGS)
        spacing = MAX_SPACING_PACKETS * len(self.excluded) * factor >> MAX_DOUBLINGS
        suspect.trial_s = None
        suspect.due_packets, suspect.due_s = sent + spacing, now_s + factor * took_s
