"""The packet loop on a radio that streams."""

from random import Random

import pytest

from controller.daemon.loop import MAX_WINDOW, Limits
from controller.traffic import segments
from controller.traffic.probes import MAX_BUDGET_S
from tests.controller.stand_ins import LINK, UDP, ScriptedSocket, TurnRadio, daemon_on, spy_on

STREAMING = {"mac": "streaming", "role": "initiator"}
PINGS = [(0.13 * number, bytes(84)) for number in range(200)]


def last_channel_is_best(send):
    _, channel, rate, _, _ = send
    return "ack" if rate == 0 or channel == 2 else "nack"


def probes_of(radio):
    return [send for send in radio.sends if not segments.unpack(send[3]).pieces]


@pytest.mark.parametrize(("per_turn", "most"), [(8, 24), (400, MAX_WINDOW)])
def test_the_radio_gets_as_many_packets_as_it_asks_for_within_a_bound(clock, per_turn, most):
    radio = TurnRadio(clock, last_channel_is_best, per_turn)
    daemon_on(radio, radio=STREAMING).run(Limits(packets=1500))
    assert radio.most_in_flight == most


@pytest.mark.parametrize("limits", [Limits(packets=300), Limits(link_s=2)])
def test_every_send_but_the_last_promises_another(clock, limits):
    radio = TurnRadio(clock, last_channel_is_best)
    daemon_on(radio, radio=STREAMING).run(limits)
    *earlier, last = [backlog for *_, backlog in radio.sends]
    assert all(earlier)
    assert not last
    assert 290 < len(radio.sends) <= min(limits.packets, 350)


def test_a_seeded_run_does_not_depend_on_the_hosts_pace(clock):
    runs = []
    for host in (None, Random(1), Random(2)):
        daemon = daemon_on(TurnRadio(clock, last_channel_is_best, host=host), radio=STREAMING)
        calls = spy_on(daemon.link.policy)
        daemon.run(Limits(link_s=3))
        runs.append((calls, daemon.summary()))
    assert runs[0] == runs[1] == runs[2]
    assert daemon.link.policy.leader == (2, 1)


def test_a_responder_sends_no_filler(clock):
    radio = TurnRadio(clock, last_channel_is_best)
    daemon_on(radio, radio=STREAMING | {"role": "responder"}).run(Limits(wall_s=1))
    assert radio.sends == []


@pytest.mark.parametrize("role", ["initiator", "responder"])
def test_pings_go_unpadded_on_the_leader_while_probes_find_the_best_pair(clock, role):
    radio = TurnRadio(clock, last_channel_is_best)
    socket = ScriptedSocket(clock, PINGS)
    daemon = daemon_on(radio, socket, radio=STREAMING | {"role": role}, traffic=UDP)
    daemon.run(Limits(wall_s=27))
    probes = probes_of(radio)
    pings = [send for send in radio.sends if send not in probes]
    assert {len(send[3]) for send in probes} == {1500}
    assert [len(send[3]) for send in pings] == [102] * len(PINGS)  # so none was sent twice
    assert {send[1:3] for send in pings[20:]} == {(2, 1)}
    assert not any(send[4] for send in radio.sends)


@pytest.mark.parametrize(
    ("hopping", "percent"),
    [({"channels": [510e6, 512e6, 514e6], "bandwidth": 2e6}, 2), ({"retune": 0.2}, 8)],
)
def test_probes_take_a_few_percent_of_the_air_hops_included(clock, hopping, percent):
    radio = TurnRadio(clock, lambda _: "nack")  # so that the policy never stops exploring
    link = LINK | hopping
    daemon = daemon_on(radio, ScriptedSocket(clock), link=link, radio=STREAMING, traffic=UDP)
    daemon.run(Limits(wall_s=100))
    plan, channels = daemon.link.plan, [send[1] for send in radio.sends]
    hops = sum(map(int.__ne__, channels, channels[1:]))
    air_s = sum(plan.airtime_s(send[2], 1500) for send in radio.sends)
    air_s += hops * (plan.retune_s + plan.announce_s)
    assert hops
    assert MAX_BUDGET_S < air_s < percent + MAX_BUDGET_S + 0.05 + plan.retune_s


def test_costly_probes_still_come_often_enough_for_the_policy_to_remember(clock):
    radio = TurnRadio(clock, lambda _: "nack")
    link = LINK | {"retune": 0.03}
    daemon = daemon_on(radio, ScriptedSocket(clock), link=link, radio=STREAMING, traffic=UDP)
    daemon.run(Limits(wall_s=20))
    before = len(radio.sends)
    daemon.run(Limits(wall_s=20))
    assert len(radio.sends) - before > 20


def test_probes_that_cost_little_keep_to_their_rate(clock):
    radio = TurnRadio(clock, last_channel_is_best)
    traffic = UDP | {"probe_rate": 0.5}
    daemon_on(radio, ScriptedSocket(clock), radio=STREAMING, traffic=traffic).run(Limits(wall_s=19))
    assert len(radio.sends) == 10


def test_with_no_probes_short_packets_still_leave_a_dead_leader(clock):
    radio = TurnRadio(clock, lambda send: "ack" if send[1] == 2 else "nack")
    traffic = UDP | {"probe_rate": 0}
    daemon = daemon_on(radio, ScriptedSocket(clock, PINGS), radio=STREAMING, traffic=traffic)
    daemon.run(Limits(wall_s=28))
    assert daemon.summary().datagrams.delivered == len(PINGS)
    assert daemon.link.policy.leader[0] == 2
