"""A daemon with what surrounds it: its radio, its metrics server and its signals."""

import logging
import signal
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server

from controller.adapters import open_radio
from controller.config import Setup
from controller.config.addresses import Address
from controller.daemon import Daemon
from controller.metrics import LinkCollector
from controller.spectrum import Spectrum, open_source
from controller.traffic import open_traffic
from radio_adapters.errors import RunError

log = logging.getLogger(__name__)


@contextmanager
def serving(setup: Setup) -> Iterator[Daemon]:
    with ExitStack() as stack:
        source = open_source(setup)
        daemon = Daemon(
            setup,
            stack.enter_context(closing(open_radio(setup))),
            stack.enter_context(closing(open_traffic(setup.config))),
            stack.enter_context(closing(Spectrum(setup.plan, source))) if source else None,
        )
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: daemon.stop())
        if address := setup.config.metrics.listen:
            stack.enter_context(_metrics_server(daemon, address))
        yield daemon


@contextmanager
def _metrics_server(daemon: Daemon, address: Address) -> Iterator[None]:
    registry = CollectorRegistry()
    registry.register(LinkCollector(daemon))
    ProcessCollector(registry=registry)
    try:
        server, _ = start_http_server(address.port, address.host, registry)
    except OSError as error:
        raise RunError(f"cannot serve metrics on {address}: {error.strerror}") from None
    log.info("metrics are at http://%s/metrics", Address(address.host, server.server_port))
    try:
        yield
    finally:
        server.shutdown()
        server.server_close()
