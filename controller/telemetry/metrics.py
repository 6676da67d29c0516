"""The daemon's counters as Prometheus metrics. They are read only when a scrape asks."""

import math
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from itertools import accumulate, product

from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from controller.config import Setup
from controller.link import Link
from controller.link.histogram import Histogram
from controller.link.tally import Tally
from controller.telemetry.daemon_state import DaemonState
from controller.traffic import DatagramTraffic
from radio_adapters.plan import Plan
from radio_adapters.radio import IGNORED_CAUSES, RESULTS, Readings
from radio_adapters.support.supervision import Reloader


class LinkCollector(Collector):
    def __init__(self, daemon: DaemonState, reloader: Reloader[Setup] | None) -> None:
        self._daemon = daemon
        self._reloader = reloader
        self._version = version("linkpilot")

    def collect(self) -> Iterator[Metric]:
        daemon, config = self._daemon, self._daemon.setup.config
        labels = ["version", "policy", "adapter", "role", "mac"]
        info = GaugeMetricFamily("linkpilot_build_info", "What is running.", labels=labels)
        radio = config.radio
        info.add_metric(
            [self._version, config.policy.name, radio.adapter, radio.role, radio.mac], 1
        )
        yield info
        yield _gauge("radio_up", "Whether the radio answers.", daemon.radio.up)
        ignored = dict.fromkeys(IGNORED_CAUSES, 0) | dict(daemon.radio.ignored_frames)
        yield _by_cause("ignored_frames", "Frames set aside.", ignored)
        yield _histogram("decision_seconds", "Time to choose a pair.", daemon.decision_seconds)
        yield _histogram("round_trip_seconds", "From send to outcome.", daemon.round_trip_seconds)
        yield from _readings(daemon.radio.readings)
        yield from _link(daemon.link)
        yield from _spectrum(daemon)
        if isinstance(daemon.traffic, DatagramTraffic):
            yield from _traffic(daemon.traffic)
        if daemon.packet_log:
            yield _counter(
                "packet_log_lost_lines", "Unwritten lines.", daemon.packet_log.lost_lines
            )
        if self._reloader:
            yield _counter("reload_failures", "Configs refused on SIGHUP.", self._reloader.failures)


def _readings(readings: Readings) -> Iterator[Metric]:
    """The radio's readings. One that it does not report is left out, and not shown as 0."""
    snr = GaugeMetricFamily("linkpilot_snr_decibels", "At each receiver.", labels=["direction"])
    for direction, snr_db in (("sent", readings.tx_snr_db), ("received", readings.rx_snr_db)):
        if snr_db is not None:
            snr.add_metric([direction], snr_db)
    if snr.samples:
        yield snr
    for family, name, meaning, value in (
        (_gauge, "carrier_offset_hertz", "The far carrier, above ours.", readings.rx_cfo_hz),
        (_gauge, "evm_decibels", "Error vector magnitude received.", readings.rx_evm_db),
        (_gauge, "transmit_gain_decibels", "On the driver's scale.", readings.tx_gain_db),
        (_gauge, "receive_gain_decibels", "On the driver's scale.", readings.rx_gain_db),
        (_gauge, "level_decibels", "Received bursts, over full scale.", readings.rx_level_dbfs),
        (_gauge, "clipping_ratio", "Received samples at full scale.", readings.rx_clipping),
        (_gauge, "lead_seconds", "How long before its time a burst is built.", readings.lead_s),
        (_counter, "late_bursts", "Bursts that reached the device late.", readings.late_bursts),
        (_counter, "overflows", "Times that received samples were lost.", readings.overflows),
        (_counter, "sessions", "Times that the stations have met.", readings.sessions),
        (_counter, "apart_seconds", "Time out of touch since they first met.", readings.apart_s),
    ):
        if value is not None:
            yield family(name, meaning, value)


def _link(link: Link) -> Iterator[Metric]:
    tally = link.tally  # A reload replaces it whole, with its plan.
    yield from _plan(tally.plan)
    yield from _pairs(tally)
    yield _counter(
        "delivered_bytes", "Filler or whole datagrams acknowledged.", tally.delivered_bytes
    )
    if tally.oracle_megabits is not None:
        yield _counter(
            "oracle_bytes", "What the oracle would deliver.", tally.oracle_megabits / 8e-6
        )
    yield _counter("link_seconds", "Link time that has passed.", link.clock.now_s)
    yield _counter("channel_switches", "Changes of channel.", tally.channel_switches)
    yield _counter("explorations", "Packets on a pair other than the leader.", tally.explorations)
    yield _counter("stray_outcomes", "Outcomes that no packet awaited.", tally.stray_outcomes)
    yield _gauge("excluded_channels", "Left out for faults.", len(link.faulty_channels.excluded))
    yield _gauge("excluded_rates", "Left out for faults.", len(link.faulty_rates.excluded))
    if (window := link.policy.window_packets) is not None:
        yield _gauge("window_packets", "How many packets the policy remembers.", window)
    if tally.leader:
        channel, rate = tally.plan.channels[tally.leader[0]], tally.plan.rates[tally.leader[1]]
        yield _gauge("leader_frequency_hertz", "The channel believed best.", channel.freq_hz)
        yield _gauge("leader_rate_bytes_per_second", "The rate believed best.", rate.mbps / 8e-6)


