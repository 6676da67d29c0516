"""What telemetry reads from a daemon."""

from typing import Protocol

from controller.config import Setup
from controller.link import Link
from controller.link.histogram import Histogram
from controller.link.summary import Summary
from controller.spectrum import GrantWatcher
from controller.spectrum.grants import GrantedChannels
from controller.telemetry.packet_log import PacketLog
from controller.traffic import Traffic
from radio_adapters.radio import Radio


class DaemonState(Protocol):
    """A reload may replace any of these, so each is looked up afresh for every report."""

    setup: Setup
    link: Link
    radio: Radio
    traffic: Traffic
    spectrum: GrantWatcher | None
    granted: GrantedChannels | None
    packet_log: PacketLog | None
    decision_seconds: Histogram
    round_trip_seconds: Histogram
    started_s: float  # on the monotonic clock

    def summary(self) -> Summary: ...
