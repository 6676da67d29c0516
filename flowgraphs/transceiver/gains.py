"""Runs the two gain loops, and sets what they want at a time when it can spoil no packet.

A device takes a new gain some time within half a lead. So a linked station asks its MAC for a
*pause*, a lead's silence at the end of its own turn, and makes the change as that begins.
"""

from flowgraphs.frontends.base import FrontEnd, Side
from flowgraphs.mac.interface import Clock, Mac, Pause
from flowgraphs.transceiver.demodulator import Demodulated
from flowgraphs.transceiver.meter import Meter
from flowgraphs.transceiver.power_control import PowerControl
from flowgraphs.transceiver.receive_gain import OVERLOAD_DBFS, ReceiveGain
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import CONTROL_MCS


class Gains:
    def __init__(self, spec: RadioSpec, frontend: FrontEnd, mac: Mac) -> None:
        device = spec.device
        self.meter = Meter(spec.factor)
        self.gains_db: dict[Side, float | None] = {"tx": device.tx_gain, "rx": device.fixed_rx_gain}
        self.level_dbfs: float | None = None
        self.pause: Pause | None = None  # that the MAC has left, and that has yet to begin
        self._frontend, self._mac, self._rate_hz = frontend, mac, spec.plan.bandwidth_hz
        self._longest_pause = spec.turn_timing.keepalive
        self._attempt: int | None = None
        self._receive = self._power = None
        if device.rx_gain == "auto":
            self._receive = ReceiveGain(*frontend.gain_range_db("rx"))
        if device.power_control and device.tx_gain is not None:
            self._power = PowerControl(spec.plan, frontend.gain_range_db("tx")[0], device.tx_gain)

    def is_usual(self, time: int) -> bool:
        """Whether levels at this time can tell why a link is down. A search's extremes mislead."""
        is_extreme = self._receive and self.gains_db["rx"] != self._receive.middle_db
        return not is_extreme and time >= self.meter.steady_from

    def hear(self, demodulated: Demodulated) -> None:
        """Take a frame that the MAC has accepted as the other station's."""
        frame, gain_db = demodulated.frame, self.gains_db["rx"]
        if demodulated.reception.mcs.name != CONTROL_MCS:
            return
        self._mac.quiet_snr_db = None
        if not (levels := self.meter.measure(frame, demodulated.cycles)):
            return
        self.level_dbfs = levels.level_dbfs
        if self._receive and gain_db is not None:
            self._receive.hear(frame.channel, levels.level_dbfs, gain_db)
            if self._receive.gain_for(levels.level_dbfs, gain_db) != gain_db:
                if levels.level_dbfs > OVERLOAD_DBFS:
                    self._frontend.faults.deaf_until = frame.end
                return  # The other station should not make up for a wrong gain here.
        self._mac.quiet_snr_db = levels.quiet_snr_db

    def hear_report(self, quiet_snr_db: float, clock: Clock) -> None:
        if self._power and (gain_db := self.gains_db["tx"]) is not None:
            self._power.hear(quiet_snr_db, gain_db, clock.heard / self._rate_hz)

    def step(self, clock: Clock) -> None:
        mac, now = self._mac, clock.heard + clock.backlog
        if self._receive and mac.search_attempt not in (None, self._attempt):
            self._receive.search(mac.search_attempt or 0)
        if mac.search_attempt is not None or mac.is_linked:
            self._attempt = mac.search_attempt
        steady = now + (clock.due - now) // 2
        if not mac.is_linked:  # No packets are sent, so any time will do.
            if self._power:
                self._power.climb(now / self._rate_hz)
            self.pause, mac.pause = None, 0
            self._set(steady)
        elif not self.pause:
            length = min(clock.due - now, self._longest_pause)
            mac.pause = (mac.pause or length) if self._changes() else 0
        elif now >= self.pause.start:
            if steady > self.pause.end:
                self._excuse_losses(now, steady)
            self.pause = None
            self._set(steady)

    def _changes(self) -> dict[Side, float]:
        loops: dict[Side, ReceiveGain | PowerControl | None]
        loops = {"rx": self._receive, "tx": self._power}
        return {
            side: loop.wanted_db
            for side, loop in loops.items()
            if loop and loop.wanted_db != self.gains_db[side]
        }

    def _set(self, steady: int) -> None:
        for side, gain_db in self._changes().items():
            self._frontend.set_gain(side, gain_db)
            self.gains_db[side] = gain_db
            if side == "rx":
                self.meter.restart(steady)

    def _excuse_losses(self, start: int, end: int) -> None:
        """The host came late to the pause, so the change may fall within a turn."""
        faults, changes = self._frontend.faults, self._changes()
        if "rx" in changes:
            faults.deaf_until = end
        if "tx" in changes:
            faults.add(start, end, "the transmitter's gain was changing")
