import hashlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs.frontends.emulated.impairments import impair
from flowgraphs.ofdm import MAX_FRAME_BYTES, Receiver, modulate
from flowgraphs.ofdm.kernels.coding import MAX_LEVEL
from flowgraphs.ofdm.kernels.ldpc import MAX_ITERATIONS, _checks, _codeword, ldpc_decode
from flowgraphs.ofdm.layout import layout_of
from flowgraphs.ofdm.ldpc_code import LIFTINGS, MESSAGE_COLUMNS, ldpc_code
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.waveform import WAVEFORMS
from tests.benchmarks.measure_curves import measure_success

LDPC_NAMES = [name for name, mcs in MCS_BY_NAME.items() if mcs.ldpc]
# Of the 44 columns that py3gpp 0.6.0's `nrLDPCEncode` sends first, for each of `full_block`'s.
OUTSIDE_DIGEST = "548ed4eda4dcc0437dc28be968d22106"


@pytest.fixture
def rng():
    return np.random.default_rng(3)


def full_block(lifting):
    """The code of this lifting size, and a codeword whose message fills it."""
    message = hashlib.shake_128(b"%d" % lifting).digest(MESSAGE_COLUMNS * lifting // 8)
    code = ldpc_code(len(message), 2, layout_of("short"))
    assert (code.lifting, code.blocks) == (lifting, 1)
    return code, _codeword(code, np.unpackbits(np.frombuffer(message, np.uint8)))


@pytest.mark.parametrize("lifting", LIFTINGS)
def test_a_codeword_passes_every_parity_check(lifting):
    code, word = full_block(lifting)
    assert not any((word[bits].sum(axis=0) % 2).any() for bits in _checks(code))


def test_the_codewords_are_those_of_another_implementation_of_5g_nr():
    sent = [full_block(lifting)[1][2 * lifting :] for lifting in LIFTINGS]
    digest = hashlib.sha256(np.packbits(np.concatenate(sent)).tobytes())
    assert digest.hexdigest().startswith(OUTSIDE_DIGEST)


@settings(max_examples=150)
@given(
    st.integers(0, 100) | st.integers(0, MAX_FRAME_BYTES),
    st.sampled_from(LDPC_NAMES),
    st.sampled_from(list(WAVEFORMS)),
)
def test_a_frame_of_any_size_arrives(size, name, waveform):
    payload = np.random.default_rng(size).bytes(size)
    (got,) = Receiver(waveform).feed(np.pad(modulate(payload, name, 7, waveform), 400))
    assert (got.payload, got.mcs.name) == (payload, name)


@pytest.mark.parametrize(
    ("waveform", "name", "snr_db"),
    [
        ("short", "qpsk-1/2-ldpc", 1.0),
        ("short", "16qam-3/4-ldpc", 10.0),
        ("short", "64qam-5/6-ldpc", 16.9),
        ("long", "qpsk-3/4-ldpc", 4.0),
        ("long", "64qam-2/3-ldpc", 13.6),
        ("dense", "16qam-1/2-ldpc", 6.4),
        ("dense", "256qam-3/4-ldpc", 20.4),
        ("dense", "256qam-5/6-ldpc", 22.4),
    ],
)
def test_it_works_within_a_decibel_of_an_ideal_receiver(waveform, name, snr_db, rng):
    assert measure_success(MCS_BY_NAME[name], snr_db, 40, rng, waveform) >= 0.9


@pytest.mark.parametrize("name", ["qpsk-1/2-ldpc", "64qam-5/6-ldpc"])
@pytest.mark.parametrize("size", [0, 40, 41, 100, 300])
def test_a_short_frame_arrives_where_nearly_all_full_ones_do(name, size, rng):
    snr_db, receiver = snr_for(MCS_BY_NAME[name], 0.99) + 0.3, Receiver()
    bursts = (impair(modulate(rng.bytes(size), name, seq), snr_db, rng) for seq in range(40))
    assert sum(len(receiver.feed(burst)) for burst in bursts) >= 37


@pytest.mark.parametrize("loudest", [0, 5, MAX_LEVEL])
def test_a_hopeless_frame_is_given_up_after_its_first_block(loudest, rng):
    code = ldpc_code(2000, 2, layout_of("short"))
    levels = rng.integers(-loudest, loudest, (335, code.axes), np.int8, endpoint=True)
    assert code.blocks > 1
    assert ldpc_decode(code, levels, np.empty(2000, np.uint8)) == MAX_ITERATIONS


def test_a_clean_frame_takes_few_iterations():
    code = ldpc_code(2000, 2, layout_of("short"))
    zeros = np.full((335, code.axes), -20, np.int8)
    assert ldpc_decode(code, zeros, np.empty(2000, np.uint8)) <= 2 * code.blocks
