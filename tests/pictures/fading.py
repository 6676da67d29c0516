"""Goodput on three channels that fade apart. It comes from the test bed, so a seed repeats it."""

import logging
from itertools import pairwise

import numpy as np

from tests.benchmarks.bed_table import START_S, overloaded
from tests.pictures.canvas import BLUE, ORANGE, legend_beside_title, picture
from tests.rig.scenes import SCENES

SCENE = SCENES["fading-0.2hz"]
SEED, SECONDS = 0, 30
SPAN_S = START_S, START_S + SECONDS
STEP_S = 0.1
TIMES_S = np.arange(START_S, START_S + SECONDS + STEP_S / 2, STEP_S)
# Datagrams arrive a turn at a time, and wait behind one that is sent again, so curves are smoothed.
WINDOW = np.hanning(21)  # in steps: its half-width is 1 s
MARGIN_S = STEP_S * len(WINDOW) / 2
POLICIES = {
    "static": ("best fixed pair", "#555555", "--"),
    "tracker": ("tracker", ORANGE, "-"),
    "kl-ucb-u": ("the default", BLUE, "-"),
}
CHANNEL_COLOURS = "#009E73", "#E69F00", "#CC79A7"


def smoothed(mean_over):
    """`mean_over(span_s)` at each of `TIMES_S`."""
    edges_s = TIMES_S[0] - MARGIN_S + STEP_S * np.arange(len(TIMES_S) + len(WINDOW))
    return np.convolve([*map(mean_over, pairwise(edges_s))], WINDOW / WINDOW.sum(), "valid")


def draw_goodput(axes):
    limits_mbps = smoothed(lambda span_s: SCENE.limit_mbps(1, span_s))
    label = f"the modem's limit: {SCENE.limit_mbps(1, SPAN_S):.2f}"
    axes.fill_between(TIMES_S - START_S, limits_mbps, color="#E3E3E3", linewidth=0, label=label)
    for policy, (name, colour, style) in POLICIES.items():
        bed = overloaded(SCENE, policy, SEED, SPAN_S, more_s=MARGIN_S)
        mbps = smoothed(lambda span_s, bed=bed: bed.goodput_mbps("initiator", *span_s))
        label = f"{name}: {bed.goodput_mbps('initiator', *SPAN_S):.2f}"
        axes.plot(TIMES_S - START_S, mbps, style, color=colour, linewidth=1.8, label=label)
    axes.set(ylim=(0, None), ylabel="Goodput (Mbit/s)")
    axes.set_title("UDP goodput, smoothed over about a second, and its mean in Mbit/s", pad=24)
    legend_beside_title(axes)


def draw_snr(axes):
    for channel, (mhz, colour) in enumerate(zip(SCENE.channels_mhz, CHANNEL_COLOURS, strict=True)):
        snr_db = [SCENE.snr_db(1, channel, time_s) for time_s in TIMES_S]
        axes.plot(TIMES_S - START_S, snr_db, color=colour, linewidth=1.2, label=f"{mhz} MHz")
    axes.set(
        xlim=(0, SECONDS),
        ylim=(-5, 25),
        xlabel="Time (s), on the test bed: two daemons and MACs on simulated air, with no radio",
        ylabel="SNR (dB)",
    )
    axes.set_title("Three channels that fade apart, at 0.2 Hz")
    legend_beside_title(axes)


def main():
    logging.disable(logging.WARNING)
    with picture("fading.svg", 4.8) as figure:
        above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        draw_goodput(above)
        draw_snr(below)


if __name__ == "__main__":
    main()
