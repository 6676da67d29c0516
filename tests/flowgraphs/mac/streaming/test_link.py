from itertools import cycle

import pytest

from tests.bed.air import FAST, MS, RATE_HZ, SLOW, STATIONS, Air, other
from tests.bed.wiretap import check_turns

both_ways_to_hop = pytest.mark.parametrize("retunes", [True, False])
either_station = pytest.mark.parametrize("role", STATIONS)


def linked(**options):
    air = Air(**options)
    air.meet()
    return air


def share_of_the_air(air, role, duration_ms=2000):
    """That its acknowledged packets take."""
    host = air.hosts[role]
    before = len(host.statuses)
    air.run(duration_ms)
    acked = (each.packet for each in host.statuses[before:] if each.result == "ack")
    return sum(map(host.mac.airtime, acked)) / (duration_ms * MS)


@both_ways_to_hop
@either_station
@pytest.mark.parametrize("rate", [SLOW, FAST])
def test_a_busy_station_fills_the_air_on_the_channel_of_its_packets(retunes, role, rate):
    air = linked(retunes=retunes)
    air.traffic[role] = lambda: (2, rate, 1500)
    air.run(500)
    assert share_of_the_air(air, role) > 0.84
    assert {each.result for each in air.hosts[role].statuses} == {"ack"}
    assert not air.collisions


@both_ways_to_hop
def test_two_busy_stations_share_the_air_on_channels_of_their_own(retunes):
    air = linked(retunes=retunes)
    air.traffic = {"initiator": lambda: (1, FAST, 1500), "responder": lambda: (2, SLOW, 1500)}
    air.run(600)
    assert [share_of_the_air(air, role) for role in STATIONS] == [pytest.approx(0.47, abs=0.08)] * 2


@pytest.mark.parametrize("lead_ms", [7, 30, 100])
def test_a_slow_host_wastes_little_air(lead_ms):
    air = linked(lead=lead_ms * MS)
    air.traffic["initiator"] = lambda: (0, FAST, 1500)
    air.run(1000)
    assert share_of_the_air(air, "initiator") > 0.75


@either_station
def test_a_host_that_has_fallen_behind_is_given_pauses_in_which_to_catch_up(role):
    air = linked()
    air.traffic[role] = lambda: (0, FAST, 1500)
    air.hosts[other(role)].backlog = 60 * MS
    air.run(1000)
    assert 0.4 < share_of_the_air(air, role) < 0.7


def test_an_idle_link_is_mostly_silent_and_a_short_packet_crosses_it_within_two_leads():
    air = linked()
    air.run(500)
    air.sent.clear()
    air.run(2000)
    assert sum(each.end - each.burst_start for each in air.sent) < 0.1 * 2 * RATE_HZ
    for role in STATIONS * 10:
        packet, far = air.offer(role, air.hosts[role].tuned.tx), air.hosts[other(role)]
        assert air.run_until(lambda p=packet, far=far: p.payload in far.received) <= 24
        air.run(34)


@both_ways_to_hop
@either_station
def test_a_station_does_not_listen_in_its_own_turns_even_if_it_is_silent(retunes, role):
    air = linked(retunes=retunes)
    air.run(1000)
    mutes = [each for each in air.hosts[role].mutes if each.spared is None]
    muted = sum(max(0, each.end - each.start) for each in mutes)
    assert muted / (mutes[-1].end - mutes[0].start) == pytest.approx(0.5, abs=0.05)


@either_station
def test_a_packet_that_just_misses_a_control_frame_still_goes_in_its_turn(role):
    air = linked()
    air.run(500)
    turns = air.hosts[role].turns
    air.run_until(lambda: air.hosts[role].turns != turns)
    control = air.sent[-1]
    packet = air.offer(role, control.channel)
    air.tick()
    assert packet.payload in air.sent[-1].data
    assert air.sent[-1].end - control.burst_start < 7 * MS
    assert air.status(role, packet).result == "ack"


@either_station
def test_one_short_packet_moves_home_to_a_channel_that_a_probe_has_proven(role):
    air = linked()
    air.status(role, air.offer(role, 0))
    away = 2
    air.status(role, air.offer(role, away, size=1500))
    air.run(200)
    assert air.hosts[role].tuned.tx != away
    air.status(role, air.offer(role, away))
    air.run(200)
    assert air.hosts[role].tuned.tx == away


