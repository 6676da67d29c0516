from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs.mac.interface import RejectedFrameError
from flowgraphs.mac.streaming import control
from flowgraphs.mac.streaming.control import Answer, Bitmap, Call, Control, Demand
from flowgraphs.mac.streaming.fallback import Fallback
from flowgraphs.mac.streaming.fields import OWN_ABILITIES, Ability
from flowgraphs.mac.streaming.frames import WRAP, Framer, Kind
from flowgraphs.mac.streaming.schedule import GRAIN, Cycle
from flowgraphs.mac.streaming.session import Session
from tests.bed.air import KEY, spec_for

CHANNELS = 1024
channels = st.integers(0, CHANNELS - 1)
lengths = st.integers(0, 100_000).map(lambda grains: GRAIN * grains)


@st.composite
def schedules(draw):
    start, cycles = -draw(st.integers(0, 10**6)), []
    shapes = st.tuples(lengths, st.tuples(channels, channels), st.tuples(lengths, lengths))
    for shape, count in draw(
        st.lists(st.tuples(shapes, st.integers(1, 4)), min_size=1, max_size=4)
    ):
        for _ in range(count):
            cycles.append(Cycle(start, *shape))
            start = cycles[-1].end
    return cycles


common = (
    st.builds(Bitmap, st.integers(0, 2**50), st.integers(0, 2**1024 - 1)),
    st.integers(0, 1024),
    st.booleans(),
    st.booleans(),
    st.integers(-20, 107).map(lambda half_db: half_db / 2),
    *[lengths] * 3,
)
demands = st.builds(Demand, channels, lengths, channels, lengths)
no_fields = st.none(), st.none()
controls = st.builds(Control, *common, st.none(), schedules(), *no_fields) | st.builds(
    Control, *common, demands, st.just([]), *no_fields
)
fallbacks = st.builds(
    Fallback,
    lengths.map(lambda samples: -samples),
    lengths.map(lambda samples: samples + GRAIN),
    st.lists(channels, min_size=1, max_size=8).map(tuple),
    st.booleans(),
)
UNKNOWN_FIELD = bytes([99, 3, 1, 2, 3])


@given(controls, st.booleans())
def test_a_control_frame_round_trips(sent, has_fields):
    body = control.pack_control(sent, has_fields)
    assert control.unpack_control(body, CHANNELS, not sent.demand, has_fields) == sent


@given(controls, fallbacks, st.integers(0, 10**9))
def test_both_stations_read_the_same_slots_from_a_fallback_field(sent, fallback, time):
    body = control.pack_control(sent._replace(fallback=fallback), has_fields=True)
    heard = control.unpack_control(body, CHANNELS, not sent.demand, has_fields=True)
    assert heard._replace(fallback=None) == sent
    assert heard.fallback[1:] == fallback[1:]
    assert heard.fallback.channel_at(time) == fallback.channel_at(time)
    assert heard.fallback.next_slot(time) == fallback.next_slot(time)


def test_what_this_release_adds_to_frames_has_these_bytes():
    cycles = [Cycle(-5, 16, (1, 2), (32, 48))]
    call, answer = Call(b"12345678", cycles), Answer(b"12345678", 32, 48, 1)
    for pack, greeting in (control.pack_call, call), (control.pack_answer, answer):
        assert pack(greeting._replace(abilities=OWN_ABILITIES)) == pack(greeting) + b"\1\1\x17"
    plain = Control(Bitmap(9, 0), 1, False, False, 0, 16, 0, 32, None, cycles)
    grown = plain._replace(bitmap=Bitmap(9, 6), fallback=Fallback(-64, 48, (2, 0), True))
    added = control.pack_control(grown, has_fields=True).removeprefix(control.pack_control(plain))
    assert list(added) == [7, 2, 5, 1, 3, 4, 2, 0, 6]
    reporting = control.pack_control(plain._replace(quiet_snr_db=41.3), has_fields=True)
    assert list(reporting.removeprefix(control.pack_control(plain))) == [3, 3, 1, 41]
    assert control.unpack_control(reporting, 3, True, True).quiet_snr_db == 41
    assert control.pack_call(call._replace(abilities=Ability.POWER_CONTROL)).endswith(b"\1\1\x08")


def test_fields_and_abilities_of_a_later_release_are_skipped():
    answer = Answer(b"12345678", 32, 48, 1)
    body = control.pack_answer(answer) + UNKNOWN_FIELD + bytes([1, 2, 0x81, 0x7F])
    assert control.unpack_answer(body, 3) == answer._replace(abilities=Ability.CONTROL_FIELDS)
    sent = Control(Bitmap(9, 0), 1, False, False, 0, 16, 0, 32, Demand(1, 16), [])
    body = control.pack_control(sent) + bytes([len(UNKNOWN_FIELD)]) + UNKNOWN_FIELD + b"\6"
    assert control.unpack_control(body, 3, False, True) == sent._replace(bitmap=Bitmap(9, 6))


@given(st.integers(1, 3), st.integers(-2000, 2000), st.integers(-2000, 2000))
def test_a_wrapped_number_is_restored_and_a_frame_from_the_lap_before_is_refused(laps, past, off):
    framer, number = Framer(spec_for("bench"), KEY), laps * WRAP + past
    data = framer.pack(Kind.PACKET, b"nonces", number, b"body", wraps=True)
    assert framer.unpack(data, b"nonces", near=number + off) == (number, b"body")
    assert len(data) == framer.header_bytes(number, number, wraps=True) + 4 + 16 <= 28
    with pytest.raises(RejectedFrameError):
        framer.unpack(data, b"nonces", near=number + WRAP + off)


@given(st.binary(max_size=60), st.booleans())
def test_any_body_names_only_planned_channels_or_is_refused(body, has_fields):
    with suppress(RejectedFrameError):
        heard = control.unpack_control(body, 3, from_initiator=True, has_fields=has_fields)
        cycles, fallback = heard.cycles, heard.fallback
        assert not fallback or fallback.channel_at(0) < 3
        assert 0 < len(cycles) <= control.MAX_CYCLES
        assert all(max(each.channels) < 3 for each in cycles)
    with suppress(RejectedFrameError):
        assert control.unpack_control(body, 3, from_initiator=False).demand.home < 3
    with suppress(RejectedFrameError):
        assert control.unpack_answer(body, 3).called_on < 3


@given(st.lists(st.tuples(*[st.booleans()] * 3), max_size=200), st.integers(1, 4))
def test_bitmaps_give_each_packet_its_true_verdict_however_many_are_lost_or_cut(fates, size):
    sender, receiver = Session(b""), Session(b"")
    truth, statuses = {}, {}
    for is_packet, arrives, is_reported in [*fates, *[(False, True, True)] * 60]:
        back = sender.unsettled_frames
        number = sender.take_number(channel=0)
        truth[number] = arrives
        if arrives:
            receiver.arrive(number, is_packet)
            if not is_packet:
                receiver.keep_last(back)
        if is_reported:
            bitmap = receiver.bitmap.cut(size)
            assert bitmap.size <= size
            statuses |= {sent.number: arrived for sent, arrived in sender.settle(bitmap)}
    assert statuses == truth
