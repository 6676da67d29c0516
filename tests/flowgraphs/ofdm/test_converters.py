import numpy as np
import pytest

from flowgraphs.frontends.emulated.impairments import noise
from flowgraphs.ofdm import BURST_POWER, Downconverter, Receiver, Upconverter, modulate
from radio_adapters.waveform import WAVEFORMS

MASK_DB = -72.8  # the FCC's, for television white space

every_waveform = pytest.mark.parametrize("waveform", WAVEFORMS)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@every_waveform
@pytest.mark.parametrize("factor", [1, 2, 3, 8])
def test_a_burst_goes_up_and_down_with_its_power_and_the_stated_delays(waveform, factor, rng):
    burst = modulate(rng.bytes(1500), "16qam-1/2", 0, waveform)
    up, down = Upconverter(factor, waveform), Downconverter(factor, waveform)
    sent = up.convert(burst, 0.11)
    assert len(sent) == (len(burst) + 2 * up.delay) * factor
    assert np.sum(np.abs(sent) ** 2) / factor / len(burst) == pytest.approx(BURST_POWER, rel=0.02)
    heard = down.convert(sent, 0.11)[up.delay + down.delay :][: len(burst)]
    assert np.mean(np.abs(heard - burst) ** 2) < BURST_POWER / 100


@pytest.mark.parametrize("factor", [1, 2, 5])
def test_downconversion_does_not_depend_on_how_the_stream_is_cut(factor, rng):
    stream, down = noise(3000 * factor, 1, rng), Downconverter(factor)
    whole = down.convert(stream, -0.173)
    down.reset()
    pieces = np.split(stream, factor * np.array([0, 1, 4, 700, 701, 2000]))
    assert np.allclose(np.concatenate([down.convert(p, -0.173) for p in pieces]), whole, atol=1e-4)


@every_waveform
def test_three_adjacent_channels_carry_64qam_at_once(waveform, rng):
    sent = {cycles: rng.bytes(1500) for cycles in (-0.25, 0, 0.25)}
    band = sum(
        Upconverter(4, waveform).convert(
            np.pad(modulate(payload, "64qam-5/6", 0, waveform), (lead, 900 - lead)), cycles
        )
        for (cycles, payload), lead in zip(sent.items(), (100, 137, 411), strict=True)
    )
    for cycles, payload in sent.items():
        (got,) = Receiver(waveform).feed(Downconverter(4, waveform).convert(band / 2, cycles))
        assert got.payload == payload
        assert got.evm_db < -30


def worst_100_khz_db(samples, factor, bandwidth_hz, centre=0.0):
    """The most power in any 100 kHz outside the channel, against the total."""
    powers = np.abs(np.fft.fft(samples, 1 << len(samples).bit_length() + 1)) ** 2
    freqs = ((np.fft.fftfreq(len(powers)) - centre + 0.5) % 1 - 0.5) * factor  # in bandwidths
    outside = np.cumsum((powers * (np.abs(freqs) >= 0.5))[np.argsort(freqs)])
    bins = round(100e3 / (bandwidth_hz * factor) * len(powers))
    return 10 * np.log10((outside[bins:] - outside[:-bins]).max() / powers.sum())


@every_waveform
@pytest.mark.parametrize(("factor", "cycles"), [(2, 0), (3, 0.2), (4, -0.25), (8, 0.3)])
@pytest.mark.parametrize(
    ("name", "size"), [("bpsk-1/2", 0), ("64qam-5/6", 1500), ("qpsk-1/2", 2400)]
)
def test_the_spectrum_meets_the_white_space_mask(waveform, factor, cycles, name, size, rng):
    sent = Upconverter(factor, waveform).convert(
        modulate(rng.bytes(size), name, 0, waveform), cycles
    )
    for bandwidth_hz in 1e6, 6e6:
        assert worst_100_khz_db(sent, factor, bandwidth_hz, cycles) < MASK_DB


@every_waveform
def test_a_burst_with_high_peaks_stays_within_full_scale_and_the_mask(waveform, rng):
    sent = Upconverter(4, waveform).convert(
        2 * modulate(rng.bytes(1500), "qpsk-1/2", 0, waveform), 0
    )
    assert 0.99 < np.abs(sent).max() < 1
    assert worst_100_khz_db(sent, 4, 1e6) < MASK_DB


def test_with_nothing_to_do_samples_pass_untouched(rng):
    samples = noise(100, 0.01, rng)
    assert Upconverter(1).convert(samples, 0) is Downconverter(1).convert(samples, 0) is samples


def test_a_piece_that_is_no_multiple_of_the_factor_is_refused(rng):
    with pytest.raises(ValueError, match="101 samples are not a multiple of 4"):
        Downconverter(4).convert(noise(101, 1, rng), 0)
