"""The radio process's life: build the flowgraph, run it, and stop on a signal."""

import logging
import os
import signal

from gnuradio import gr

from flowgraphs.fetch_spec import decode_spec
from flowgraphs.top_block import RadioGraph
from radio_adapters.errors import InputError, RunError
from radio_adapters.logs import report_failure, start_logging

log = logging.getLogger(__name__)

TICK_S = 0.1


def main(encoded_spec: str) -> int:
    spec = decode_spec(encoded_spec)
    start_logging("radio")
    gr.logging().set_default_level(gr.log_levels.warn)
    os.dup2(2, 1)  # GNU Radio and its drivers log to standard output, which is for results.
    if spec.parent_pid:
        logging.disable(logging.INFO)  # The parent has the terminal.
    stop_signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: stop_signals.append(number))
    try:
        graph = RadioGraph(spec)
    except (InputError, RunError, OSError) as error:
        return report_failure(error)

    graph.start()
    log.info("taking commands at %s", spec.commands)
    try:
        while not stop_signals and spec.parent_pid in (None, os.getppid()):
            graph.gate.forward(TICK_S)
    finally:
        graph.frontend.close()
        graph.stop()
        graph.wait()
    ignored = ", ".join(f"{n} {cause}" for cause, n in graph.port.station.ignored.items())
    log.info("stopped after %d bursts; frames ignored: %s", graph.port.sent, ignored or "none")
    return 0
