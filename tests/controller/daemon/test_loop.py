from unittest.mock import Mock

from controller.config import load_scenario
from controller.daemon.loop import Daemon, Limits
from controller.traffic.base import Saturate
from radio_adapters.radio import Outcome


def test_the_radio_holds_no_grant_between_one_source_and_the_next():
    daemon = Daemon(load_scenario("office"), Mock(), Saturate())
    for source in (Mock(), Mock(), None):
        daemon.follow_grants(source)
    assert [call.args[0] for call in daemon.radio.grant.call_args_list] == [(), (), None]


def test_each_reason_for_a_fault_is_logged_once(caplog):
    daemon = Daemon(load_scenario("office"), Mock(), Saturate())
    faults = ([Outcome(seq, "fault", reason="ab"[seq % 2])] for seq in range(10))
    daemon.radio.poll.side_effect = faults
    daemon.run(Limits(packets=10))
    assert caplog.messages == ["fault: 'a'", "fault: 'b'"]


def test_a_step_polls_once_and_sends_what_its_outcomes_make_room_for():
    daemon = Daemon(load_scenario("office"), Mock(), Saturate())
    daemon.on_tick.append(tick := Mock())
    daemon.radio.poll.side_effect = [[Outcome(0, "ack")]]
    daemon.step(Limits())
    assert [call.args[0] for call in daemon.radio.send.call_args_list] == [0, 1]
    assert tick.call_count == 1
