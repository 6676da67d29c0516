"""Regret on the paper's table, in its slotted model."""

import numpy as np

from controller.lab.paper import RATES_MBPS, SUCCESS, stationary
from controller.lab.simulation import Job, simulate


def mean_regret(name, slots, seeds):
    setup = stationary(np.array(SUCCESS), RATES_MBPS).changed(policy={"name": name, "window": None})
    runs = (simulate(Job(setup.seeded(seed), slots)) for seed in range(seeds))
    return np.mean([run.snapshots[-1].regret for run in runs])


def test_the_graph_saves_over_a_fifth_of_kl_ucbs_regret():
    assert mean_regret("kl-ucb-u", 20_000, 6) < 0.8 * mean_regret("kl-ucb", 20_000, 6)


def test_crs_ts_regret_grows_no_faster_than_log_time_despite_the_dead_channel():
    growth = mean_regret("crs-t", 100_000, 2) / mean_regret("crs-t", 10_000, 2)
    assert growth < np.log(100_000) / np.log(10_000)
