"""Bursts of interference, late outcomes and neighbours, as the simulator stages them."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from controller.cli import app
from controller.config import load_channel
from controller.lab.simulation import Job, simulate
from radio_adapters.channels.air import Interference
from radio_adapters.channels.air_trace import unfaded_snr_db
from radio_adapters.channels.replay import Replay
from radio_adapters.support.errors import InputError


def oven(seed=1, **sections):
    return load_channel("oven", {"seed": seed, **sections})


def test_a_packet_is_lost_if_any_of_it_meets_a_burst():
    setup = oven()
    for airtime_s, success in (0.009, 1), (0.011, 0), (0.025, 0), (10.001, 0):
        chance = Replay(setup.trace(), setup.plan).carry(2, 0, airtime_s)
        assert chance == pytest.approx(success, abs=1e-3)
        snr_db = unfaded_snr_db(setup.air, setup.plan, 0.0, lengths_s=airtime_s)[2]
        assert (snr_db > 25) == success


def test_random_bursts_keep_their_mean_duty_and_follow_the_seed():
    source = {"channel": 1, "start": 0, "stop": 0.005, "period": 0.02, "random": True}
    first, again, other = (oven(seed, air={"interference": [source]}).trace() for seed in (1, 1, 2))
    assert first == again != other
    lengths_s = np.diff([*first.times_s, first.duration_s])[first.success[:, 0, 0] < 0.5]
    assert lengths_s.sum() / first.duration_s == pytest.approx(0.25, abs=0.04)
    assert lengths_s.std() == pytest.approx(0.005, rel=0.25)
    with pytest.raises(InputError, match="needs a period"):
        Interference(1, 0, 1, random=True)


@pytest.mark.parametrize("name", ["kl-ucb-u", "tracker"])
def test_beside_an_oven_a_policy_beats_the_best_static_pair(name):
    run = simulate(Job(oven(policy={"name": name}), duration_s=3))
    assert run.summary.throughput_mbps > 1.05 * run.static_mbps


@pytest.mark.parametrize("late_packets", [0, 16])
def test_links_that_hold_one_pair_lose_all_and_links_that_learn_part(late_packets):
    def efficiency(name):
        setup = oven(air={"interference": []}, policy={"name": name})
        return simulate(Job(setup, None, 1, late_packets, links=2)).summary.efficiency

    assert efficiency("static") < 0.01
    assert 0.7 < efficiency("kl-ucb-u") <= 1
    assert 0.6 < efficiency("tracker") <= 1


def test_the_command_line_stages_late_outcomes_and_several_links():
    def efficiency(*flags):
        command = ["simulate", "oven", "--duration", "0.2", "--seed", "1", "--json", *flags]
        return json.loads(CliRunner().invoke(app, command).stdout)["efficiency"]

    assert efficiency("--late", "200") != efficiency() == efficiency("--late", "0")
    assert efficiency("--policy", "static", "--links", "2") < efficiency("--policy", "static") / 10


@pytest.mark.parametrize("late_packets", [3, 300, 2000])
def test_late_outcomes_neither_add_link_time_nor_take_any_away(tmp_path, late_packets):
    (path := tmp_path / "clean.csv").write_text("time_s,channel,rate_mbps,success\n0,a,6,1\n")
    job = Job(load_channel(str(path), {"seed": 1}), packets=1500, late_packets=late_packets)
    summary = simulate(job).summary
    assert summary.link_time_s == pytest.approx(1500 * 0.002)
    assert summary.efficiency == pytest.approx(1)
