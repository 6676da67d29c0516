"""Mbit per CPU second, sending and receiving: our modem, liquid-dsp's and GNU Radio's stock pair.

All get the same packets, back to back, through the same air. They take turns in every round, and a
figure is the median of the rounds. Only packets that arrive are credited to a receiver.

Our receiver has less to do on a clean signal, so it is also timed on a weak one, where every frame
has errors to correct. That is the figure that is compared with liquid-dsp's.
"""

import os

# Both must be set before the libraries load. The stock pair hangs with the default buffers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("GR_CONF_DEFAULT_BUFFER_SIZE", "1048576")

import argparse
import json
import time
from collections import defaultdict
from functools import partial
from statistics import median

import numpy as np

from flowgraphs.frontends.emulated.impairments import impair, noise
from flowgraphs.launch import keep_freed_memory
from flowgraphs.ofdm import BURST_POWER, Downconverter, Receiver, Upconverter, modulate_burst
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import PACKET_BYTES
from tests.benchmarks.peer_modems import Liquid, Stock

PACKETS = 120
SNR_DB = 45  # Uncoded 64QAM needs nearly so much.
PIECE_SAMPLES = 8192  # about a millisecond of the widest channel
MCS = {"qpsk": "qpsk-1/2", "64qam": "64qam-5/6"}
WEAK_MARGIN_DB = 2  # over the point where we lose a tenth
CODES = {"": "ours", "-ldpc": "ours, LDPC"}


class Ours:
    def __init__(self, mcs, frames_per_burst, waveform="short"):
        self.mcs, self.count, self.waveform = MCS_BY_NAME[mcs], frames_per_burst, waveform
        self.receiver = Receiver(waveform)

    def send(self, packets):
        frames = [(packet, self.mcs, seq) for seq, packet in enumerate(packets)]
        firsts = range(0, len(frames), self.count)
        return [modulate_burst(frames[n : n + self.count], self.waveform) for n in firsts]

    def receive(self, pieces):
        return sum(len(self.receiver.feed(piece)) for piece in pieces)


def timed(work):
    """Its result, and the CPU time of all threads."""
    started_s = time.process_time()
    return work(), time.process_time() - started_s


def through_air(samples, rng, snr_db=SNR_DB):
    samples = samples * np.float32((BURST_POWER / np.mean(np.abs(samples) ** 2)) ** 0.5)
    # No clock offset: with one, liquid-dsp's uncoded 64QAM would lose packets.
    return impair(np.pad(samples, 2000), snr_db, rng, clock_offset_ppm=0)


def cut(samples, size=PIECE_SAMPLES):
    return [samples[first : first + size] for first in range(0, len(samples), size)]


def run_modem(modem, packets, rng, snr_db=SNR_DB):
    """CPU seconds to send and to receive, and how many packets arrived."""
    bursts, send_s = timed(partial(modem.send, packets))
    pieces = cut(through_air(np.concatenate(bursts), rng, snr_db))
    arrived, receive_s = timed(partial(modem.receive, pieces))
    return send_s, receive_s, arrived


def run_stock(packets, rng):
    send, samples = Stock().prepare_send(packets)
    _, send_s = timed(send)
    receive, arrived = Stock().prepare_receive(through_air(samples(), rng))
    _, receive_s = timed(receive)
    return send_s, receive_s, arrived()


def compare(rounds, rng):
    """Prints the table, and returns how our receiver compares with liquid-dsp's."""
    runs = {("qpsk", "GNU Radio, uncoded"): run_stock}
    for name in MCS:
        runs[name, "liquid-dsp, uncoded"] = partial(run_modem, Liquid(name))
        for suffix, title in CODES.items():
            mcs = MCS[name] + suffix
            weak_db = snr_for(MCS_BY_NAME[mcs], 0.9) + WEAK_MARGIN_DB
            runs[name, title] = partial(run_modem, Ours(mcs, 1))
            runs[name, f"{title}, weak"] = partial(run_modem, Ours(mcs, 1), snr_db=weak_db)
        runs[name, "ours, 12 to a preamble"] = partial(run_modem, Ours(MCS[name], 12))
        runs[name, "ours, 12, long"] = partial(run_modem, Ours(MCS[name], 12, "long"))
        runs[name, "ours, LDPC, 12, dense"] = partial(run_modem, Ours(mcs, 12, "dense"))
    results, mbit = defaultdict(list), 8e-6 * PACKET_BYTES
    for _ in range(rounds + 1):
        packets = [rng.bytes(PACKET_BYTES) for _ in range(PACKETS)]
        for key, run in runs.items():
            send_s, receive_s, arrived = run(packets, rng)
            results[key].append((PACKETS * mbit / send_s, arrived * mbit / receive_s, arrived))
    tables = {key: np.array(rows[1:]) for key, rows in results.items()}  # The first warms up.

    print(f"{'Mbit per CPU second':32}{'send':>8}{'receive':>9}{'arrived':>9}")
    for (name, modem), table in tables.items():
        send, receive, _ = np.median(table, axis=0)
        print(f"{name:7}{modem:25}{send:8.1f}{receive:9.1f}{table[:, 2].mean() / PACKETS:9.1%}")
    return {
        f"rx_vs_liquid_{name}{suffix.replace('-', '_')}": round(
            median(
                tables[name, f"{title}, weak"][:, 1] / tables[name, "liquid-dsp, uncoded"][:, 1]
            ),
            2,
        )
        for name in MCS
        for suffix, title in CODES.items()
    }


def report_streaming(rounds, rng):
    """What runs on every sample, whether or not there are packets."""
    hiss = noise(1_000_000, BURST_POWER / 1000, rng)
    jobs = {
        f"idle receiver, pieces of {size:,}": (Receiver().feed, cut(hiss, size))
        for size in (1000, 10_000)
    }
    jobs["the same, cancelling DC"] = Receiver().feed, cut(hiss + np.float32(0.05), 10_000)
    for factor in 1, 2, 4:
        down, up = Downconverter(factor), Upconverter(factor)
        jobs[f"down by {factor}, pieces of 4,000"] = (
            partial(down.convert, cycles=0.1),
            cut(hiss, 4000),
        )
        bursts = cut(hiss[: len(hiss) // factor], 50_000)
        jobs[f"up by {factor}"] = partial(up.convert, cycles=0.1), bursts
    print("\nMS per CPU second, at the device's rate")
    for title, (work, pieces) in jobs.items():
        costs_s = [timed(partial(sum, map(len, map(work, pieces))))[1] for _ in range(rounds)]
        print(f"{title:32}{len(hiss) / median(costs_s) / 1e6:8.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    rounds, rng = parser.parse_args().rounds, np.random.default_rng(1)
    keep_freed_memory()
    ratios = compare(rounds, rng)
    report_streaming(rounds, rng)
    print(json.dumps(ratios))


if __name__ == "__main__":
    main()
