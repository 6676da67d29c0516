"""The channel for a station's control frames, and for its turns unless it asks for another.

It follows the policy, but only to a channel on which the other station has lately heard something.
A move to a dead one would lose that station.
"""

from collections import deque

RECENT_PACKETS = 8  # whose channels show where the policy has settled


class Home:
    def __init__(self, proof_lasts: int) -> None:
        self.channel = 0
        self._proof_lasts = proof_lasts
        self._chosen: deque[tuple[int, int]] = deque(maxlen=RECENT_PACKETS)  # channel and time
        self._proven_until: dict[int, int] = {}

    def choose(self, channel: int, is_short: bool, now: int) -> None:
        """The policy has put a packet on this channel.

        A full packet may be exploring. A short one goes to the policy's leader unless it has been
        lost twice there, so it settles the matter alone.
        """
        self._chosen.extend([(channel, now)] * (RECENT_PACKETS if is_short else 1))
        self._consider(channel, now)

    def learn(self, arrived_on: dict[int, bool], now: int) -> None:
        """A block ACK has told whether the latest frame on each of these channels arrived."""
        for channel, arrived in arrived_on.items():
            self._proven_until[channel] = now + self._proof_lasts if arrived else 0
            self._consider(channel, now)

    def start_at(self, channel: int) -> None:
        """The stations have met here. What was known before they lost each other is in doubt."""
        self.channel = channel
        self._proven_until.clear()

    def _consider(self, channel: int, now: int) -> None:
        if channel != self.channel and now < self._proven_until.get(channel, 0):
            recent = [each for each, time in self._chosen if time > now - self._proof_lasts]
            if 2 * recent.count(channel) > max(len(recent), 2):  # most of them, and not just one
                self.channel = channel
