from statistics import fmean

import pytest

from tests.upsets import UPSETS, recovery


@pytest.mark.parametrize("name", ["kl-ucb-u", "tracker"])
@pytest.mark.parametrize("upset", UPSETS)
def test_it_is_back_near_the_oracle_within_500_packets(name, upset):
    assert fmean(recovery(name, upset, seed) for seed in range(2)) >= 0.9
