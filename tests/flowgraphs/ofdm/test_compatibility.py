"""A one-frame `short` burst is the same in both directions as in release be00223.

`released_bursts.npz` holds what that release's `modulate` gave for each MCS, with the payload below
and sequence number 1000, in 16-bit I and Q.
"""

from pathlib import Path

import numpy as np
import pytest

from flowgraphs.ofdm import TAIL_SAMPLES, Receiver, modulate
from radio_adapters.mcs import CONVOLUTIONAL

PAYLOAD, SEQ = b"a burst that was already on the air", 1000

every_mcs = pytest.mark.parametrize("mcs", CONVOLUTIONAL.values(), ids=CONVOLUTIONAL)


def released_burst(mcs):
    with np.load(Path(__file__).with_name("released_bursts.npz")) as bursts:
        return (bursts[mcs.name.replace("/", "_")] / np.float32(2**15)).view(np.complex64)


@every_mcs
def test_a_released_burst_is_decoded(mcs):
    (got,) = Receiver().feed(np.pad(released_burst(mcs), TAIL_SAMPLES))
    assert (got.payload, got.mcs, got.seq) == (PAYLOAD, mcs, SEQ)


@every_mcs
def test_a_burst_has_the_samples_that_a_released_receiver_expects(mcs):
    assert np.abs(modulate(PAYLOAD, mcs, SEQ) - released_burst(mcs)).max() < 2**-15
