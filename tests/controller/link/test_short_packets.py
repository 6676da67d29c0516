"""Short packets must neither unsettle a policy nor flatter a rate, and must still raise alarm."""

from collections import Counter
from dataclasses import replace
from random import Random
from statistics import fmean

import pytest

from controller.link.short_packets import NEARLY_FULL_BYTES, ShortPackets
from tests.bed.link import Bed
from tests.rig.scenes import SCENES

BEST = 2, 5  # the channel and rate, on the scene `far`
BULK_MS = 3000  # in which a policy finds that pair
SHORT_BYTES, SHORT_MBPS = 60, 0.024  # fifty a second

both_policies = pytest.mark.parametrize("policy", ["kl-ucb-u", "tracker"])


def is_full(frame):
    return len(frame.data) >= NEARLY_FULL_BYTES


def also_lose(bed, chance):
    """Beside the scene's losses, each packet's frame is lost with `chance(frame)`."""
    fate, draw = bed.fate, Random(1).random
    bed.fate = lambda frame: (
        [] if frame.rate is not None and draw() < chance(frame) else fate(frame)
    )


def go_from_bulk_to_short_packets(bed):
    bed.load("initiator", mbps=2.5)
    bed.run(BULK_MS)
    bed.load("initiator", SHORT_MBPS, SHORT_BYTES)
    bed.run(2000)


def short_packets_by_pair(bed, duration_ms):
    before = len(bed.sent)
    bed.run(duration_ms)
    packets = (f for f in bed.sent[before:] if f.role == "initiator" and f.rate is not None)
    return Counter((frame.channel, frame.rate) for frame in packets if not is_full(frame))


def heard(short_success, full_success):
    """The outcomes that reach a policy from one pair, where one packet in fifty is full."""
    draw, packets = Random(1).random, ShortPackets()
    kinds = [(1500, full_success), *[(SHORT_BYTES, short_success)] * 49] * 1000
    outcomes = ((size, draw() < success) for size, success in kinds)
    return [acked for size, acked in outcomes if packets.is_news((0, 0), size, acked)]


@pytest.mark.parametrize("success", [0.3, 0.7, 0.95])
def test_a_loss_that_ignores_size_is_heard_as_it_is(success):
    assert fmean(heard(success, success)) == pytest.approx(success, abs=0.02)


@pytest.mark.parametrize("full_success", [0.01, 0.1, 0.5, 0.9])
def test_a_loss_that_strikes_each_byte_is_heard_as_full_packets_meet_it(full_success):
    short_success = full_success ** (SHORT_BYTES / 1500)
    assert fmean(heard(short_success, full_success)) == pytest.approx(full_success, abs=0.04)


def test_a_pair_that_dies_is_heard_of_within_four_short_packets():
    packets = ShortPackets()
    for size in [1500, SHORT_BYTES] * 100:
        packets.is_news((0, 0), size, acked=True)
    assert all([packets.is_news((0, 0), SHORT_BYTES, acked=False) for _ in range(50)][3:])


@both_policies
def test_the_best_pair_carries_them_though_every_rate_loses_some(policy):
    with Bed(SCENES["far"], {"policy": {"name": policy}}) as bed:
        also_lose(bed, lambda _: 0.05)
        go_from_bulk_to_short_packets(bed)
        by_pair = short_packets_by_pair(bed, 15_000)
    assert by_pair[BEST] >= 0.95 * by_pair.total() > 500


@both_policies
@pytest.mark.parametrize("snr_db", [-10, 10], ids=["channel", "rate"])
def test_with_no_probes_they_soon_leave_a_channel_or_rate_that_dies(policy, snr_db):
    scene = replace(SCENES["far"], forward=[[12, 15, 28], [12, 15, snr_db]], phase_s=6)
    with Bed(scene, {"policy": {"name": policy}, "traffic": {"probe_rate": 0}}) as bed:
        go_from_bulk_to_short_packets(bed)
        assert short_packets_by_pair(bed, 1000).most_common(1)[0][0] == BEST
        bed.run(1500)
        after = short_packets_by_pair(bed, 2000)
        assert after[BEST] < 0.05 * after.total()
        assert bed.goodput_mbps("initiator", 6, bed.now_s) > 0.9 * SHORT_MBPS


@both_policies
def test_their_acks_do_not_draw_full_packets_to_a_rate_that_loses_them(policy):
    scene = replace(SCENES["far"], channels_mhz=[905], forward=[[28]])
    with Bed(scene, {"policy": {"name": policy}}) as bed:
        go_from_bulk_to_short_packets(bed)
        bed.sent.clear()
        also_lose(bed, lambda frame: 0.9 * (is_full(frame) and frame.rate == BEST[1]))
        for _ in range(40):
            bed.load("initiator", SHORT_MBPS, SHORT_BYTES)
            bed.run(400)
            bed.load("initiator", mbps=0.01)  # which offers one full datagram at once
            bed.run(2)
    rates = [frame.rate for frame in bed.sent if frame.role == "initiator" and is_full(frame)]
    assert rates.count(BEST[1]) < len(rates) / 2


@both_policies
@pytest.mark.parametrize("seed", range(3))
def test_from_a_cold_start_the_few_probes_beside_them_find_the_best_channel(policy, seed):
    with Bed(SCENES["far"], {"policy": {"name": policy}}, seed) as bed:
        fate, draw = bed.fate, Random(seed).random
        bed.fate = lambda frame: [] if frame.rate is not None and draw() < 0.05 else fate(frame)
        bed.load("initiator", SHORT_MBPS, SHORT_BYTES)
        bed.run(12_000)
    assert bed.daemons["initiator"].link.leader[0] == BEST[0]
