import tracemalloc

import pytest

from controller import make_policy


@pytest.mark.parametrize("name", ["kl-ucb-u", "tracker"])
def test_a_thousand_channels_fit_in_100_megabytes(name):
    tracemalloc.start()
    try:
        make_policy(name, channels=1024, rates_mbps=range(6, 54, 6)).select(0.0)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
