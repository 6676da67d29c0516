"""Ordinary links that once lost packets, sessions or the radio, and the way back after a fade."""

import logging
from itertools import cycle

import pytest

from flowgraphs.mac.streaming.frames import Kind
from tests.bed.air import FAST, KEY, MS, STATIONS, Air, other
from tests.bed.link import Bed
from tests.bed.released import numbering_from
from tests.bed.wiretap import kind_of
from tests.flowgraphs.mac.streaming.test_link import both_ways_to_hop, either_station, linked
from tests.flowgraphs.mac.streaming.test_upsets import inject
from tests.rig.scenes import FAR, MOVING, SCENES, Scene


def results(air):
    return {each.result for host in air.hosts.values() for each in host.statuses}


def calls(air):
    return [sent for sent in air.sent if kind_of(sent) is Kind.CALL]


def wandering(stay):
    channels = cycle([channel for channel in range(3) for _ in range(stay)])
    return lambda: (next(channels), FAST, 1500)


@pytest.mark.parametrize(("key", "senders"), [(KEY, STATIONS[:1]), (None, STATIONS)])
@pytest.mark.parametrize("stay", [25, 30, 37])
def test_a_policy_that_keeps_changing_channel_loses_no_session_on_perfect_air(key, senders, stay):
    air = linked(key=key)
    air.sent.clear()
    air.traffic = {role: wandering(stay) for role in senders}
    air.run(8000)
    assert not calls(air)
    assert results(air) == {"ack"}
    assert [host.mac.apart for host in air.hosts.values()] == [0, 0]


