"""Measure the modem's loss curves in white noise: `python -m tests.benchmarks.measure_curves`.

A curve is fitted as a product of two normal distributions: a steep one for the code, and a gentle
one for its tail, or for missed preambles. That pools every packet of a sweep, where one point alone
would be off by several points of success.
"""

import argparse
import json
import re

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import curve_fit
from scipy.special import ndtr

from flowgraphs.frontends.emulated.impairments import impair
from flowgraphs.ofdm import Receiver, modulate
from radio_adapters.channels.loss_curves import CURVES_FILE
from radio_adapters.mcs import MCS_BY_NAME, Mcs
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.waveform import WAVEFORMS

SEED = 1
STEP_DB, LDPC_STEP_DB = 0.25, 0.1  # An LDPC code's curve is steeper.
PACKETS_PER_STEP = 400
SCOUT_PACKETS = 20  # per step, while looking for the foot of the curve
SNR_RANGE_DB = -6.0, 26.0  # which holds every curve
LEVELS = (0.01, 0.03, *(step / 20 for step in range(1, 20)), 0.97, 0.98, 0.99)


def measure_success(
    mcs: Mcs, snr_db: float, packets: int, rng: np.random.Generator, waveform: str = "short"
) -> float:
    receiver = Receiver(waveform)
    delivered = 0
    for seq in range(packets):
        payload = rng.bytes(PACKET_BYTES)
        receptions = receiver.feed(impair(modulate(payload, mcs, seq, waveform), snr_db, rng))
        delivered += any(reception.payload == payload for reception in receptions)
        receiver.reset()
    return delivered / packets


def sweep(mcs: Mcs, rng: np.random.Generator, waveform: str = "short") -> dict[float, float]:
    """Success by SNR, from about where packets first arrive to where nearly all do."""
    (dead_db, live_db), step_db = SNR_RANGE_DB, LDPC_STEP_DB if mcs.ldpc else STEP_DB
    while live_db - dead_db > step_db:
        middle_db = (dead_db + live_db) / 2
        is_live = measure_success(mcs, middle_db, SCOUT_PACKETS, rng, waveform)
        dead_db, live_db = (dead_db, middle_db) if is_live else (middle_db, live_db)
    snr_db, points = dead_db - step_db, {}
    while max(points.values(), default=0) < 0.995:
        points[snr_db] = measure_success(mcs, snr_db, PACKETS_PER_STEP, rng, waveform)
        snr_db += step_db
    return points


def fit(points: dict[float, float]) -> NDArray[np.float64]:
    """The SNR at each of LEVELS."""
    snr_db, success = np.array(list(points.items())).T

    def curve(x_db, steep_db, steep_width_db, gentle_db, gentle_width_db):
        return ndtr((x_db - steep_db) / steep_width_db) * ndtr((x_db - gentle_db) / gentle_width_db)

    half_db, deviations = np.interp(0.5, success, snr_db), np.sqrt(success * (1 - success) + 0.003)
    bounds = [half_db - 1, 0.02, half_db - 4, 0.02], [half_db + 1, 1, half_db + 1, 3]
    guess = half_db, 0.2, half_db - 1, 0.5
    shape, _ = curve_fit(curve, snr_db, success, guess, deviations, bounds=bounds, maxfev=10_000)
    grid_db = half_db + np.arange(-3, 5, 0.005)
    return np.asarray(np.interp(LEVELS, curve(grid_db, *shape), grid_db))


def store(waveform: str, mcs_name: str, snr_db: list[float]) -> None:
    """Replace one curve in the file, which has a curve on each line."""
    curves = json.loads(CURVES_FILE.read_text())["snr_db"]
    curves.setdefault(waveform, {})[mcs_name] = snr_db
    text = json.dumps({"success": LEVELS, "snr_db": curves}, indent=2)
    text = re.sub(r"\[[^]]*]", lambda row: json.dumps(json.loads(row[0])), text)
    CURVES_FILE.write_text(text + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=f"Measure loss curves into {CURVES_FILE}.")
    parser.add_argument("--waveform", nargs="+", choices=WAVEFORMS, default=WAVEFORMS)
    parser.add_argument("--mcs", nargs="+", choices=MCS_BY_NAME, default=MCS_BY_NAME)
    options = parser.parse_args()
    for waveform in options.waveform:
        for index, (name, mcs) in enumerate(MCS_BY_NAME.items()):
            if name in options.mcs:
                points = sweep(mcs, np.random.default_rng([SEED, index]), waveform)
                snr_db = fit(points).round(3).tolist()
                store(waveform, name, snr_db)
                tenth_db = snr_db[LEVELS.index(0.9)]
                print(f"{waveform:6}{name:16} loses 10% at {tenth_db:5.2f} dB", flush=True)


if __name__ == "__main__":
    main()
