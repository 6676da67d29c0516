import numpy as np
import pytest

from flowgraphs.frontends.emulated.impairments import impair
from flowgraphs.ofdm import (
    BURST_POWER,
    Downconverter,
    Receiver,
    Upconverter,
    modulate,
    modulate_burst,
)
from flowgraphs.ofdm import receiver as receiver_module
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.waveform import WAVEFORMS
from tests.flowgraphs.ofdm import real_air as air

every_waveform = pytest.mark.parametrize("waveform", WAVEFORMS.values(), ids=WAVEFORMS)
CASES = {
    "a CFO of 5% of the bandwidth": ("short", "16qam-3/4", air.cfo, 0.05),
    "DC at -10 dBc": ("short", "64qam-3/4", air.dc, -10, 0.0037),
    "DC at +10 dBc": ("short", "16qam-3/4", air.dc, 10, 0.018),
    "DC at +10 dBc, long": ("long", "16qam-3/4", air.dc, 10, 0.018),
    "a tone at -10 dBc": ("short", "16qam-3/4", air.tone, -10),
    "a tone that starts in the burst": ("short", "qpsk-3/4", air.late_tone, -10),
    "an impulse at +10 dBc": ("short", "qpsk-1/2", air.impulse, 10, 16),
    "phase noise": ("short", "64qam-2/3", air.phase_noise, 0.003),
    "10 Hz of Doppler at 1 MHz": ("short", "qpsk-1/2", air.doppler, 1e-5),
    "4 Hz of Doppler at 1 MHz": ("short", "16qam-3/4", air.doppler, 4e-6),
    "1.6 us of multipath at 10 MHz": ("long", "qpsk-1/2", air.multipath, 16),
    "0.6 us of multipath at 10 MHz": ("long", "16qam-3/4", air.multipath, 6),
    "4 Hz of Doppler at 1 MHz, dense": ("dense", "16qam-3/4", air.doppler, 4e-6),
    "2 us of multipath at 1 MHz, dense": ("dense", "64qam-2/3", air.multipath, 2),
}


@pytest.fixture
def rng():
    return np.random.default_rng(4)


def hear(receiver, samples, rng, snr_db=30):
    samples = (samples + air.hiss(rng, len(samples), -snr_db)).astype(np.complex64)
    pieces = np.split(samples, range(2040, len(samples), 2040))
    return [got for piece in pieces for got in receiver.feed(piece)]


def alone(burst):
    return np.pad(burst, (air.LEAD_SAMPLES, 600))


@pytest.mark.parametrize("code", ["", "-ldpc"])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_nine_packets_in_ten_survive(case, code, rng):
    waveform, mcs, impairment, *levels = case
    mcs, arrived = mcs + code, 0
    for seq in range(30):
        heard = impairment(alone(modulate(rng.bytes(1533), mcs, seq, waveform)), rng, *levels)
        arrived += len(hear(Receiver(waveform), heard, rng))
    assert arrived >= 27


def test_fading_is_followed_through_a_burst_of_many_frames(rng):
    frames = [(rng.bytes(1524), MCS_BY_NAME["16qam-3/4"], seq) for seq in range(9)]
    burst = alone(modulate_burst(frames))
    assert sum(len(hear(Receiver(), air.doppler(burst, rng, 4e-6), rng)) for _ in range(10)) >= 80


def test_an_impulse_in_a_later_header_does_not_end_the_burst(rng):
    frames = [(rng.bytes(100), MCS_BY_NAME["qpsk-1/2"], seq) for seq in range(3)]
    second = air.LEAD_SAMPLES + MCS_BY_NAME["qpsk-1/2"].burst_samples(100)
    for offset in range(0, 220, 20):
        burst = alone(modulate_burst(frames))
        burst[second + offset :][:12] += air.hiss(rng, 12, 20)
        assert len(hear(Receiver(), burst, rng)) == 3


@every_waveform
def test_any_cfo_up_to_the_limit_is_acquired_and_reported_near_the_noise(waveform, rng):
    burst = alone(modulate(rng.bytes(40), "bpsk-1/2", 0, waveform.name))
    for cycles in np.linspace(-waveform.max_cfo, waveform.max_cfo, 41):
        (got,) = hear(Receiver(waveform.name), burst * air.wave(len(burst), cycles), rng, snr_db=3)
        assert got.cfo == pytest.approx(cycles, abs=1e-4)
        assert got.burst_start == pytest.approx(air.LEAD_SAMPLES, abs=waveform.prefix_samples / 2)


@pytest.mark.parametrize("cycles", [-0.14, -0.122, 0.122, 0.14])
def test_crystals_50_ppm_apart_at_2_4_ghz_are_heard_through_the_channel_filter(cycles, rng):
    sent = Upconverter(2).convert(alone(modulate(rng.bytes(40), "bpsk-1/2", 0)), cycles / 2)
    heard = Downconverter(2).convert(sent + air.hiss(rng, len(sent), -3), 0)
    (got,) = Receiver().feed(heard)
    assert got.cfo == pytest.approx(cycles, abs=1e-4)


