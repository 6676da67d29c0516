"""Holds every transmission on a perfect air against the schedule that the initiator announced."""

from flowgraphs.mac.streaming import varint
from flowgraphs.mac.streaming.control import unpack_control
from flowgraphs.mac.streaming.frames import Kind, read_mark
from flowgraphs.mac.streaming.schedule import FORWARD, shifted
from tests.bed.air import STATIONS


def kind_of(sent):
    return read_mark(sent.data[0])[1]


def check_turns(air, turns, has_fields):
    """No turn overruns, and none lacks its control frame. These turns are all of one session."""
    timing, schedule, spoken = air.timing, {}, set()
    for frames in turns:
        first, direction = frames[0], STATIONS.index(frames[0].role)
        if kind_of(first) is Kind.CONTROL and direction == FORWARD:
            cycles = shifted(_control(first, timing, has_fields).cycles, first.burst_start)
            schedule |= {cycle.start: cycle for cycle in cycles}
        if not (begun := [start for start in schedule if start <= first.burst_start]):
            continue
        cycle = schedule[max(begun)]
        start, end = cycle.turn(direction)
        assert start <= first.burst_start and frames[-1].end + timing.guard <= end, "an overrun"
        if kind_of(first) is Kind.CONTROL:
            spoken.add((cycle.start, direction))
        assert (cycle.start, direction) in spoken, "packets with no control frame"
    _check_silences(air, sorted(schedule.values()), spoken)


def _check_silences(air, cycles, spoken):
    """A station may be silent in its turns only for a keepalive."""
    for direction in range(2):
        spoke = None
        for cycle in cycles:
            start, end = cycle.turn(direction)
            if (cycle.start, direction) in spoken:
                spoke = end
            elif spoke and start < end < air.now:
                assert start - spoke < air.timing.keepalive, "a turn with no control frame"
    assert not any(cycle.is_open for cycle in cycles[:-1]), "an open cycle was never closed"


def _control(sent, timing, has_fields):
    reader = varint.Reader(sent.data[: -timing.tag_bytes], 4)
    reader.number()
    return unpack_control(reader.rest(), len(timing.plan.channels), True, has_fields)