def _plan(plan: Plan) -> Iterator[Metric]:
    """Each channel's frequency and each MCS's rate, by which a dashboard sorts its labels."""
    channels = GaugeMetricFamily(
        "linkpilot_channel_frequency_hertz", "Each channel's centre.", labels=["channel"]
    )
    for channel in plan.channels:
        channels.add_metric([channel.label], channel.freq_hz)
    yield channels
    rates = GaugeMetricFamily("linkpilot_rate_bytes_per_second", "Each rate.", labels=["mcs"])
    for rate in plan.rates:
        rates.add_metric([rate.label], rate.mbps / 8e-6)
    yield rates


def _pairs(tally: Tally) -> Iterator[Metric]:
    plan, labels = tally.plan, ["channel", "mcs"]
    packets = CounterMetricFamily(
        "linkpilot_packets", "Packets sent, by outcome.", labels=[*labels, "result"]
    )
    airtime = CounterMetricFamily("linkpilot_airtime_seconds", "Link time on air.", labels=labels)
    for channel, rate in product(range(len(plan.channels)), range(len(plan.rates))):
        pair = [plan.channels[channel].label, plan.rates[rate].label]
        for result, count in zip(RESULTS, tally.of_pair(channel, rate), strict=True):
            packets.add_metric([*pair, result], count)
        airtime.add_metric(pair, tally.airtime_s(channel, rate))
    yield packets
    yield airtime


def _spectrum(daemon: DaemonState) -> Iterator[Metric]:
    allowed, spectrum, granted = daemon.link.allowed, daemon.spectrum, daemon.granted
    yield _gauge("granted_channels", "Channels that may be used now.", len(allowed))
    flags = GaugeMetricFamily("linkpilot_channel_granted", "May it be used?", labels=["channel"])
    for number, channel in enumerate(daemon.link.plan.channels):
        flags.add_metric([channel.label], number in allowed)
    yield flags
    if spectrum:
        yield _counter("spectrum_failures", "Failed reads of grants.", spectrum.failures)
    if granted and granted.channels and math.isfinite(granted.until_s):
        yield _gauge("grant_expiry_timestamp_seconds", "When a grant next ends.", granted.until_s)


def _traffic(traffic: DatagramTraffic) -> Iterator[Metric]:
    counts = traffic.counts()
    yield _counter("datagrams_offered", "Datagrams that users sent.", counts.offered)
    yield _counter("datagrams_delivered", "Datagrams acknowledged whole.", counts.delivered)
    yield _by_cause("datagrams_dropped", "Datagrams given up.", counts.dropped)
    yield _gauge("datagrams_queued", "Datagrams waiting or on the air.", counts.queued)
    yield _counter("datagrams_received", "Datagrams from the far end.", counts.received)
    yield _counter("received_bytes", "Bytes of theirs that were passed on.", traffic.received_bytes)
    yield _counter("datagrams_unwritable", "Those that could not be passed on.", counts.unwritable)
    yield _histogram("datagram_delay_seconds", "From offer to ACK.", traffic.delay_seconds)


def _by_cause(name: str, meaning: str, counts: Mapping[str, int]) -> Metric:
    family = CounterMetricFamily(f"linkpilot_{name}", meaning, labels=["cause"])
    for cause, count in counts.items():
        family.add_metric([cause], count)
    return family


def _counter(name: str, meaning: str, value: float) -> Metric:
    return CounterMetricFamily(f"linkpilot_{name}", meaning, value)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"linkpilot_{name}", meaning, value)


def _histogram(name: str, meaning: str, histogram: Histogram) -> Metric:
    bounds = map(floatToGoString, histogram.bounds)
    buckets = list(zip(bounds, accumulate(histogram.counts.copy()), strict=True))
    return HistogramMetricFamily(f"linkpilot_{name}", meaning, buckets, histogram.total)
