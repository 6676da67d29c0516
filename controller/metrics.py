"""The daemon's counters as Prometheus metrics. They are read only when a scrape asks."""

from collections.abc import Iterator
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
        ignored = CounterMetricFamily(
            "linkpilot_ignored_frames", "Frames set aside.", labels=["cause"]
        )
        for cause in IGNORED_CAUSES:
            ignored.add_metric([cause], daemon.radio.ignored_frames.get(cause, 0))
        yield ignored
        yield _gauge("radio_up", "Whether the radio answers.", daemon.radio.up)
        if (window := link.policy.window_packets) is not None:
            yield _gauge("window_packets", "How many packets the policy remembers.", window)
        yield _histogram("decision_seconds", "Time to choose a pair.", daemon.decision_seconds)


def _counter(name: str, meaning: str, value: float) -> Metric:
    return CounterMetricFamily(f"linkpilot_{name}", meaning, value)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"linkpilot_{name}", meaning, value)


def _histogram(name: str, meaning: str, histogram: Histogram) -> Metric:
    bounds = map(floatToGoString, histogram.bounds)
    buckets = list(zip(bounds, accumulate(histogram.counts.copy()), strict=True))
    return HistogramMetricFamily(f"linkpilot_{name}", meaning, buckets, histogram.total)
