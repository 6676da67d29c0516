import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs.ofdm.interleaver import PUNCTURING, interleaver
from flowgraphs.ofdm.kernels.binding import TWINS
from flowgraphs.ofdm.kernels.coding import MAX_LEVEL, decode, encode
from flowgraphs.ofdm.layout import layout_of
from radio_adapters.mcs import CONVOLUTIONAL
from radio_adapters.waveform import WAVEFORMS


def coded(octets, bit_count):
    """The encoder's output as ±1, neither punctured nor interleaved."""
    points, in_order = np.empty(bit_count, np.complex64), np.arange(2 * bit_count, dtype=np.int32)
    encode(np.frombuffer(octets, np.uint8), in_order, 2 * bit_count, 1, points)
    return points.view(np.float32).astype(np.int8)


def test_the_code_has_generators_133_and_171():
    response = (coded(b"\x80", 7) > 0).reshape(-1, 2).T
    assert [bits @ 2 ** np.arange(6, -1, -1) for bits in response] == [0o133, 0o171]


@given(st.binary(min_size=1, max_size=20), st.sets(st.integers(-28, 27), max_size=4))
def test_any_four_errors_at_the_ends_of_a_frame_are_corrected(frame, errors):
    levels = MAX_LEVEL * coded(frame + b"\0", 8 * len(frame) + 6)
    levels[list(errors)] *= -1
    decoded = np.empty(len(frame), np.uint8)
    decode(levels, np.arange(len(levels), dtype=np.int32), len(levels), decoded)
    assert decoded.tobytes() == frame


@settings(max_examples=300)
@given(
    st.binary(min_size=1, max_size=6),
    st.sampled_from(list(PUNCTURING.values())),
    st.dictionaries(st.integers(-28, 27), st.integers(-MAX_LEVEL, MAX_LEVEL), max_size=4),
)
def test_a_codeword_or_nearly_one_is_read_as_viterbi_would_read_it(frame, puncturing, changes):
    levels = coded(frame + b"\0", 8 * len(frame) + 6)
    levels *= np.resize(np.int8(puncturing), len(levels))
    levels[list(changes)] = list(changes.values())
    ours, viterbis = np.empty((2, len(frame)), np.uint8)
    for decoder, decoded in (decode, ours), (TWINS["decode"], viterbis):
        decoder(levels, np.arange(len(levels), dtype=np.int32), len(levels), decoded)
    assert ours.tobytes() == viterbis.tobytes()


@pytest.mark.parametrize("waveform", WAVEFORMS)
@pytest.mark.parametrize("mcs", CONVOLUTIONAL.values(), ids=CONVOLUTIONAL)
def test_the_interleaver_sends_its_share_of_bits_once_each_and_none_on_a_pilot(mcs, waveform):
    layout = layout_of(waveform)
    sources, coded_bits = interleaver(mcs, layout)
    sent = sources[sources >= 0]
    assert len(set(sent)) == len(sent) == coded_bits / 2 / mcs.code_rate
    assert np.all(sources.reshape(-1, layout.width, 2)[:, layout.pilots] == -1)


@pytest.mark.parametrize("bit_count", [2, 4, 6, 8])
def test_constellations_are_gray_coded_with_unit_power(bit_count):
    octets, points, count = np.random.default_rng(0).bytes(255), {}, 500
    bits = coded(octets, 2040) > 0
    for seed in range(8):  # One row is too short to hold every point of 256QAM.
        sources = np.random.default_rng(seed).integers(len(bits), size=(count, bit_count))
        row, by_plane = np.empty(count, np.complex64), sources.reshape(count, -1, 2).swapaxes(0, 1)
        encode(
            np.frombuffer(octets, np.uint8), np.int32(by_plane.ravel()), len(bits), bit_count, row
        )
        points |= zip(row.tolist(), bits[sources], strict=True)

    points, labels = np.array(list(points)), list(points.values())
    assert len(points) == 2**bit_count
    assert np.mean(np.abs(points) ** 2) == pytest.approx(1)
    distances = np.abs(points[:, None] - points) + 9 * np.eye(len(points))
    for a, b in np.argwhere(distances < 1.01 * distances.min()):
        assert np.sum(labels[a] != labels[b]) == 1
