import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs.ofdm.constellation import map_bits
from flowgraphs.ofdm.convolutional import ERASED, Viterbi, encode
from flowgraphs.ofdm.interleaver import deinterleave, interleave
from radio_adapters.mcs import MCS_BY_NAME


def test_the_code_has_generators_133_and_171():
    response = encode(b"\x80", 7).reshape(-1, 2).T
    assert [int("".join(map(str, bits)), 2) for bits in response] == [0o133, 0o171]


@given(st.binary(min_size=1, max_size=20), st.sets(st.integers(1, 28), max_size=4))
def test_any_four_errors_at_the_end_of_a_frame_are_corrected(frame, errors):
    coded = encode(frame + b"\0", 8 * len(frame) + 6)
    coded[[-error for error in errors]] ^= 1
    assert Viterbi(20).decode(96 + 64 * coded, len(frame)).tobytes() == frame


@pytest.mark.parametrize(("levels", "byte_count"), [(171, 10), (1000, 11), (1000, 0)])
def test_the_decoder_is_never_let_past_its_buffers(levels, byte_count):
    with pytest.raises(ValueError, match="cannot decode"):
        Viterbi(10).decode(np.zeros(levels, np.uint8), byte_count)


@pytest.mark.parametrize("mcs", MCS_BY_NAME.values(), ids=MCS_BY_NAME)
def test_deinterleaving_restores_what_was_sent_and_erases_the_rest(mcs):
    coded = np.random.default_rng(0).integers(0, ERASED, 6 * mcs.data_bits_per_symbol, np.uint8)
    restored = deinterleave(interleave(coded, mcs), mcs)
    sent = restored != ERASED
    assert sent.sum() * mcs.code_rate == len(coded) // 2
    assert np.array_equal(restored[sent], coded[sent])


@pytest.mark.parametrize("bit_count", [1, 2, 4, 6])
def test_constellations_are_gray_coded_with_unit_power(bit_count):
    labels = (np.arange(2**bit_count)[:, None] >> np.arange(bit_count) & 1).astype(np.uint8)
    points = map_bits(labels, bit_count).ravel()
    assert np.mean(np.abs(points) ** 2) == pytest.approx(1)
    distances = np.abs(points[:, None] - points) + 9 * np.eye(len(points))
    for a, b in np.argwhere(distances < 1.01 * distances.min()):
        assert np.sum(labels[a] != labels[b]) == 1