@either_station
@pytest.mark.parametrize("bandwidth_hz", [11e6, 20e6, 56e6])
def test_a_wide_mixing_link_sends_a_turn_whose_packets_are_all_off_its_home(role, bandwidth_hz):
    air = linked(retunes=False, key=None, bandwidth_hz=bandwidth_hz, lead=int(bandwidth_hz) // 100)
    assert air.status(role, air.offer(role, 2, size=1500)).result == "ack"


@either_station
@pytest.mark.parametrize("key", [None, KEY])
def test_a_packet_is_heard_on_another_channel_after_short_ones_of_any_size(role, key):
    air = linked(retunes=False, key=key)
    for size in range(8, 100):
        packets = [air.offer(role, 1, size=size) for _ in range(3 + size % 2 * 10)]
        packets.append(air.offer(role, 2, size=1500))
        assert {air.status(role, each).result for each in packets} == {"ack"}, size
        air.hosts[role].statuses.clear()


@either_station
@pytest.mark.parametrize("size", [31, 391])
def test_goodput_stays_the_same_however_many_frames_a_session_has_had(role, size):
    def packets_after(frames):
        with numbering_from(frames):
            air = linked()
        air.traffic[role] = lambda: (1, FAST, size)
        air.run(1500)
        assert results(air) == {"ack"}
        return len(air.hosts[other(role)].received)

    usual = packets_after(2**22)
    for frames in 2**28 - 500, 2**28 + 2**22, 2**42 + 2**27:
        assert packets_after(frames) > 0.98 * usual


def test_on_a_narrow_channel_no_outcome_outlasts_the_daemons_timeout(caplog):
    with caplog.at_level(logging.WARNING), Bed(Scene(FAR, 0.125, 0.25, MOVING, phase_s=12)) as bed:
        bed.load("initiator", mbps=0.3)
        bed.run(20_000)
        fate, bed.fate = bed.fate, lambda _: []
        bed.run(8000)
        bed.fate = fate
        bed.run(8000)
    assert bed.hosts["initiator"].mac.sessions > 2
    assert "no outcome in time" not in caplog.text
    assert bed.daemons["initiator"].link.tally.stray_outcomes == 0


@both_ways_to_hop
@pytest.mark.parametrize("useless", range(3))
def test_an_old_call_that_is_repeated_on_a_useless_channel_keeps_nobody_apart(retunes, useless):
    recorded = Air(roles=["initiator"], retunes=retunes, seed=1)
    recorded.run(200)
    old_call = next(sent for sent in recorded.sent if sent.channel == useless)
    air = Air(retunes=retunes)
    air.fate = lambda _: []
    for step in range(60):
        if step == 20:
            air.fate = lambda sent: [0] * (sent.channel != useless)
        air.replay(old_call)
        air.run(50)
    assert all(host.mac.peer_snr_db is not None for host in air.hosts.values())


@both_ways_to_hop
@pytest.mark.parametrize("calls_go_on", [False, True])
def test_a_session_that_the_responder_never_heard_is_stale_a_minute_later(retunes, calls_go_on):
    air = Air(retunes=retunes)
    air.fate = lambda sent: [0] * (kind_of(sent) in (Kind.CALL, Kind.ANSWER))
    air.run_until(lambda: any(kind_of(sent) is Kind.ANSWER for sent in air.sent))
    air.offer("initiator", (call := calls(air)[-1]).channel)
    air.run_until(lambda: any(kind_of(sent) is Kind.PACKET for sent in air.sent))
    unheard = [sent for sent in air.sent if kind_of(sent) in (Kind.CONTROL, Kind.PACKET)]
    del air.hosts["initiator"]
    for _ in range(600):
        inject(air, "responder", [call] * calls_go_on)
        air.run(100)
    inject(air, "responder", [call] * calls_go_on)
    assert inject(air, "responder", unheard) == 0
    assert air.hosts["responder"].mac.ignored["stale"] == len(unheard)


def busy(retunes=True, channels=3):
    air = linked(retunes=retunes, channels=channels)
    air.traffic = dict.fromkeys(STATIONS, lambda: (1, FAST, 1500))
    air.run(1000)
    air.sent.clear()
    return air


@both_ways_to_hop
@pytest.mark.parametrize("deaf", [STATIONS, STATIONS[:1], STATIONS[1:]])
@pytest.mark.parametrize("channels", [3, 40])
def test_when_home_fails_the_stations_soon_meet_elsewhere_in_one_session(retunes, deaf, channels):
    air = busy(retunes, channels)
    air.fate = lambda sent: [0] * (sent.channel != 1 or other(sent.role) not in deaf)
    macs = [host.mac for host in air.hosts.values()]
    assert air.run_until(lambda: all(mac.sessions == 2 for mac in macs)) < 400
    assert all(0 < mac.apart < 300 * MS for mac in macs)
    assert not calls(air)


def test_packets_that_arrived_are_acknowledged_though_the_way_back_failed():
    air = busy()
    air.fate = lambda sent: [0] * (sent.channel != 1 or sent.role == "initiator")
    air.run(1000)
    assert air.hosts["initiator"].mac.sessions > 1
    assert "nack" not in {each.result for each in air.hosts["initiator"].statuses}
    assert "nack" in {each.result for each in air.hosts["responder"].statuses}


def test_the_way_back_skips_channels_that_are_not_granted():
    air = busy(channels=40)
    air.hosts["initiator"].mac.allowed = [1, 37]
    air.run(1200)
    air.fate = lambda sent: [0] * (sent.channel != 1)
    assert air.run_until(lambda: air.hosts["responder"].mac.sessions == 2) < 400


@pytest.mark.parametrize("scene", ["fading-0.2hz", "fading-1hz"])
def test_loaded_both_ways_in_fading_they_are_seldom_apart_and_lose_nothing_unseen(scene):
    with Bed(SCENES[scene]) as bed:
        for mbps, duration_ms in (3, 20_000), (0, 3000):
            for role in STATIONS:
                bed.load(role, mbps)
            bed.run(duration_ms)
    for role in STATIONS:
        assert bed.hosts[role].mac.apart < 0.02 * bed.now
        assert bed.lost_unseen(role) == 0
    mbps = sum(bed.goodput_mbps(role, 2, 20) for role in STATIONS)
    assert mbps > 0.3 * SCENES[scene].limit_mbps(0, (2, 20))
