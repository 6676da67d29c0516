"""The radio process's life: build the flowgraph, run it, and stop or reload on a signal.

GNU Radio lets go of a device and its ports only when a process ends. So a reload replaces this
process with a new one, which is given the old spec too, in case the new one cannot be built.
"""

import hashlib
import logging
import os
import signal
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gnuradio import gr

from flowgraphs.process.fetch_spec import fetch_spec
from flowgraphs.process.top_block import RadioGraph
from radio_adapters.spec import RadioSpec, decode_spec, encode_spec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import report_failure, start_logging
from radio_adapters.support.secret_file import read_key
from radio_adapters.support.supervision import (
    HELD_SIGNALS,
    STOP_SIGNALS,
    Reloader,
    Systemd,
    raise_priority,
    replace_process,
)

log = logging.getLogger(__name__)

TICK_S = 0.1


class Inputs(NamedTuple):
    """All that the radio is built from. A file may change while its name stays the same."""

    spec: RadioSpec
    trace_digest: bytes | None
    key: bytes | None


def main(encoded_spec: str, encoded_fallback: str | None = None) -> int:
    spec = decode_spec(encoded_spec)
    start_logging("radio", spec.log_format)
    gr.logging().set_default_level(gr.log_levels.warn)
    os.dup2(2, 1)  # GNU Radio and its drivers log to standard output, which is for results.
    if spec.parent_pid:
        logging.disable(logging.INFO)  # The parent has the terminal.
    stop_signals: list[int] = []
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, _: stop_signals.append(number))
    reloader = Reloader(lambda: _inputs(_reread(spec)))
    if spec.frontend != "emulated":
        raise_priority(batched=spec.traits.wants_batching(spec.plan))
    try:
        inputs = _inputs(spec)
        graph = RadioGraph(spec)
    except (InputError, RunError, OSError) as error:
        if encoded_fallback:
            reloader.refuse(error)
            _restart(encoded_fallback)
        return report_failure(error)

    # Only now, so that every other thread keeps them blocked, even while this one execs.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, HELD_SIGNALS)
    log.info("taking commands at %s", spec.commands)
    systemd, new = Systemd(), None
    try:
        while not (stop_signals or new) and spec.parent_pid in (None, os.getppid()):
            graph.serve(TICK_S)
            systemd.tick()
            if (new := reloader.take()) == inputs:
                log.info("reloaded: nothing of the radio's has changed")
                new = None
    except RunError as error:  # A driver that has stopped may never let its thread be joined.
        os._exit(report_failure(error))
    graph.close()
    radio = graph.transceiver
    ignored = ", ".join(f"{count} {cause}" for cause, count in radio.mac.ignored.items())
    log.info("stopped after %d bursts; frames ignored: %s", radio.bursts_sent, ignored or "none")
    signal.pthread_sigmask(signal.SIG_BLOCK, HELD_SIGNALS)
    if new and not stop_signals:
        log.info("reloaded: starting again with the new config")
        _restart(encode_spec(new.spec), encoded_spec)
    return 0


def _inputs(spec: RadioSpec) -> Inputs:
    """A bad key is refused here, while the radio still has the old one to go on with."""
    trace, key = spec.trace_path, spec.key_path
    digest = hashlib.sha256(Path(trace).read_bytes()).digest() if trace else None
    return Inputs(spec, digest, read_key(Path(key)) if key else None)


def _reread(spec: RadioSpec) -> RadioSpec:
    if spec.origin is None:
        raise InputError("this radio was not started from a file")
    python, config = spec.origin
    return replace(fetch_spec(python, Path(config), "--seed", str(spec.seed)), origin=spec.origin)


def _restart(*encoded_specs: str) -> None:
    replace_process([sys.executable, sys.argv[0], *encoded_specs])
