"""The transmitter for stock blocks. In: the control port's frames. Out: bursts between zeros.

Zeros follow each burst, because filters and drivers hold samples back until more arrive. A burst on
a new frequency also starts with zeros, to last while the radio settles. The tags are gr-uhd's.
"""

from typing import Any

import numpy as np
import pmt

from flowgraphs.blocks.transmitter import Transmitter
from flowgraphs.ofdm.arrays import Samples

LENGTH_TAG, FREQUENCY_TAG = map(pmt.intern, ("packet_len", "tx_freq"))


class PaddedTransmitter(Transmitter):
    def __init__(self, padding_samples: int) -> None:
        super().__init__()
        self._padding_samples = padding_samples
        self._freq_hz: float | None = None

    def _queue(self, burst: Samples, fields: dict[str, Any]) -> None:
        retunes, self._freq_hz = fields["freq_hz"] != self._freq_hz, fields["freq_hz"]
        padded = np.pad(burst, (retunes * fields["retune_samples"], self._padding_samples))
        tags = [(0, LENGTH_TAG, pmt.from_long(len(padded)))]
        if retunes:
            tags.append((0, FREQUENCY_TAG, pmt.from_double(self._freq_hz)))
        self._output.push(padded, tags)
