"""The blocks for GNU Radio Companion. Users' generated scripts call the functions here.

`linkpilot grc` copies out the YAML and .grc files, with a path in place of each @NAME@.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

from gnuradio import gr

from flowgraphs.grc.control_port import ControlPort
from flowgraphs.grc.receiver import ReceiverBlock
from flowgraphs.grc.station import StationBlock
from flowgraphs.grc.transmitter import TransmitterBlock
from flowgraphs.process.fetch_spec import fetch_spec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import report_failure, start_logging
from radio_adapters.support.supervision import raise_priority

__all__ = ["control_port", "receiver", "station", "transmitter"]


def station(
    config: str,
    python: str,
    samp_rate: float,
    tx_gain_range: Sequence[float],
    rx_gain_range: Sequence[float],
    lo_offset: float = 0.0,
) -> gr.hier_block2:
    """`python` is the one that has linkpilot installed. A bad config or setting ends the script."""
    try:
        spec = fetch_spec(python, Path(config))
        start_logging("radio", spec.log_format)
        block = StationBlock(spec, samp_rate, tx_gain_range, rx_gain_range, lo_offset)
    except (InputError, RunError, OSError) as error:
        sys.exit(report_failure(error))
    raise_priority(batched=spec.traits.wants_batching(spec.plan))
    return block


def control_port(config: str, python: str) -> gr.basic_block:
    """`python` is the one that has linkpilot installed. A bad config ends the script."""
    try:
        return ControlPort(fetch_spec(python, Path(config), "--own-graph"))
    except (InputError, RunError, OSError) as error:
        sys.exit(report_failure(error))


def transmitter(padding_samples: int) -> gr.basic_block:
    return TransmitterBlock(padding_samples)


def receiver() -> gr.basic_block:
    return ReceiverBlock()
