"""Regret on the paper's table, in its slotted model."""

import numpy as np

from radio_adapters.channels.trace_file import read_trace
from tests.benchmarks.regret_table import regrets


def mean_regrets(traces, name, horizons, seeds):
    trace = read_trace(traces / "paper_table.csv")
    table = trace.success[0].tolist(), trace.rates_mbps
    return np.mean([regrets(name, *table, horizons, seed) for seed in range(seeds)], axis=0)


def test_the_graph_saves_over_a_fifth_of_kl_ucbs_regret(traces):
    with_graph, without = (mean_regrets(traces, n, [20_000], 10) for n in ("kl-ucb-u", "kl-ucb"))
    assert with_graph < 0.8 * without


def test_crs_ts_regret_grows_no_faster_than_log_time_despite_the_dead_channel(traces):
    early, late = mean_regrets(traces, "crs-t", [10_000, 100_000], 3)
    assert late / early < np.log(100_000) / np.log(10_000)
