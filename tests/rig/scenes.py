"""The virtual SDR's device models, and the airs that it can be put on.

The models come from the drivers' source and users' reports. None is a measurement of hardware.
"""

import cmath
import math
import random
import statistics
import subprocess
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

PLAIN = {
    "timed_bursts": 1,
    "timed_tunes": 0,
    "whole_buffers": 0,
    "calibration_s": 0,
    "fifo_s": 0.03,
    "rx_fifo_s": 0.09,
    "one_chip": 0,  # whether a tune stops both directions
    "top_hz": 6e9,  # A tune above this is ignored.
    "failing_tune": 0,  # which tune of the transmitter's throws, counted from 1
    "busy": 0,  # whether starting a stream throws
    "leak_db": 10,
    "dc_dbfs": -60,
    "deaf_from_s": 1e9,
    "phase_noise_deg": 0.7,
    "image_db": -45,
    "carrier_dbfs": -62,
    "saturation_gain_db": 71,
    "converter_dbfs_per_hz": -130,
}
DEVICES = {
    "b210": PLAIN
    | {
        "frontend": "uhd",
        "buffer": 2040,
        "tx_latency_s": 0.5e-3,
        "rx_latency_s": 0.5e-3,
        "tune_s": 3.3e-3,
        "calibration_s": 0.05,
        "one_chip": 1,
        "rx_fifo_s": 0.25,
        "ppm": 2,
    },
    "x310": PLAIN
    | {
        "frontend": "uhd",
        "timed_tunes": 1,
        "buffer": 1996,
        "tx_latency_s": 0.3e-3,
        "rx_latency_s": 0.3e-3,
        "tune_s": 0.5e-3,
        "ppm": 2.5,
    },
    "pluto": PLAIN
    | {
        "frontend": "soapy",
        "timed_bursts": 0,
        "whole_buffers": 1,
        "buffer": 4096,
        "tx_latency_s": 2e-3,
        "rx_latency_s": 2e-3,
        "tune_s": 4e-3,
        "ppm": 10,
    },
    "bladerf": PLAIN
    | {
        "frontend": "soapy",
        "whole_buffers": 1,
        "buffer": 4064,
        "mtu": 4096,
        "tx_latency_s": 1e-3,
        "rx_latency_s": 1e-3,
        "tune_s": 15e-3,
        "ppm": 1,
    },
}
DEVICES["stock-pluto"] = DEVICES["pluto"] | {
    "driver_key": "PlutoSDR",
    "rx_buffer": 65536,
    "unmarked_blocks": 4,  # It holds so many buffers, and does not mark a loss.
    "fifo_s": 0.008,
    "one_chip": 1,
    "top_hz": 3.8e9,
}
RATES = ["qpsk-1/2", "qpsk-3/4", "16qam-1/2", "16qam-3/4", "64qam-2/3", "64qam-5/6"]
# Bits in each sample, and the SNR in dB from which nearly every packet arrives.
MCS = {
    "qpsk-1/2": (0.6, 4.5),
    "qpsk-2/3": (0.8, 6),
    "qpsk-3/4": (0.9, 7),
    "16qam-1/2": (1.2, 10),
    "16qam-3/4": (1.8, 13.5),
    "64qam-2/3": (2.4, 17.5),
    "64qam-5/6": (3.0, 20.5),
}
PATH_DB, FLOOR_SNR_DB = -12, 35
SIGNAL_DBFS = -12 + PATH_DB  # a burst leaves at 12 dB under full scale
# In a scene with `loss_db`, levels are physical. With both gains at 30 dB, a burst leaves at
# -48 dBm, and full scale is -25 dBm at the receiver, whose noise figure is 6 dB.
GAINS_DB, THERMAL_DBFS_PER_HZ, FULL_SCALE_DBM = -11, -143, -36
ISOLATION_DB = 25  # between a station's own two antennas
REFERENCE_GAIN_DB, TOP_GAIN_DB = 30, 70
MOMENTS = 1000  # at which a fading scene is sampled, over a span of time
Span = tuple[float, float]  # of seconds since the devices' epoch


