"""The channel for a station's control frames, and for its turns unless it asks for another.

Home is where the policy's leader is, so that a lasting move costs one hop. A move to a dead channel
parts the stations until they have fallen back. That is a fair bet, unless the latest frame there
was lost: such a channel is only visited, until a frame arrives on it.

A daemon may not say where its leader is, and a policy may dwell elsewhere. Home then follows most
of the recent packets, but only to a channel on which a frame has lately arrived.
"""

from collections import deque

RECENT_PACKETS = 8  # whose channels show where the policy has settled


class Home:
    def __init__(self, memory: int) -> None:
        self.channel = 0
        self._memory = memory  # for which a packet's channel, or its arrival, says anything
        self._chosen: deque[tuple[int, int]] = deque(maxlen=RECENT_PACKETS)  # channel and time
        self._arrived_at: dict[int, int] = {}  # by channel, if its latest frame arrived
        self._lost_on: set[int] = set()  # the channels whose latest frame did not

    def choose(self, channel: int, leads: bool, is_short: bool, now: int) -> None:
        """The policy has put a packet on this channel. A short one is seldom exploring."""
        self._chosen.extend([(channel, now)] * (RECENT_PACKETS if leads or is_short else 1))
        if leads and channel not in self._lost_on:
            self.channel = channel
        self._consider(channel, now)

    def learn(self, arrived_on: dict[int, bool], now: int) -> None:
        """A block ACK has told whether the latest frame on each of these channels arrived."""
        for channel, arrived in arrived_on.items():
            if arrived:
                self._lost_on.discard(channel)
                self._arrived_at[channel] = now
                self._consider(channel, now)
            else:
                self._lost_on.add(channel)
                self._arrived_at.pop(channel, None)

    def start_at(self, channel: int) -> None:
        """The stations have met here. What worked before they lost each other is in doubt."""
        self.channel = channel
        self._arrived_at.clear()
        self._lost_on.discard(channel)

    def flee_to(self, channel: int) -> None:
        """They have fallen back to here, so the home that they left counts as lost."""
        self._lost_on.add(self.channel)
        self.start_at(channel)

    def _consider(self, channel: int, now: int) -> None:
        since = now - self._memory
        if channel != self.channel and self._arrived_at.get(channel, since) > since:
            recent = [each for each, time in self._chosen if time > since]
            if 2 * recent.count(channel) > max(len(recent), 2):  # most of them, and not just one
                self.channel = channel
