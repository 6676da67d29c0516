"""Where the device is tuned, and when its transmitter is free."""

from collections.abc import Sequence

from flowgraphs.mac.interface import Burst, Clock, Tune, Turn
from flowgraphs.mac.streaming.host import Host


class Tuning:
    """A device that mixes holds every channel in its band, and is never asked to tune."""

    def __init__(self, host: Host, retunes: bool, settle: int) -> None:
        self.retunes = retunes
        self.tuned = Tune(0, 0)
        self.settled = 0  # when the transmitter is ready, after its last hop
        self._host, self._settle = host, settle
        self._on_air_until = 0

    def reaches(self, channel: int) -> bool:
        """Whether the transmitter can use this channel without a hop."""
        return not self.retunes or self.tuned.tx == channel

    def tune(self, tune: Tune, clock: Clock) -> bool:
        """True if the device hops. The transmitter stays until its last turn has left."""
        if clock.heard < self._on_air_until:
            tune = tune._replace(tx=self.tuned.tx)
        if hops := self.retunes and tune != self.tuned:
            if tune.tx != self.tuned.tx:
                self.settled = clock.earliest + self._settle
            self.tuned = tune
            self._host.act(tune)
        return hops

    def transmit(self, start: int, bursts: Sequence[Burst], end: int) -> None:
        self._on_air_until = end
        self._host.act(Turn(start, bursts))
