"""Measure the modem's loss curves in white noise: `python -m flowgraphs.measure_curves`.

A packet survives if the decoder makes no error, and errors are rare and independent, so success
is exp(-errors). The logarithm of the errors falls smoothly with SNR. A parabola through it pools
every packet of a sweep, where one point alone would be off by several points of success.
"""

import json

import numpy as np
from numpy.typing import NDArray

from flowgraphs.frontends.impairments import impair
from flowgraphs.ofdm import Receiver, modulate
from radio_adapters.channels.loss_curves import CURVES_FILE
from radio_adapters.mcs import MCS_BY_NAME, Mcs
from radio_adapters.plan import PACKET_BYTES

SEED = 1
STEP_DB = 0.25
PACKETS_PER_STEP = 400
SCOUT_PACKETS = 20  # per step, while looking for the foot of the curve
LOWEST_SNR_DB = -4.0  # below every curve
LEVELS = (0.01, 0.03, *(step / 20 for step in range(1, 20)), 0.97, 0.98, 0.99)


def measure_success(mcs: Mcs, snr_db: float, packets: int, rng: np.random.Generator) -> float:
    receiver = Receiver()
    delivered = 0
    for seq in range(packets):
        payload = rng.bytes(PACKET_BYTES)
        receptions = receiver.feed(impair(modulate(payload, mcs, seq), snr_db, rng))
        delivered += any(reception.payload == payload for reception in receptions)
        receiver.reset()
    return delivered / packets


def sweep(mcs: Mcs, rng: np.random.Generator) -> dict[float, float]:
    """Success by SNR, from about where packets first arrive to where nearly all do."""
    snr_db = LOWEST_SNR_DB
    while not measure_success(mcs, snr_db + 2 * STEP_DB, SCOUT_PACKETS, rng):
        snr_db += STEP_DB
    points: dict[float, float] = {}
    while max(points.values(), default=0) < 0.995:
        points[snr_db] = measure_success(mcs, snr_db, PACKETS_PER_STEP, rng)
        snr_db += STEP_DB
    return points


def fit(points: dict[float, float]) -> NDArray[np.float64]:
    """The SNR at each of LEVELS."""
    snr_db, success = np.array([point for point in points.items() if 0 < point[1] < 1]).T
    errors = -np.log(success)
    precision = errors * np.sqrt(success / (1 - success))  # of log(errors), for a binomial count
    parabola = np.polyfit(snr_db, np.log(errors), 2, w=precision)
    grid_db = np.arange(snr_db[0] - 2 * STEP_DB, snr_db[-1] + 2 * STEP_DB, 0.01)
    fitted = np.maximum.accumulate(np.exp(-np.exp(np.polyval(parabola, grid_db))))
    return np.asarray(np.interp(LEVELS, fitted, grid_db))


def main() -> None:
    rows = []
    for index, (name, mcs) in enumerate(MCS_BY_NAME.items()):
        snr_db = fit(sweep(mcs, np.random.default_rng([SEED, index]))).round(3).tolist()
        print(f"{name:10} loses 10% at {snr_db[LEVELS.index(0.9)]:5.1f} dB", flush=True)
        rows.append(f'      "{name}": {json.dumps(snr_db)}')
    curves = ",\n".join(rows)
    CURVES_FILE.write_text(
        f'{{\n  "success": {json.dumps(LEVELS)},\n  "snr_db": {{\n'
        f'    "short": {{\n{curves}\n    }}\n  }}\n}}\n'
    )
    print(f"wrote {CURVES_FILE}")


if __name__ == "__main__":
    main()
