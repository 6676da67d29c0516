"""A daemon with what surrounds it: its radio, traffic, grants, routes, log and signals."""

import logging
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

from prometheus_client import CollectorRegistry, ProcessCollector

from controller.config import Setup
from controller.daemon.adapters import open_radio
from controller.daemon.loop import Daemon
from controller.spectrum import GrantWatcher, open_grant_source
from controller.telemetry.metrics import LinkCollector
from controller.telemetry.packet_log import PacketLog
from controller.telemetry.routes import WebServer
from controller.traffic import open_traffic
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.supervision import STOP_SIGNALS, Reloader, Systemd, raise_priority

log = logging.getLogger(__name__)

FIXED_KEYS = ("metrics", "traffic", "log", "seed")  # A run keeps its sockets, files and seed.


@contextmanager
def serving(setup: Setup, reread: Callable[[], Setup] | None = None) -> Iterator[Daemon]:
    """`reread` gives the config anew after a SIGHUP."""
    config = setup.config
    if setup.traits.keeps_schedule and config.radio.frontend in ("uhd", "soapy"):
        # A turn leaves empty if the radio's threads keep its packets waiting.
        raise_priority(batched=setup.traits.wants_batching(setup.plan))
    with ExitStack() as stack:
        traffic = stack.enter_context(closing(open_traffic(config)))
        daemon = stack.enter_context(closing(Daemon(setup, open_radio(setup), traffic)))
        daemon.follow_grants(_open_spectrum(setup))
        if name := config.log.packets:
            packet_log = PacketLog(
                setup.path(name), round(1e6 * config.log.max_megabytes), config.log.keep
            )
            daemon.packet_log = stack.enter_context(closing(packet_log))
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: daemon.stop())
        reloader = Reloader(reread) if reread else None
        if reloader:
            daemon.on_tick.append(lambda: _reload(daemon, reloader))
        if address := config.metrics.listen:
            registry = CollectorRegistry()
            registry.register(LinkCollector(daemon, reloader))
            ProcessCollector(registry=registry)
            daemon.on_tick.append(
                stack.enter_context(closing(WebServer(address, daemon, registry))).tick
            )
        daemon.on_tick.append(Systemd().tick)
        yield daemon


def _open_spectrum(setup: Setup) -> GrantWatcher | None:
    source = open_grant_source(setup)
    return GrantWatcher(setup.plan, source) if source else None


def _reload(daemon: Daemon, reloader: Reloader[Setup]) -> None:
    if (new := reloader.take()) is None:
        return
    old = daemon.setup
    for name in FIXED_KEYS:
        if getattr(new.config, name) != getattr(old.config, name):
            log.warning("%s has changed, which takes a restart", name)
    kept = {name: getattr(old.config, name) for name in FIXED_KEYS}
    new = replace(new, config=new.config.model_copy(update=kept), seed=old.seed)

    def differs(*sections: str) -> bool:
        return new.plan != old.plan or any(
            getattr(new.config, name) != getattr(old.config, name) for name in sections
        )

    # Whatever can fail is opened before anything is changed.
    try:
        if new.config.radio.role != old.config.radio.role:
            raise InputError("radio.role has changed, which takes a restart")
        if new.config.radio.mac != old.config.radio.mac and new.config.traffic.kind != "saturate":
            raise InputError("radio.mac has changed, which takes a restart under users' traffic")
        source = open_grant_source(new)
        edited = new.edges != old.edges or new.user_class != old.user_class
        policy = new.make_policy() if differs("policy") or edited else daemon.link.policy
        other_radio = differs("radio", "air") or new.recorded != old.recorded
        radio = open_radio(new) if other_radio else None
    except (InputError, RunError) as error:
        reloader.refuse(error)
        return
    daemon.reconfigure(new, policy, radio)
    if differs("spectrum"):
        daemon.follow_grants(GrantWatcher(new.plan, source) if source else None)
    log.info("reloaded: %s on %d channels", new.config.policy.name, len(new.plan.channels))
