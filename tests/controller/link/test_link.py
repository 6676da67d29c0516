import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.link import Link
from controller.link.clock import LinkClock
from controller.policies import make_policy
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.radio import RESULTS, Outcome

PLAN = Plan(
    (Channel("a", 510e6), Channel("b", 530e6)), (Rate("qpsk-1/2", 6), Rate("qpsk-3/4", 9)), 10e6
)


def recording_link():
    policy = make_policy(channels=2, rates_mbps=PLAN.rates_mbps, seed=1)
    lessons = []
    policy.update = lambda channel, rate, acked, now: lessons.append((channel, rate, acked))
    return Link(PLAN, policy), lessons


@given(st.lists(st.tuples(st.integers(0, 11), st.sampled_from(RESULTS)), max_size=40))
def test_each_outcome_is_credited_once_to_its_own_pair_in_any_order(answers):
    link, lessons = recording_link()
    sent = [link.schedule(1500, 0.0) for _ in range(10)]
    first = {}
    for seq, result in answers:
        link.settle(Outcome(seq, result), 1.0)
        if seq < len(sent):
            first.setdefault(seq, result)
    assert lessons == [
        (sent[seq].channel, sent[seq].rate, result == "ack")
        for seq, result in first.items()
        if result != "fault"
    ]
    assert [link.tally.total(r) for r in RESULTS] == [
        list(first.values()).count(r) for r in RESULTS
    ]
    assert link.tally.stray_outcomes == len(answers) - len(first)


def test_silence_is_a_fault_and_a_late_answer_changes_nothing():
    link, lessons = recording_link()
    link.schedule(1500, 0.0)
    link.schedule(1500, 0.9)
    (fault,) = link.overdue(0.5)
    link.settle(fault, 1.5)
    link.settle(Outcome(0, "ack"), 1.6)
    assert (link.tally.total("fault"), link.tally.total("ack"), lessons) == (1, 0, [])


def clock_readings(steps):
    clock = LinkClock()
    clock.start(100.0)
    readings = []
    for radio_s, wall_s in steps:
        clock.advance(len(readings), radio_s, 0.5, wall_s)
        readings.append(clock.now_s)
    return readings


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        pytest.param([(None, 101), (None, 103)], [1, 3], id="no timestamps"),
        pytest.param([(70, 101), (70.25, 109)], [0.5, 0.75], id="a radio that was running"),
        pytest.param([(7, 101), (6.75, 102), (8, 103)], [0.5, 0.5, 1.5], id="reordered"),
        pytest.param([(70, 101), (0.5, 103), (1, 109)], [0.5, 2.5, 3], id="a restarted radio"),
        pytest.param([(1, 101), (None, 102), (0.5, 104)], [0.5, 1.5, 3.5], id="an outage"),
    ],
)
def test_link_time_follows_the_radio_and_never_runs_backwards(steps, expected):
    assert clock_readings(steps) == expected


def test_an_outcome_that_was_long_overtaken_is_not_taken_for_a_restarted_radio():
    clock = LinkClock()
    for seq, radio_s in (0, 7), (2, 12), (1, 8), (3, 13):
        clock.advance(seq, radio_s, 0.5, wall_s=100)
    assert clock.now_s == 6.5
