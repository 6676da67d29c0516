"""A device that times its bursts, by the tags and the reports that gr-uhd has."""

import pmt

from flowgraphs.blocks.usrp_reports import UsrpReports
from flowgraphs.frontends.base import ModulatedTurn
from flowgraphs.frontends.device import Controls, DeviceFrontEnd, Stream
from flowgraphs.frontends.lead import LEAST_LEAD_S
from radio_adapters.spec import RadioSpec

LENGTH_TAG, TIME_TAG = map(pmt.intern, ("packet_len", "tx_time"))
REPORT_DELAY_S = 0.11  # After 100 ms of quiet, gr-uhd's thread for reports sleeps for as long.


class TimedFrontEnd(DeviceFrontEnd):
    """`reports` is the block that takes the sink's `async_msgs`."""

    max_backlog = 8

    def __init__(self, spec: RadioSpec, tx: Stream, rx: Stream, tuner: Controls) -> None:
        super().__init__(spec, tx, rx, tuner)
        self.reports = UsrpReports(self._on_report)
        self._tx_ahead_s = 0.0  # of the receiver's clock, where they are two devices
        self._reported_at = 0

    def _send(self, modulated: ModulatedTurn) -> None:
        self._allow_for_slow_report(now := self.now())
        samples = self._to_device.convert(modulated.samples)
        first = round(modulated.start * self._per_sample)
        whole, fraction = self._clock.device_time(first, self._tx_ahead_s)
        tx_time = pmt.make_tuple(pmt.from_uint64(max(whole, 0)), pmt.from_double(fraction))
        self._bursts.push(samples, [(TIME_TAG, tx_time), (LENGTH_TAG, pmt.from_long(len(samples)))])
        self.lead.handed_over(modulated.start, now)

    def _allow_for_slow_report(self, now: int) -> None:
        """Hold NACKs back while gr-uhd may be asleep on the news that this burst was late.

        Any report ends the wait. With a driver that never reports, it therefore happens only once.
        """
        delay = self._samples(REPORT_DELAY_S)
        is_quiet = not self._reported_at or now - self._reported_at > delay * 3 // 4
        if is_quiet and not self.faults.known_from:
            self.faults.known_from = now + delay

    def _least_lead_s(self, buffer_s: float, hop_s: float) -> float:
        return max(LEAST_LEAD_S, 3 * buffer_s)

    def _on_report(self, reason: str | None, time: tuple[int, float] | None) -> None:
        now = self._reported_at = self.now()
        if reason and time:
            end = round(self._clock.sample_at(time) / self._per_sample)
            end -= self._samples(self._tx_ahead_s)
            self.faults.add(end - self.lead.at(now), end, reason)
        elif reason:
            self.faults.add(now - self._samples(REPORT_DELAY_S), now, reason)
        if reason:
            self.was_late(now)
        self.faults.known_from = 0
