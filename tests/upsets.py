"""Sudden changes to a channel, and how well a policy does soon after each."""

from random import Random

import numpy as np

from controller import make_policy
from controller.lab.paper import RATES_MBPS, SUCCESS

TABLE = np.array(SUCCESS)
BEST_DEAD = TABLE * np.array([[1], [0], [1], [1], [1]])
BEST_MOVED = TABLE[[0, 3, 2, 1, 4]]
BETTER_ELSEWHERE = np.vstack([TABLE[:4], np.ones(8)])

# Each is a list of (table, packets, idle seconds before them); the last table is the one to learn.
UPSETS = {
    "the best channel dies": [(TABLE, 20_000, 0), (BEST_DEAD, 400, 0)],
    "every channel dies and returns": [(TABLE, 20_000, 0), (0 * TABLE, 3000, 0), (TABLE, 400, 0)],
    "idle while the best channel moves": [(TABLE, 20_000, 0), (BEST_MOVED, 400, 60)],
    "idle while another becomes better": [(TABLE, 20_000, 0), (BETTER_ELSEWHERE, 400, 60)],
}


def recovery(name, upset, seed):
    """Expected throughput over the oracle's, in packets 400 to 500 after the upset."""
    policy = make_policy(name, channels=len(TABLE), rates_mbps=RATES_MBPS, seed=seed)
    draw, now = Random(f"air {seed}").random, 0.0
    final = UPSETS[upset][-1][0]
    for table, packets, idle_s in [*UPSETS[upset], (final, 100, 0)]:
        success, delivered = table.tolist(), 0.0
        started = now = now + idle_s
        for _ in range(packets):
            channel, rate = policy.select(now)
            now += 0.012 / RATES_MBPS[rate]
            policy.update(channel, rate, draw() < success[channel][rate], now)
            delivered += 0.012 * success[channel][rate]
    return delivered / (now - started) / (final * RATES_MBPS).max()
