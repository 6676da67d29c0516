"""The daemon's counters as Prometheus metrics. They are read only when a scrape asks."""

from collections.abc import Iterator, Mapping
from importlib.metadata import version
from itertools import accumulate

from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from controller.daemon import Daemon
from controller.histogram import Histogram
from controller.traffic import Courier
from radio_adapters.radio import IGNORED_CAUSES


class LinkCollector(Collector):
    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon
        self._version = version("linkpilot")

    def collect(self) -> Iterator[Metric]:
        daemon = self._daemon
        link, tally, config = daemon.link, daemon.link.tally, daemon.setup.config

        info = GaugeMetricFamily(
            "linkpilot_build_info", "What is running.", labels=["version", "policy", "adapter"]
        )
        info.add_metric([self._version, config.policy.name, config.radio.adapter], 1)
        yield info

        packets = CounterMetricFamily(
            "linkpilot_packets", "Packets sent, by outcome.", labels=["channel", "mcs", "result"]
        )
        for result, table in tally.packets.items():
            for channel, row in zip(link.plan.channels, table, strict=True):
                for rate, count in zip(link.plan.rates, row, strict=True):
                    packets.add_metric([channel.label, rate.label, result], count)
        yield packets

        yield _counter("delivered_bytes", "Bytes in acknowledged packets.", tally.delivered_bytes)
        yield _counter("link_seconds", "Link time that has passed.", link.clock.now_s)
        yield _counter("channel_switches", "Changes of channel.", tally.channel_switches)
        yield _counter("stray_outcomes", "Outcomes that no packet awaited.", tally.stray_outcomes)
        ignored = dict.fromkeys(IGNORED_CAUSES, 0) | dict(daemon.radio.ignored_frames)
        yield _by_cause("ignored_frames", "Frames set aside.", ignored)
        yield _gauge("radio_up", "Whether the radio answers.", daemon.radio.up)
        if (window := link.policy.window_packets) is not None:
            yield _gauge("window_packets", "How many packets the policy remembers.", window)
        yield _histogram("decision_seconds", "Time to choose a pair.", daemon.decision_seconds)
        yield _gauge("granted_channels", "Channels that may be used now.", len(link.allowed))
        if daemon.spectrum:
            yield _counter("spectrum_failures", "Failed reads of grants.", daemon.spectrum.failures)
        if isinstance(daemon.traffic, Courier):
            yield from _traffic(daemon.traffic)


def _traffic(courier: Courier) -> Iterator[Metric]:
    counts = courier.counts()
    yield _counter("datagrams_offered", "Datagrams that users sent.", counts.offered)
    yield _counter("datagrams_delivered", "Datagrams acknowledged whole.", counts.delivered)
    yield _by_cause("datagrams_dropped", "Datagrams given up.", counts.dropped)
    yield _gauge("datagrams_queued", "Datagrams waiting or on the air.", counts.queued)
    yield _counter("datagrams_received", "Datagrams from the far end.", counts.received)
    yield _counter("datagrams_unwritable", "Those that could not be passed on.", counts.unwritable)
    yield _histogram("datagram_delay_seconds", "From offer to ACK.", courier.delay_seconds)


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
