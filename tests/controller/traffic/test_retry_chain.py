"""Where lost data goes next on a streaming link, and what that does for TCP in fading."""

from statistics import fmean

import pytest

from tests.bed.link import Bed
from tests.bed.tcp import upload
from tests.rig.scenes import FAR, SCENES, Scene


def pairs_of_one_datagram(policy, size):
    """Those of its tries, once a link that has settled loses every packet."""
    with Bed(Scene(FAR[:1], 1, 2, [[28]]), {"policy": policy}) as bed:
        bed.load("initiator", mbps=1)
        bed.run(3000)
        bed.load("initiator", mbps=0)
        bed.run(500)
        bed.sent.clear()
        bed.fate = lambda sent: [0] * (b"...." not in sent.data)
        bed.load("initiator", mbps=1e-6, size=size)
        bed.run(600)
    return [sent.rate for sent in bed.sent if b"...." in sent.data]


@pytest.mark.parametrize("size", [60, 1400])
def test_a_datagram_that_keeps_being_lost_slows_down_before_its_policy_would(size):
    rates = pairs_of_one_datagram({"window": 5000}, size)
    assert rates[2:4] == [3, 2]


def test_a_static_pair_is_held_by_resends_too():
    rates = pairs_of_one_datagram({"name": "static", "pair": ["905 MHz", "64qam-2/3"]}, 1400)
    assert len(rates) > 4 and set(rates) == {4}


def tcp_in_fading(policy):
    runs = []
    for seed in range(2):
        with Bed(SCENES["fading-0.2hz"], {"policy": policy}, seed) as bed:
            bed.run(4000)
            mbps, pings_s = upload(bed, seconds=25)
            runs.append((mbps, pings_s[int(0.95 * len(pings_s))]))
    return map(fmean, zip(*runs, strict=True))


def test_tcp_and_a_ping_beside_it_do_better_in_fading_than_on_the_best_fixed_pair():
    pair = SCENES["fading-0.2hz"].fixed_pair((4, 29))
    fixed_mbps, fixed_ping_s = tcp_in_fading({"name": "static", "pair": pair})
    for name in "kl-ucb-u", "tracker":
        mbps, ping_s = tcp_in_fading({"name": name})
        assert mbps > 1.15 * fixed_mbps, name
        assert ping_s < fixed_ping_s, name
