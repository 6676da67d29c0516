import numpy as np
import pytest

from flowgraphs.frontends.impairments import noise
from flowgraphs.ofdm import BURST_POWER, Downconverter, Receiver, Upconverter, modulate
from radio_adapters.waveform import WAVEFORMS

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