@either_station
def test_home_follows_the_leader_in_one_hop_but_not_to_a_channel_that_lost_a_frame(role):
    air = linked()
    host = air.hosts[role]
    air.traffic[role] = lambda: (0, FAST, 1500, True)
    air.run(600)
    before = host.hops
    air.traffic[role] = lambda: (2, FAST, 1500, True)
    air.run(600)
    assert (host.hops - before, host.tuned.tx) == (1, 2)
    air.fate = lambda sent: [0] * (sent.channel != 0)
    air.traffic[role] = lambda: (0, FAST, 1500, True)
    air.run(5000)
    assert host.mac.sessions == 2


@either_station
def test_a_probe_of_another_channel_has_its_outcome_as_soon_as_the_stations_are_back(role):
    air = linked()
    air.traffic[role] = lambda: (1, FAST, 1500, True)
    air.run(1000)
    probe = air.offer(role, 2, size=1500)
    assert air.status(role, probe).result == "ack"
    (sent,) = (each for each in air.sent if probe.payload in each.data)
    assert air.now - sent.end < 25 * MS


@either_station
@pytest.mark.parametrize("lead_ms", [7, 40])
def test_a_station_reports_what_its_hops_cost(role, lead_ms):
    air = linked(lead=lead_ms * MS)
    air.traffic[role] = lambda: (1, FAST, 1500, True)
    air.run(1000)
    steady = share_of_the_air(air, role, 4000)
    host, probes = air.hosts[role], cycle([(2, FAST, 1500)] + [(1, FAST, 1500, True)] * 60)
    air.traffic[role], before = probes.__next__, host.hops
    lost = (steady - share_of_the_air(air, role, 8000)) * 8000 * MS
    assert host.mac.hop == pytest.approx(lost / (host.hops - before), rel=0.5)


@both_ways_to_hop
@either_station
def test_an_outcome_has_the_snr_of_its_own_channel_even_if_it_is_a_nack(retunes, role):
    air = linked(retunes=retunes)
    air.snr = lambda sent: 10.0 + sent.channel
    air.fate = lambda sent: [0] * (sent.rate != FAST)
    packets = cycle([(2, SLOW, 1500)] + [(0, rate, 1500, True) for rate in (SLOW, FAST)] * 9)
    air.traffic[role] = packets.__next__
    air.run(2000)
    measured = [each for each in air.hosts[role].statuses if each.snr_db is not None]
    assert {each.result for each in measured} == {"ack", "nack"}
    assert all(each.snr_db == 10 + each.packet.channel for each in measured)


@both_ways_to_hop
@either_station
def test_a_probe_of_a_dead_channel_is_a_nack_and_the_stations_stay_together(retunes, role):
    air = linked(retunes=retunes)
    air.status(other(role), air.offer(other(role), 0))
    air.traffic[role] = lambda: (0, FAST, 1500)
    air.run(500)
    air.fate = lambda sent: [] if sent.channel == 1 else [0]
    air.traffic[role] = cycle([(1, FAST, 1500)] + [(0, FAST, 1500)] * 50).__next__
    assert share_of_the_air(air, role) > 0.6
    results = {(each.packet.channel, each.result) for each in air.hosts[role].statuses}
    assert results == {(0, "ack"), (1, "nack")}
    assert all(
        each.unheard == (each.result == "nack" and retunes) for each in air.hosts[role].statuses
    )


@both_ways_to_hop
@either_station
def test_a_channel_that_falls_silent_gives_nacks_and_another_is_found(retunes, role):
    air = linked(retunes=retunes)
    air.traffic[role] = lambda: (0, FAST, 1500)
    air.run(500)
    air.fate = lambda sent: [] if sent.channel == 0 else [0]
    statuses = air.hosts[role].statuses
    assert air.run_until(lambda: sum(each.result == "nack" for each in statuses) > 9) < 1000
    air.traffic[role] = lambda: (2, FAST, 1500)
    assert (
        air.run_until(lambda: (statuses[-1].packet.channel, statuses[-1].result) == (2, "ack"))
        < 700
    )


@both_ways_to_hop
def test_they_meet_where_no_channel_works_both_ways(retunes):
    air = Air(retunes=retunes)
    air.fate = lambda sent: [0] * (sent.channel == (0 if sent.role == "initiator" else 2))
    air.meet(patience_ms=20_000)
    assert air.status("initiator", air.offer("initiator", 0)).result == "ack"
    assert air.status("responder", air.offer("responder", 2)).result == "ack"


def test_they_meet_when_the_responders_host_is_much_the_slower():
    air = Air(lead=7 * MS)
    air.hosts["responder"].lead = 80 * MS
    air.meet(patience_ms=20_000)
    assert air.status("responder", air.offer("responder")).result == "ack"


