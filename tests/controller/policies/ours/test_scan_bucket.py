from types import SimpleNamespace

from controller.policies.ours.scan_bucket import STEADY_SHARE, ScanBucket


def test_a_slow_link_that_is_poor_everywhere_is_searched_and_then_left_alone():
    options = SimpleNamespace(channels=3, retune_s=0.03, rates_mbps=(0.6, 0.9, 3.0))
    bucket, hops_s = ScanBucket(options), []
    for now_s in (packet / 60 for packet in range(1200)):
        bucket.refill(0.9, now_s)
        if bucket.allows_scan(onward=False):
            bucket.charge_hop()
            hops_s.append(now_s)
    assert sum(time_s < 2 for time_s in hops_s) > 2 * options.channels
    assert sum(time_s > 10 for time_s in hops_s) * options.retune_s / 10 < 2 * STEADY_SHARE


def test_a_scan_may_borrow_one_hop_to_go_on_to_another_channel():
    bucket = ScanBucket(SimpleNamespace(channels=2, retune_s=0.25, rates_mbps=(1.0,)))
    while bucket.allows_scan(onward=False):
        bucket.charge_hop()
    assert bucket.allows_scan(onward=True)
    bucket.charge_hop()
    assert not bucket.allows_scan(onward=True)