@dataclass(frozen=True)
class Scene:
    """`forward` and `reverse` are cycles of phases, each an SNR in dB for every channel."""

    channels_mhz: list[float]
    bandwidth_mhz: float
    sample_rate_mhz: float
    forward: list[list[float]]
    reverse: list[list[float]] | None = None
    phase_s: float = 5
    rates: list[str] = field(default_factory=lambda: RATES)
    paths: tuple = ((0, 0, 0),)  # delay in microseconds, gain in dB, Doppler shift in hertz
    carriers: tuple = ()  # narrow interferers: frequency in MHz, power in dB over the signal's
    fades: bool = False  # whether the best pair follows the sum of `paths`
    loss_db: tuple = ()  # between the antennas: a cycle that glides to its next value in `phase_s`

    def signal_dbfs(self, loss_db: float | None = None) -> float:
        """At the reference receive gain. With physical levels, the sender is at `TOP_GAIN_DB`."""
        if not self.loss_db:
            return SIGNAL_DBFS
        loss_db = self.loss_db[0] if loss_db is None else loss_db
        return -12 + TOP_GAIN_DB - REFERENCE_GAIN_DB + GAINS_DB - loss_db

    def phases(self, receiver: int) -> list[list[float]]:
        return self.reverse if receiver == 0 and self.reverse else self.forward

    def snr_db(self, receiver: int, channel: int, time_s: float) -> float:
        """One channel's SNR at one moment, in a scene with no `loss_db`."""
        phases = self.phases(receiver)
        level_db = phases[int(time_s / self.phase_s) % len(phases)][channel]
        return level_db + (self._fade_db(self.channels_mhz[channel], time_s) if self.fades else 0)

    def snrs_db(self, receiver: int, span_s: Span) -> list[list[float]]:
        """Every channel's SNR, at moments that stand for the whole span."""
        phases = self.phases(receiver)
        if self.fades:
            start_s, stop_s = span_s
            channels = list(zip(self.channels_mhz, phases[0], strict=True))
            times_s = (start_s + (stop_s - start_s) * n / MOMENTS for n in range(MOMENTS))
            return [[snr + self._fade_db(mhz, t) for mhz, snr in channels] for t in times_s]
        if self.loss_db:
            noise_dbfs = THERMAL_DBFS_PER_HZ + 10 * math.log10(self.bandwidth_mhz * 1e6)
            glides = pairwise([*self.loss_db, self.loss_db[0]])
            losses_db = (a + (b - a) * n / 20 for a, b in glides for n in range(20))
            return [
                [min(snr, self.signal_dbfs(loss_db) - noise_dbfs) for snr in phases[0]]
                for loss_db in losses_db
            ]
        return phases

    def limit_mbps(self, receiver: int, span_s: Span = (0, 1000)) -> float:
        """The modem's bit rate on the best pair, with no preamble, header, ACK or pause."""
        return self.bandwidth_mhz * statistics.mean(
            max((MCS[rate][0] for rate in self.rates if MCS[rate][1] <= max(snrs)), default=0)
            for snrs in self.snrs_db(receiver, span_s)
        )

    def fixed_pair(self, span_s: Span) -> list[str]:
        """The channel and MCS that would carry the most to the responder, if held for the span."""
        moments = self.snrs_db(1, span_s)
        _, mhz, rate = max(
            (sum(MCS[rate][0] for snrs in moments if MCS[rate][1] <= snrs[n]), mhz, rate)
            for n, mhz in enumerate(self.channels_mhz)
            for rate in self.rates
        )
        return [f"{mhz} MHz", rate]

    def _fade_db(self, mhz: float, time_s: float) -> float:
        echoes = (
            cmath.rect(10 ** (db / 20), math.tau * (hz * time_s - mhz * us))
            for us, db, hz in self.paths
        )
        return 20 * math.log10(abs(sum(echoes)))


def fading(channels_mhz: list[float], doppler_hz: float, snr_db: float, seed: int) -> Scene:
    """Eight echoes within 0.2 microseconds. Each channel is nearly flat, and fades by itself."""
    draw = random.Random(seed).uniform
    paths = tuple(
        (draw(0, 0.2), -9, doppler_hz * math.cos(math.pi * (n + draw(0, 1)) / 8)) for n in range(8)
    )
    return Scene(channels_mhz, 1, 2, [[snr_db] * len(channels_mhz)], paths=paths, fades=True)


