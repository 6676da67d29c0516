"""Our stop-and-wait rate beside the stock OFDM pair's, and the receiver's sustained sample rate."""

import argparse
import json
import logging
import os
import random
import sys
import tempfile
import time
from contextlib import closing
from statistics import median

import numpy as np
from gnuradio import blocks, gr

from controller.adapters import open_radio
from controller.config import load_setup
from flowgraphs.blocks.gateway import speed_up_buffers
from flowgraphs.blocks.receiver import Receiver
from flowgraphs.frontends.impairments import impair
from flowgraphs.launch import keep_freed_memory
from flowgraphs.ofdm import modulate
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.radio import Outcome
from tests.support import ROOT, Commands, endpoints, wait_until

PACKET = random.Random(1).randbytes(1500)
SNR_DB = 30  # Neither modem loses a packet here.
LOST_S = 0.25  # The stock pair says nothing of a lost packet. That wait is not held against it.


def packets_per_second(radio, count):
    wait_until(lambda: radio.poll(0.01) == [] and radio.up)
    times_s = []
    for seq in range(count):
        started = time.perf_counter()
        radio.send(seq, 0, 0, PACKET)
        while (elapsed_s := time.perf_counter() - started) < LOST_S:
            if [e for e in radio.poll(0.05) if isinstance(e, Outcome) and e[:2] == (seq, "ack")]:
                times_s.append(time.perf_counter() - started)
                break
    assert len(times_s) > 0.9 * count, f"only {len(times_s)} arrived, the last after {elapsed_s} s"
    return len(times_s) / sum(times_s)


def stop_and_wait(rounds):
    with tempfile.TemporaryDirectory() as folder, Commands(folder) as linkpilot:
        link = {"channels": [510e6], "rates": ["qpsk-1/2"]}
        configs = [
            linkpilot.config(f"{name}.yaml", link=link, air={"snr": SNR_DB}, radio=endpoints())
            for name in ("ours", "stock")
        ]
        environment = os.environ | {
            "PYTHONPATH": str(ROOT),
            "OPENBLAS_NUM_THREADS": "1",
            "GR_CONF_DEFAULT_BUFFER_SIZE": "1048576",
        }
        linkpilot("radio", configs[0])
        linkpilot.start(
            sys.executable, "-m", "tests.benchmarks.stock_radio", configs[1], env=environment
        )
        ours, stock = (open_radio(load_setup(config)) for config in configs)
        with closing(ours), closing(stock):
            return [
                (packets_per_second(ours, 300), packets_per_second(stock, 300))
                for _ in range(rounds + 1)
            ][1:]


def receiver_msps(mcs, packets=300):
    """Wall time for the receiver block to decode bursts that follow one another with no gap."""
    bursts = np.concatenate([modulate(PACKET, mcs, seq) for seq in range(packets)])
    samples = impair(bursts, SNR_DB, np.random.default_rng(1))
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        graph, receiver, frames = gr.top_block(), Receiver(), blocks.message_debug()
        source = blocks.file_source(gr.sizeof_gr_complex, file.name)
        source.set_min_output_buffer(1 << 16)
        graph.connect(source, receiver)
        graph.msg_connect(receiver, "frames", frames, "store")
        started = time.perf_counter()
        graph.run()
        elapsed_s = time.perf_counter() - started
    assert frames.num_messages() == packets, f"{mcs.name}: {frames.num_messages()} decoded"
    return len(samples) / elapsed_s / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    # A radio is not polled during the other's turn, which its adapter takes for silence.
    logging.getLogger("radio_adapters.zeromq").setLevel(logging.ERROR)
    keep_freed_memory()
    speed_up_buffers()
    gr.logging().set_default_level(gr.log_levels.warn)

    turns = stop_and_wait(rounds)
    ours, stock = (median(rates) for rates in zip(*turns, strict=True))
    print(f"stop-and-wait at QPSK: ours {ours:.0f} packets/s, stock {stock:.0f}", flush=True)
    msps = {}
    for name, mcs in MCS_BY_NAME.items():
        msps[name] = median(receiver_msps(mcs) for _ in range(3))
        print(f"receiver at {name}: {msps[name]:.1f} MS/s", flush=True)
    speedup = median(mine / theirs for mine, theirs in turns)
    print(
        json.dumps(
            {"speedup_vs_stock": round(speedup, 2), "rx_msps_qpsk": round(msps["qpsk-3/4"], 1)}
        )
    )


if __name__ == "__main__":
    main()
