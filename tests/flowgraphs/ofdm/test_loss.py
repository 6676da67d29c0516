import numpy as np
import pytest

from flowgraphs.frontends.impairments import impair
from flowgraphs.measure_curves import LEVELS, fit, measure_success
from flowgraphs.ofdm import Receiver, modulate
from radio_adapters.channels.loss_curves import snr_for, success_at
from radio_adapters.mcs import MCS_BY_NAME
from tests.benchmarks.modem_loss import TARGETS_DB, count_noiseless_losses

every_mcs = pytest.mark.parametrize("mcs", MCS_BY_NAME.values(), ids=MCS_BY_NAME)


@pytest.fixture
def rng():
    return np.random.default_rng(2)


def test_nothing_is_lost_without_noise(rng):
    assert count_noiseless_losses(400, rng) == 0


@pytest.mark.parametrize(("name", "snr_db"), TARGETS_DB.items())
def test_loss_is_under_a_tenth_half_a_decibel_above_the_target(name, snr_db, rng):
    assert measure_success(MCS_BY_NAME[name], snr_db + 0.5, 60, rng) >= 0.9


def test_the_preamble_holds_where_half_of_the_most_robust_payloads_are_lost(rng):
    mcs, receiver = MCS_BY_NAME["bpsk-1/2"], Receiver()
    bursts = (impair(modulate(b"", mcs, seq), snr_for(mcs, 0.5), rng) for seq in range(300))
    assert sum(len(receiver.feed(burst)) for burst in bursts) >= 294


@every_mcs
def test_the_shipped_curve_describes_this_modem(mcs, rng):
    # Three deviations of 100 packets, which on these curves is about 0.15 dB.
    assert measure_success(mcs, snr_for(mcs, 0.5), 100, rng) == pytest.approx(0.5, abs=0.16)
    assert measure_success(mcs, snr_for(mcs, 0), 10, rng) == 0
    assert measure_success(mcs, snr_for(mcs, 1), 10, rng) == 1


@every_mcs
def test_the_two_look_ups_are_inverses(mcs):
    successes = np.linspace(0, 1, 201)
    snrs_db = np.array([snr_for(mcs, success) for success in successes])
    assert np.all(np.diff(snrs_db) > 0)
    assert success_at(mcs, snrs_db) == pytest.approx(successes)
    assert success_at(mcs, np.array([-np.inf, np.inf])).tolist() == [0, 1]


def test_the_fit_recovers_a_known_curve_from_counts(rng):
    def truth(snr_db):
        return np.exp(-(10 ** (5 - snr_db)))

    points = {snr_db: rng.binomial(400, truth(snr_db)) / 400 for snr_db in np.arange(4, 7.5, 0.25)}
    assert truth(fit(points)) == pytest.approx(LEVELS, abs=0.03)
