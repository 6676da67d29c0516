from types import SimpleNamespace

from controller.policies.hop_allowance import STEADY_SHARE, HopAllowance


def test_a_slow_link_that_is_poor_everywhere_is_searched_and_then_left_alone():
    options = SimpleNamespace(channels=3, retune_s=0.03, rates_mbps=(0.6, 0.9, 3.0))
    allowance, hops_s = HopAllowance(options), []
    for now_s in (packet / 60 for packet in range(1200)):
        allowance.earn(0.9, now_s)
        if allowance.is_open:
            allowance.spend()
            hops_s.append(now_s)
    assert sum(time_s < 2 for time_s in hops_s) > 2 * options.channels
    assert sum(time_s > 10 for time_s in hops_s) * options.retune_s / 10 < 2 * STEADY_SHARE
