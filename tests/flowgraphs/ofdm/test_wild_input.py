"""Samples of any size and arrays at any address, for the C kernels and for their NumPy twins."""

import math
import sys
from ctypes import addressof, c_void_p

import numpy as np
import pytest

from flowgraphs.ofdm import TAIL_SAMPLES, Receiver, backlog, modulate
from flowgraphs.ofdm.kernels.binding import LIBRARIES, TWINS, _quietly, bind
from tests.flowgraphs.ofdm.test_kernels import ARGUMENTS, assert_alike, copied

PAYLOAD = bytes(38)
STREAM = np.pad(modulate(PAYLOAD, "bpsk-1/2", 1), (0, TAIL_SAMPLES))
# Squares overflow single precision from 10^19.3, and the frame survives a little beyond that.
WILD = [*10 ** np.arange(17, 21, 0.2), 3e38, np.inf, np.nan]


@pytest.fixture(params=[*LIBRARIES, "numpy"])
def variant(request, monkeypatch):
    """Makes the whole modem run on one variant of the kernels."""
    library = LIBRARIES.get(request.param)
    modules = [module for name, module in sys.modules.items() if name.startswith("flowgraphs.ofdm")]
    for name, twin in TWINS.items():
        kernel = bind(twin, library) if library else _quietly(twin)
        for module in modules:
            if callable(getattr(module, name, None)):
                monkeypatch.setattr(module, name, kernel)


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("variant")
def test_every_reading_is_finite_whatever_one_sample_holds():
    receptions = []
    for index in 900, 1689, 1740:
        for value in WILD:
            stream = STREAM.copy()
            stream[index] = value
            receptions += Receiver().feed(stream)
    assert len(receptions) > len(WILD)
    for got in receptions:
        assert got.payload == PAYLOAD
        assert all(map(math.isfinite, (got.snr_db, got.evm_db, got.cfo, got.clipping))), got


def unaligned(array):
    shifted = np.frombuffer(bytearray(array.nbytes + 1), array.dtype, offset=1).reshape(array.shape)
    shifted[...] = array
    return shifted


def bind_strictly(name):
    """The baseline kernel, behind a check of each address that it is given."""
    library = LIBRARIES["baseline"]
    function = library[name]

    def checked(*flat):
        function.restype, function.argtypes = checked.restype, checked.argtypes
        pointers = [v for v, kind in zip(flat, checked.argtypes, strict=True) if kind is c_void_p]
        addresses = [v if isinstance(v, int) else addressof(v) for v in pointers]
        assert not any(address % 2 for address in addresses), "C was given an unaligned array"
        return function(*flat)

    return bind(TWINS[name], {name: checked})


@pytest.mark.parametrize("name", TWINS)
def test_a_kernel_reads_and_writes_unaligned_arrays_through_copies(name):
    expected = copied(ARGUMENTS[name](np.random.default_rng(0)))
    given = [
        unaligned(value) if isinstance(value, np.ndarray) and value.itemsize > 1 else value
        for value in copied(expected)
    ]
    kernel = bind_strictly(name)
    assert kernel(*given) == kernel(*expected)
    for ours, aligned in zip(given, expected, strict=True):
        assert_alike(ours, aligned)


def test_a_receiver_takes_an_unaligned_array_that_is_read_only(monkeypatch):
    monkeypatch.setattr(backlog, "admit", bind_strictly("admit"))
    samples = np.frombuffer(b"\0" + STREAM.tobytes(), np.complex64, offset=1)
    assert [got.payload for got in Receiver().feed(samples)] == [PAYLOAD]
