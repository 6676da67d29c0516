"""The modem's long checks: `python -m tests.benchmarks.modem_loss`. Exits with 1 on a miss."""

import sys
import time

import numpy as np

from flowgraphs.frontends.impairments import impair
from flowgraphs.measure_curves import LEVELS, fit, measure_success, sweep
from flowgraphs.ofdm import Receiver, modulate
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import MAX_PACKET_BYTES, PACKET_BYTES

SEED = 2  # not the seed of the shipped curves
NOISELESS_PACKETS = 10_000
CURVE_PACKETS = 1000
ALLOWANCE_DB = 1.0
# The SNR for 10% loss of 1500 bytes that the modem is designed to reach.
TARGETS_DB = {
    "bpsk-1/2": 0.5,
    "qpsk-1/2": 3.6,
    "16qam-1/2": 9.2,
    "16qam-3/4": 12.6,
    "64qam-2/3": 16.6,
    "64qam-5/6": 19.4,
}


def count_noiseless_losses(packets, rng):
    receiver, schemes = Receiver(), list(MCS_BY_NAME.values())
    lost = 0
    for seq in range(packets):
        payload = rng.bytes(rng.integers(1, MAX_PACKET_BYTES + 1))
        mcs = schemes[rng.integers(len(schemes))]
        received = receiver.feed(impair(modulate(payload, mcs, seq), np.inf, rng))
        lost += [(got.payload, got.mcs, got.seq) for got in received] != [(payload, mcs, seq)]
    return lost


def cpu_s(work, repeats):
    start_s = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start_s) / repeats


def report_speed(rng):
    receiver, payload = Receiver(), rng.bytes(PACKET_BYTES)
    stream = impair(np.tile(modulate(payload, MCS_BY_NAME["qpsk-3/4"], 0), 50), 15, rng)
    assert len(receiver.feed(stream)) == 50
    receive_s = cpu_s(lambda: receiver.feed(stream), 10)
    print(f"receiver, qpsk-3/4 back to back: {len(stream) / receive_s / 1e6:.1f} MS/s of CPU")
    mcs = MCS_BY_NAME["qpsk-1/2"]
    trip_s = cpu_s(lambda: receiver.feed(impair(modulate(payload, mcs, 0), 10, rng)), 500)
    print(f"modulate, impair and receive, qpsk-1/2: {1e3 * trip_s:.2f} ms of CPU")


def main():
    rng = np.random.default_rng(SEED)
    lost = count_noiseless_losses(NOISELESS_PACKETS, rng)
    print(f"no noise: {lost} of {NOISELESS_PACKETS} packets lost")
    missed = lost > 0
    for name, target_db in TARGETS_DB.items():
        mcs = MCS_BY_NAME[name]
        snr_db = fit(sweep(mcs, rng))[LEVELS.index(0.9)]
        half = measure_success(mcs, snr_for(mcs, 0.5), CURVE_PACKETS, rng)
        print(
            f"{name:10} loses 10% at {snr_db:4.1f} dB (target {target_db:4.1f}); "
            f"delivers {half:.1%} where its shipped curve says 50%"
        )
        missed |= snr_db > target_db + ALLOWANCE_DB
    report_speed(rng)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
