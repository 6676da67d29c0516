from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs.mac.interface import RxFrame
from tests.bed.air import FAST, KEY, MS, SLOW, STATIONS, Air, other
from tests.flowgraphs.mac.streaming.test_link import either_station, linked


@settings(max_examples=40)
@given(
    seed=st.integers(0, 2**32),
    retunes=st.booleans(),
    key=st.sampled_from([KEY, None]),
    loss=st.sampled_from([0, 0.1, 0.6]),
    lead_ms=st.sampled_from([7, 20, 60]),
)
def test_whatever_happens_each_packet_has_one_verdict_and_the_stations_meet_again(
    seed, retunes, key, loss, lead_ms
):
    rng, air = Random(seed), Air(seed=seed, key=key, retunes=retunes, lead=lead_ms * MS)

    def fate(_):
        delay = rng.randrange(300 * MS)
        return [] if rng.random() < loss else rng.choices([[0], [0, delay], [delay]], [30, 1, 1])[0]

    air.fate = fate
    for _ in range(150):
        air.run(20)
        role, upset = rng.choice(STATIONS), rng.random()
        for _ in range(rng.choice([0, 0, 1, 4])):
            channel = rng.choice([0, 0, 0, 1, 2])
            air.offer(role, channel, rng.choice([SLOW, FAST]), rng.choice([8, 300, 1500]))
        if upset < 0.015:
            air.restart(role)
        elif upset < 0.03:
            air.hosts[role].frozen_until = air.now + 200 * MS
        elif upset < 0.3 and air.sent:
            air.replay(rng.choice(air.sent))
    air.fate = lambda _: [0]
    air.run(1200)

    air.meet()
    for role, host in air.hosts.items():
        assert air.status(role, air.offer(role, host.tuned.tx)).result == "ack"
        judged = Counter(each.packet for each in host.statuses)
        assert judged == Counter(host.offered)
    for role in STATIONS:
        runs = [run for run in air.runs if run.spec.role == role]
        arrived = [data for run in air.runs if run not in runs for data in run.received]
        acked = {
            each.packet.payload for run in runs for each in run.statuses if each.result == "ack"
        }
        on_air = [sent.data for sent in air.sent if sent.role == role and sent.rate is not None]
        places = [next(n for n, data in enumerate(on_air) if each in data) for each in arrived]
        assert places == sorted(set(places))
        assert acked <= set(arrived)


def talked(**options):
    air = linked(retunes=False, **options)
    for role in STATIONS:
        assert air.status(role, air.offer(role)).result == "ack"
    return air


def inject(air, role, frames):
    """How many of the frames the station accepts."""
    host = air.hosts[role]
    clock = host.clock(air.now)
    heard = (RxFrame(sent.data, sent.channel, sent.rate, 20.0, *clock[:2]) for sent in frames)
    return sum(not host.mac.hear(frame, clock) for frame in heard)


@either_station
@pytest.mark.parametrize(
    ("stranger", "causes"),
    [
        ({"key": b"x" * 32}, {"forged", "stale"}),
        ({"link_id": 2}, {"foreign"}),
        ({"channels": 4}, {"foreign", "stale"}),
    ],
)
def test_a_strangers_frames_are_counted_and_change_nothing(role, stranger, causes):
    air, frames = talked(), [sent for sent in talked(seed=1, **stranger).sent if sent.role != role]
    assert inject(air, role, frames) == 0
    assert set(air.hosts[role].mac.ignored) <= causes
    assert air.status(role, air.offer(role)).result == "ack"


@either_station
def test_a_station_knows_its_own_frames(role):
    air = talked()
    own = [sent for sent in air.sent if sent.role == role]
    assert inject(air, role, own) == 0
    assert air.hosts[role].mac.ignored == {"echoed": len(own)}


@either_station
@pytest.mark.parametrize("restarted", [(), ("initiator",), ("responder",), STATIONS])
def test_a_recording_delivers_nothing_whoever_has_restarted(role, restarted):
    air = talked()
    recording = [sent for sent in air.sent if sent.role == other(role) and sent.end < air.now]
    for each in restarted:
        air.restart(each)
    air.hosts[role].received.clear()
    for _ in range(20):
        inject(air, role, recording)
        air.run(30)
    assert air.hosts[role].received == []
    air.meet()
    assert air.status(role, air.offer(role)).result == "ack"


@given(st.integers(0), st.integers(0), st.integers(1, 255), st.integers(0, 200))
def test_a_frame_that_is_changed_or_cut_is_refused(which, at, flip, length):
    air = linked(retunes=False)
    air.fate = lambda _: []
    air.sent.clear()
    air.offer("initiator")
    air.run(30)
    frames = [sent for sent in air.sent if sent.role == "initiator"]
    sent = frames[which % len(frames)]
    data = bytearray(sent.data)
    data[at % len(data)] ^= flip
    assert inject(air, "responder", [sent._replace(data=bytes(data[:length]))]) == 0
    assert inject(air, "responder", [sent]) == 1
