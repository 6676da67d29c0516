import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radio_adapters.channels.effective_snr import effective_snr_db
from radio_adapters.mcs import BITS_PER_CARRIER

modulations = st.sampled_from(sorted(BITS_PER_CARRIER))


def effective(snrs_db, modulation):
    return float(effective_snr_db(10 ** (np.array(snrs_db) / 10), modulation))


def bit_error_rate(snr_db, modulation):
    snr, bits = 10 ** (snr_db / 10), BITS_PER_CARRIER[modulation]
    if bits == 1:
        return math.erfc(math.sqrt(snr)) / 2
    return 2 / bits * (1 - 2 ** (-bits / 2)) * math.erfc(math.sqrt(1.5 * snr / (2**bits - 1)))


@given(st.floats(-60, 200), modulations)
def test_a_flat_channel_keeps_its_snr_however_high(snr_db, modulation):
    assert effective([snr_db] * 52, modulation) == pytest.approx(snr_db, abs=1e-6)


@given(st.lists(st.floats(-10, 20), min_size=1, max_size=52), modulations)
def test_it_has_the_mean_bit_error_rate_of_the_subcarriers(snrs_db, modulation):
    mean = np.mean([bit_error_rate(snr_db, modulation) for snr_db in snrs_db])
    snr_db = effective(snrs_db, modulation)
    assert bit_error_rate(snr_db + 0.01, modulation) < mean
    assert bit_error_rate(snr_db - 0.01, modulation) > mean


def test_the_worst_subcarrier_rules_where_error_rates_underflow():
    assert effective([50] + [70] * 51, "bpsk") == pytest.approx(50, abs=0.01)


def test_a_null_gives_a_finite_answer():
    assert effective_snr_db(np.zeros(52), "qpsk") == pytest.approx(-120, abs=1)
