"""What past bursts of interference say about the next run of NACKs.

Lengths are in airtimes of the pair that the burst hit. To *divert* is to use another channel until
the burst is over.
"""

from collections import defaultdict
from collections.abc import Mapping

MIN_TIMEOUT = 16.0
MAX_TIMEOUT = 2000.0
TIMEOUT_PER_LENGTH = 8  # so that few bursts of random length outlast it
MEAN_BURSTS = 8  # the timeout, and how often a channel shares a burst, are means over so many

SHORT_LENGTH = 8  # Such a burst is over before another channel is found.
SCORE_BURSTS = 16  # the score is a mean over so many
DIVERT_SCORE = 0.25
QUIET_SCORE = 0.5 / SCORE_BURSTS  # half of what one burst gives
FALSE_ALARM_DECAY = 63 / 64  # of the score

OFTEN_SHARED = 0.6  # a channel that is blocked in this share of bursts is not tried in them,
RETRY_SHARED_BURSTS = 16  # except in one of so many
MAX_UNCHECKED_NACKS = 512


class BurstHistory:
    def __init__(self) -> None:
        self.timeout = MIN_TIMEOUT  # a channel that stays blocked for longer has changed
        self.unchecked_nacks = 0  # so many go straight to the policy
        self._backoff_nacks = 0
        self._score = 0.0  # the share of bursts in which diverting paid, or would have
        self._shared: defaultdict[int, float] = defaultdict(float)  # by channel
        self._bursts = 0

    @property
    def diverting_pays(self) -> bool:
        return self._score >= DIVERT_SCORE

    def also_blocked(self) -> list[int]:
        """The channels that the present burst is likely to cover too."""
        if self._bursts % RETRY_SHARED_BURSTS == 0:
            return []
        return [channel for channel, share in self._shared.items() if share > OFTEN_SHARED]

    def is_burst(self, length: float, beyond_chance: bool) -> bool:
        """On quiet air, a short run of NACKs is another link's probe, and a likely one is luck."""
        return self.diverting_pays or (beyond_chance and length > SHORT_LENGTH)

    def ended(self, length: float, beyond_chance: bool, blocked: Mapping[int, bool]) -> None:
        """A burst has ended. `blocked` tells of each other channel that was tried during it."""
        self._bursts += 1
        self._backoff_nacks = 0
        timeout = min(max(TIMEOUT_PER_LENGTH * length, MIN_TIMEOUT), MAX_TIMEOUT)
        self.timeout += (timeout - self.timeout) / MEAN_BURSTS
        for channel, was_blocked in blocked.items():
            self._shared[channel] += (was_blocked - self._shared[channel]) / MEAN_BURSTS
        paid = not all(blocked.values()) if blocked else length > SHORT_LENGTH
        # Or a lossy channel's own runs of NACKs would keep the link diverting for ever.
        self._score += ((paid and beyond_chance) - self._score) / SCORE_BURSTS

    def timed_out(self) -> None:
        """A channel has stayed blocked. If bursts are that long, a longer timeout will show it."""
        self.timeout = min(2 * self.timeout, MAX_TIMEOUT)
        self._score /= 2

    def false_alarm(self) -> None:
        """A check has found no burst. Unless there have been some lately, checks back off."""
        self._score *= FALSE_ALARM_DECAY
        if self._score < QUIET_SCORE:
            self.unchecked_nacks = self._backoff_nacks
            self._backoff_nacks = min(4 * self._backoff_nacks + 3, MAX_UNCHECKED_NACKS)
