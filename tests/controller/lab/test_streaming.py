"""`--streaming`: a streaming link's delay and hops, with no radio."""

from itertools import groupby
from operator import itemgetter

import pytest
from typer.testing import CliRunner

import controller
from controller.cli import app
from controller.config import load_channel
from controller.lab.streaming import as_streaming
from radio_adapters.turns import USUAL_LEAD_S, TurnTiming

TIMING = TurnTiming(load_channel("office").plan, keyed=False)  # at 10 MHz, as for a bare trace
HOP_S = 0.002 + TIMING.announce_s  # with the usual settling
PACKET_S, TURN = 0.002, 10  # at 6 Mbit/s, in a turn of 20 ms


@pytest.fixture
def clean(tmp_path):
    (path := tmp_path / "clean.csv").write_text(
        "time_s,channel,rate_mbps,success\n0,a,6,1\n0,b,6,1\n"
    )
    return path


def scripted(channel_of):
    """A policy whose channel depends on the packet's number, and which notes its calls."""

    class Scripted:
        def __init__(self, channels, rates_mbps, seed):
            self.sent = 0

        def set_costs(self, overhead_s, retune_s):
            Scripted.retune_s = retune_s

        def select(self, now, allowed=None):
            self.calls.append(("select", now))
            self.sent += 1
            return channel_of(self.sent - 1), 0

        def update(self, channel, rate, acked, now):
            self.calls.append(("update", now))

    Scripted.calls = []
    return Scripted


def test_a_turns_outcomes_come_together_and_first_affect_the_turn_after_next(clean):
    policy = scripted(lambda _: 0)
    [result] = controller.simulate(clean, policy, streaming=True, packets=45)
    batches = [(*call, len([*same])) for call, same in groupby(policy.calls, itemgetter(0, 1))]
    assert [(name, round(now, 6), count) for name, now, count in batches[:5]] == [
        ("select", 0, 2 * TURN),
        ("update", TURN * PACKET_S, TURN),
        ("select", TURN * PACKET_S, TURN),
        ("update", 2 * TURN * PACKET_S, TURN),
        ("select", 2 * TURN * PACKET_S, TURN),
    ]
    assert (result["packets"], result["link_time_s"]) == (45, pytest.approx(45 * PACKET_S))
    assert result["efficiency"] == pytest.approx(1)


def test_a_turn_visits_each_channel_once_and_the_oracle_pays_for_no_hop(clean):
    policy = scripted(lambda number: number % 2)
    [result] = controller.simulate(clean, policy, streaming=True, packets=5 * TURN)
    assert policy.retune_s == pytest.approx(HOP_S)
    assert result["link_time_s"] == pytest.approx(5 * TURN * PACKET_S + 9 * policy.retune_s)
    assert result["oracle_mbps"] == pytest.approx(6)


def test_the_oracle_follows_the_air_within_a_turn():
    [result] = controller.simulate("oven", "static", streaming=True, seed=1, duration=1)
    [prompt] = controller.simulate("oven", "static", seed=1, duration=result["link_time_s"])
    assert result["oracle_mbps"] == pytest.approx(prompt["oracle_mbps"], rel=0.002)


def test_a_hop_costs_what_the_streaming_mac_tells_its_policy():
    far = load_channel("far-channels")
    assert as_streaming(far).plan.retune_s == far.plan.retune_s + far.plan.announce_s > 0.002
    assert as_streaming(load_channel("two-stations")).plan.retune_s == 0  # It mixes.
    slow = load_channel("office", {"link": {"retune": "10 ms"}})
    assert as_streaming(slow).plan.retune_s == pytest.approx(HOP_S + 0.008)


def test_no_packet_waits_for_its_ack_though_the_config_is_stop_and_wait():
    setup = load_channel("office", {"radio": {"role": "initiator"}, "link": {"overhead": 1e-4}})
    assert setup.plan.overhead_s > as_streaming(setup).plan.overhead_s == 1e-4


def test_the_command_says_what_it_staged(clean):
    result = CliRunner().invoke(app, ["simulate", str(clean), "--streaming", "--packets", "99"])
    assert f"a hop costs {1e3 * HOP_S:.0f} ms" in result.stdout


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({"late": 4}, "--late"), ({"links": 2}, "--links"), ({"streaming": "no"}, "True or False")],
)
def test_what_cannot_be_staged_is_refused(clean, keywords, words):
    with pytest.raises(ValueError, match=words):
        controller.simulate(clean, **{"streaming": True} | keywords)


def test_a_survey_of_a_radio_cannot_be_staged(clean, linkpilot):
    config = linkpilot.config(radio={"trace": str(clean)})
    survey = linkpilot("survey", config, "--streaming", "--out", "out.csv")
    assert "--streaming is for the loopback adapter" in survey.complaint()


def test_a_survey_waits_for_each_pairs_outcomes_and_pays_for_each_hop(clean, linkpilot):
    config = linkpilot.config(radio={"adapter": "loopback", "trace": str(clean)})
    linkpilot("survey", config, "--streaming", "--rounds", 3, "--out", "out.csv").finish()
    trace = controller.load_trace(clean.with_name("out.csv"))
    wait_s = 2 * USUAL_LEAD_S + TIMING.turnaround / 10e6
    round_s = trace.times_s[2] - trace.times_s[1]
    assert round_s == pytest.approx(2 * (10 * PACKET_S + HOP_S + wait_s), abs=1e-3)
    assert trace.success.all()