NEAR, FAR = [914, 915, 916], [905, 915, 925]
MOVING = [[28, 12, -10], [-10, 28, 12], [12, -10, 28]]
QUIET = [[99, 99, 99]]
SCENES = {
    "near": Scene(NEAR, 1, 4, [[12, 15, 28]]),
    "far": Scene(FAR, 1, 2, [[12, 15, 28]]),
    "near-jammed": Scene(NEAR, 1, 4, MOVING),
    "far-jammed": Scene(FAR, 1, 2, MOVING),
    "lopsided": Scene(FAR, 1, 2, [[28, 28, 28]], [[8, 8, 8]]),
    "crossed": Scene(NEAR, 1, 4, [[28, 8, -10]], [[-10, 8, 28]]),
    "wide": Scene(FAR, 4, 4, [[12, 15, 28]]),
    "widest": Scene([900, 915, 930], 10, 10, [[12, 15, 28]]),
    "2.4ghz": Scene([2412, 2437, 2462], 1, 2, [[12, 15, 28]]),
    "tv-band": Scene([474, 586, 690], 1, 2, MOVING, phase_s=10),
    "cable": Scene(FAR, 1, 2, QUIET, loss_db=(30,)),
    "field": Scene(FAR, 1, 2, QUIET, loss_db=(65,)),
    "distant": Scene(FAR, 1, 2, QUIET, loss_db=(88,)),
    "walk": Scene(FAR, 1, 2, QUIET, loss_db=(35, 85), phase_s=15),
    "fading-0.03hz": fading(FAR, 0.03, 15, seed=1),
    "fading-0.2hz": fading(FAR, 0.2, 15, seed=2),
    "fading-1hz": fading(FAR, 1, 15, seed=3),
    "testbed": Scene(
        [510, 530, 550, 580, 600],
        10,
        10,
        [[5, -10, 15, 2, 5]],
        rates=["qpsk-1/2", "qpsk-2/3", "qpsk-3/4"],
    ),
}


def build_driver(folder: Path) -> None:
    """Give the folder to a radio as SOAPY_SDR_PLUGIN_PATH."""
    flags = "-std=c++17 -O3 -march=native -ffinite-math-only -fno-signed-zeros -fcx-limited-range"
    source = Path(__file__).with_name("virtual_sdr.cpp")
    module = ["-shared", "-fPIC", source, "-lSoapySDR", "-o", folder / "virtual.so"]
    subprocess.run(["g++", *flags.split(), "-fno-math-errno", *module], check=True)


def station_config(folder: Path, scene: Scene, device: dict, station: int, epoch_s: float) -> dict:
    """Write a station's device settings, and return its config. Station 0 is the initiator."""
    width_hz = scene.bandwidth_mhz * 1e6

    def density(snr_db: float) -> float:
        return scene.signal_dbfs() - snr_db - 10 * math.log10(width_hz)

    settings = {
        "air": folder / "air",
        "station": station,
        "epoch_s": epoch_s,
        "floor_dbfs_per_hz": density(FLOOR_SNR_DB),
    } | device
    settings["ppm"] *= 1 - 2 * station
    path_db, lines = PATH_DB, []
    if scene.loss_db:
        settings |= {"floor_dbfs_per_hz": THERMAL_DBFS_PER_HZ, "leak_db": GAINS_DB - ISOLATION_DB}
        path_db, losses = GAINS_DB, " ".join(map(str, scene.loss_db))
        lines.append(f"loss {1 - station} {scene.phase_s} {len(scene.loss_db)} {losses}")
    lines += [f"{key} {value}" for key, value in settings.items()]
    lines += [f"path {us / 1e6} {path_db + db} {hz}" for us, db, hz in scene.paths]
    lines += [
        f"interferer {mhz * 1e6 - 1e3} {mhz * 1e6 + 1e3} 0 1e9 0 {scene.signal_dbfs() + db - 33}"
        for mhz, db in scene.carriers
    ]
    phases = scene.phases(station)
    for number, phase in enumerate(phases):
        for mhz, snr_db in zip(scene.channels_mhz, phase, strict=True):
            lines.append(
                f"interferer {mhz * 1e6 - 0.45 * width_hz} {mhz * 1e6 + 0.45 * width_hz} "
                f"{number * scene.phase_s} {(number + 1) * scene.phase_s} "
                f"{len(phases) * scene.phase_s} {density(snr_db)}"
            )
    path = folder / f"{station}.settings"
    path.write_text("\n".join(lines) + "\n")

    return {
        "link": {
            "channels": [mhz * 1e6 for mhz in scene.channels_mhz],
            "bandwidth": width_hz,
            "rates": scene.rates,
        },
        "radio": {
            "frontend": device["frontend"],
            "role": ("initiator", "responder")[station],
            "device": {
                "args": f"driver=virtual,settings={path}",
                "tx_gain": REFERENCE_GAIN_DB,
                "rx_gain": REFERENCE_GAIN_DB,
                "sample_rate": scene.sample_rate_mhz * 1e6,
                "settling": device["tune_s"] + 0.5e-3,
            },
        },
    }