def test_a_responder_whose_bitmap_outgrows_its_turn_still_speaks_and_every_outcome_is_true():
    air = linked()
    air.traffic["initiator"] = lambda: (0, FAST, 10)
    air.run(500)
    arrives = cycle([False] * 6 + [True])  # a hole for each of hundreds of packets
    air.fate = lambda sent: [0] * (sent.rate is None or next(arrives))
    air.run(1000)
    statuses, received = air.hosts["initiator"].statuses, air.hosts["responder"].received
    assert sum(each.result == "nack" for each in statuses) > 1000
    assert all((each.result == "ack") == (each.packet.payload in received) for each in statuses)
    check_turns(air, air.turns, has_fields=True)


def test_one_lost_bitmap_costs_no_packet():
    air = linked()
    air.traffic["initiator"] = lambda: (0, FAST, 1500)
    air.run(300)
    losses = cycle([True, False])
    air.fate = lambda sent: [] if sent.role == "responder" and next(losses) else [0]
    assert share_of_the_air(air, "initiator") > 0.8
    assert {each.result for each in air.hosts["initiator"].statuses} == {"ack"}


@either_station
def test_a_packet_that_cannot_be_sent_is_a_fault_with_its_reason(role):
    air = Air(roles=[role])
    assert air.status(role, air.offer(role)).reason == "the other station is not found"
    air.hosts[role].mac.allowed = [0, 2]
    assert air.status(role, air.offer(role, 1)).reason == "its channel is not granted"


@both_ways_to_hop
@either_station
def test_a_station_leaves_a_channel_that_is_withdrawn(retunes, role):
    air = linked(retunes=retunes)
    air.traffic = dict.fromkeys(STATIONS, lambda: (0, FAST, 1500))
    air.run(500)
    air.hosts[role].mac.allowed = [2]  # The air checks each burst against this.
    air.traffic = dict.fromkeys(STATIONS, lambda: (2, FAST, 1500))
    air.run(3000)
    assert share_of_the_air(air, role, 1000) > 0.4


@either_station
def test_a_station_with_no_room_acknowledges_nothing_and_teaches_nothing(role):
    air = linked()
    air.traffic[role] = lambda: (0, FAST, 1500)
    air.run(300)
    near, far = air.hosts[role], air.hosts[other(role)]
    far.mac.accepting = False
    air.run(1000)
    assert {each.result for each in near.statuses} == {"ack", "fault"}
    assert sum(each.result == "ack" for each in near.statuses) == len(far.received)
    far.mac.accepting = True
    assert share_of_the_air(air, role) > 0.75


@either_station
@pytest.mark.parametrize("stall_ms", [70, 200, 350])
def test_what_a_stalled_station_misses_is_a_fault_for_the_sender(role, stall_ms):
    air = linked()
    air.traffic[role] = lambda: (0, FAST, 1500)
    air.run(500)
    far = air.hosts[other(role)]
    far.frozen_until = air.now + stall_ms * MS
    air.run(stall_ms)
    far.mac.deaf_until = far.clock(air.now).heard
    air.run(1000)
    assert {each.result for each in air.hosts[role].statuses} == {"ack", "fault"}


@either_station
def test_a_driver_that_gives_no_samples_while_it_tunes_turns_no_nack_into_a_fault(role):
    air = linked(settle_s=0.06)
    air.traffic[role] = lambda: (1, FAST, 1500, True)
    air.run(1500)
    air.fate = lambda sent: [0] * (sent.channel != 1)
    far, hops = air.hosts[other(role)], air.hosts[other(role)].hops
    air.run_until(lambda: far.hops > hops)
    far.backlog = 55 * MS
    air.tick()
    far.backlog = 0
    air.run(1000)
    assert not any("interrupted" in (each.reason or "") for each in air.hosts[role].statuses)


@both_ways_to_hop
def test_a_bench_streams_and_acknowledges_what_it_hears(retunes):
    air = Air(roles=["bench"], retunes=retunes)
    air.traffic["bench"] = lambda: (1, FAST, 1500)
    assert share_of_the_air(air, "bench") > 0.93
    air.fate = lambda sent: [] if sent.channel == 2 else [0]
    del air.traffic["bench"]
    packets = [air.offer("bench", channel) for channel in (2, 0, 2)]
    assert [air.status("bench", each).result for each in packets] == ["nack", "ack", "nack"]
