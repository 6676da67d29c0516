import numpy as np
import pytest
from flowgraphs.frontends.propagation import AirPropagation, TracePropagation

from flowgraphs.ofdm import BURST_POWER, Receiver, modulate
from radio_adapters.channels.air import Air, Fading, Interference
from radio_adapters.channels.fading import SUBCARRIERS, Multipath
from radio_adapters.channels.trace import Trace
from radio_adapters.mcs import parse_mcs
from radio_adapters.plan import PACKET_BYTES
from tests.air_plans import PLAN, THRESHOLDS

SILENCE = np.zeros(4000, np.complex64)
NO_OFFSETS = {"frequency_offset": 0, "clock_offset_ppm": 0, "max_delay": 0}


def snr_db(propagation, channel, time_s):
    noise = propagation.carry(SILENCE, channel, 0, time_s)
    return 10 * np.log10(BURST_POWER / np.mean(np.abs(noise) ** 2))


def delivers(propagation, channel, rate, time_s):
    burst = modulate(bytes(PACKET_BYTES), parse_mcs(PLAN.rates[rate].mcs), 0)
    return bool(Receiver().feed(propagation.carry(burst, channel, rate, time_s)))


@pytest.mark.parametrize("fading", [Fading(), Fading(tap_spacing=33e-9, delay_spread=150e-9)])
def test_samples_see_the_same_fading_as_the_trace(fading):
    propagation = AirPropagation(Air(snr=200, fading=fading, **NO_OFFSETS), PLAN, 3)
    impulse = np.zeros(200, np.complex64)
    impulse[100] = 1
    for channel, time_s in enumerate([0, 20, 40, 65, 150]):
        heard = propagation.carry(impulse, channel, 0, time_s)
        gain = np.exp(-2j * np.pi * np.outer(SUBCARRIERS, np.arange(len(heard)))) @ heard
        expected = Multipath(fading, PLAN, 3).response(time_s % 60)[channel]
        assert np.abs(gain) == pytest.approx(np.abs(expected), abs=0.03)


def test_interference_raises_the_noise_on_its_channel_while_it_lasts():
    air = Air(duration=10, snr=(20, 15, 20, 20, 20), interference=(Interference(2, 1, 2),))
    propagation = AirPropagation(air, PLAN, 1)
    heard = [snr_db(propagation, *at) for at in [(0, 1.5), (1, 0.5), (1, 1.5), (1, 2), (1, 11)]]
    assert heard == pytest.approx([20, 15, -15, 15, -15], abs=0.5)


def test_primary_users_drown_their_share_of_packets():
    propagation = AirPropagation(Air(primary_users=(0, 0.3, 0, 0, 0)), PLAN, 1)
    drowned = [np.mean([snr_db(propagation, c, 0) < -20 for _ in range(300)]) for c in (0, 1)]
    assert drowned == [0, pytest.approx(0.3, abs=0.08)]


def test_a_seed_repeats_the_samples_exactly():
    burst = np.ones(500, np.complex64)
    first, again, other = (
        AirPropagation(Air(fading=Fading()), PLAN, seed).carry(burst, 0, 0, 1) for seed in (1, 1, 2)
    )
    assert first.dtype == np.complex64
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_oracle_of_real_samples_goes_by_the_modem_and_not_by_thresholds():
    given, plain = (AirPropagation(Air(thresholds=t), PLAN, 1).trace for t in (THRESHOLDS, None))
    assert np.array_equal(given.success, plain.success)


def test_the_modem_succeeds_through_fading_about_as_often_as_the_trace_says():
    propagation = AirPropagation(Air(snr=15, fading=Fading(doppler=0.2)), PLAN, 1)
    trace, rate = propagation.trace, 4
    packets = [(n % 5, 0.4 * n) for n in range(150)]
    delivered = [delivers(propagation, channel, rate, time_s) for channel, time_s in packets]
    predicted = [trace.success[trace.step_at(time_s), c, rate] for c, time_s in packets]
    assert 0.25 < np.mean(predicted) < 0.75
    assert np.mean(np.abs(np.subtract(delivered, predicted))) < 0.15


def test_the_modem_replays_a_traces_success():
    success = np.zeros((3, 5, 8))
    success[:, 1, 5] = 0, 0.6, 1
    trace = Trace((0, 1, 2), tuple("12345"), PLAN.rates_mbps, success)
    propagation = TracePropagation(trace, PLAN, 1)
    shares = [np.mean([delivers(propagation, 1, 5, t) for _ in range(80)]) for t in (0, 1, 2)]
    assert shares == [0, pytest.approx(0.6, abs=0.17), 1]