@pytest.mark.parametrize("ppm", [-50, 50])
def test_dense_meets_crystals_50_ppm_apart_on_1_mhz_at_928_mhz(ppm, rng):
    payload, cycles = rng.bytes(1500), 928e-6 * ppm
    burst = alone(modulate(payload, "16qam-3/4-ldpc", 0, "dense"))
    drifted = impair(burst, 25, rng, frequency_offset=0, clock_offset_ppm=ppm)
    heard = Downconverter(2, "dense").convert(
        Upconverter(2, "dense").convert(drifted, cycles / 2), 0
    )
    assert [got.payload for got in Receiver("dense").feed(heard)] == [payload]


@every_waveform
@pytest.mark.parametrize("dc", [0, 0.02])
def test_a_station_decodes_its_own_clipped_burst_and_reports_the_clipping(waveform, dc, rng):
    burst = modulate(rng.bytes(40), "bpsk-1/2", 0, waveform.name)
    loud = alone(burst) * np.float32((10**-0.2 / BURST_POWER) ** 0.5) + np.float32(dc)
    parts = (loud + air.hiss(rng, len(loud), -30)).view(np.float32).clip(-1, 1)
    (got,) = Receiver(waveform.name).feed(parts.view(np.complex64))
    frame = parts.reshape(-1, 2)[air.LEAD_SAMPLES + waveform.training_samples : -600]
    assert got.clipping == pytest.approx(np.mean(np.abs(frame).max(axis=1) == 1), abs=0.015)
    assert got.clipping > 0.1


@every_waveform
@pytest.mark.parametrize("snr_db", [15, 30])
def test_every_frame_reports_its_snr_and_evm(waveform, snr_db, rng):
    frames = [(rng.bytes(500), MCS_BY_NAME["qpsk-1/2"], seq) for seq in range(6)]
    heard = hear(Receiver(waveform.name), alone(modulate_burst(frames, waveform.name)), rng, snr_db)
    assert [got.snr_db for got in heard] == pytest.approx([snr_db] * 6, abs=1.2)
    # The carriers fill about 13/16 of the band, and so take in 0.9 dB less than all the noise.
    assert [got.evm_db for got in heard] == pytest.approx([-snr_db - 0.9] * 6, abs=1)
    assert not any(got.clipping for got in heard)


@pytest.fixture
def alarms(monkeypatch):
    """An entry for each time that the detector has the receiver look for an LTF."""
    entries, synchronise = [], receiver_module.synchronise
    monkeypatch.setattr(
        receiver_module, "synchronise", lambda *given: entries.append(1) or synchronise(*given)
    )
    return entries


@pytest.mark.parametrize("dbc", [-35, -20, 10])
def test_dc_and_spurs_do_not_keep_the_detector_busy(dbc, alarms, rng):
    assert not hear(Receiver(), air.amplitude(dbc) * (1 + air.wave(200_000, 0.13)), rng)
    assert len(alarms) <= 3


def test_wideband_fsk_raises_few_alarms_and_hides_no_burst_well_above_it(alarms, rng):
    turns = np.repeat(rng.choice([-1, 1], 10_000), 30) / 15
    heard = air.amplitude(-15) * np.exp(2j * np.pi * np.cumsum(0.1 + turns))
    burst = modulate(rng.bytes(500), "qpsk-1/2", 0)
    heard[250_000:][: len(burst)] += burst
    assert len(hear(Receiver(), heard, rng)) == 1
    assert len(alarms) < 200


@pytest.mark.parametrize("skipped", [0, 1234, 500_000])
@pytest.mark.parametrize("jump_cycles", [0, 0.4])
def test_a_spur_stays_known_across_a_skip_even_if_its_phase_jumps(skipped, jump_cycles, rng):
    receiver, burst = Receiver(), np.pad(modulate(rng.bytes(1500), "64qam-3/4", 0), 200)
    hear(receiver, air.amplitude(0) * air.wave(10_000, 0.11), rng)
    receiver.skip(skipped)
    spur = air.wave(len(burst), 0.11, 0.11 * (10_000 + skipped) + jump_cycles)
    (got,) = hear(receiver, burst + air.amplitude(0) * spur, rng)
    assert got.evm_db < -27


@pytest.mark.parametrize("later", [lambda n: 0, lambda n: air.wave(n, 0.1101), lambda n: 1])
def test_a_spur_may_vanish_or_move(later, rng):
    receiver, burst = Receiver(), alone(modulate(rng.bytes(1500), "64qam-3/4", 0))
    hear(receiver, air.amplitude(0) * air.wave(10_000, 0.11), rng)
    (got,) = hear(receiver, burst + air.amplitude(0) * later(len(burst)), rng)
    assert got.evm_db < -27
