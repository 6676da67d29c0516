"""The virtual SDR's device models, and the airs that it can be put on.

The models come from the drivers' source and users' reports. None is a measurement of hardware.
"""

import math
import statistics
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

PLAIN = {
    "timed_bursts": 1,
    "timed_tunes": 0,
    "whole_buffers": 0,
    "calibration_s": 0,
    "fifo_s": 0.03,
    "leak_db": 10,
    "dc_dbfs": -60,
    "deaf_from_s": 1e9,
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

    def phases(self, receiver: int) -> list[list[float]]:
        return self.reverse if receiver == 0 and self.reverse else self.forward

    def limit_mbps(self, receiver: int) -> float:
        """The modem's bit rate on the best pair, with no preamble, header, ACK or pause."""
        return self.bandwidth_mhz * statistics.mean(
            max((MCS[rate][0] for rate in self.rates if MCS[rate][1] <= max(phase)), default=0)
            for phase in self.phases(receiver)
        )


NEAR, FAR = [914, 915, 916], [905, 915, 925]
MOVING = [[28, 12, -10], [-10, 28, 12], [12, -10, 28]]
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
    subprocess.run(["g++", *flags.split(), *module], check=True)


def station_config(folder: Path, scene: Scene, device: dict, station: int, epoch_s: float) -> dict:
    """Write a station's device settings, and return its config. Station 0 is the initiator."""
    width_hz = scene.bandwidth_mhz * 1e6

    def density(snr_db: float) -> float:
        return SIGNAL_DBFS - snr_db - 10 * math.log10(width_hz)

    settings = {
        "air": folder / "air",
        "station": station,
        "epoch_s": epoch_s,
        "floor_dbfs_per_hz": density(FLOOR_SNR_DB),
    } | device
    settings["ppm"] *= 1 - 2 * station
    lines = [f"{key} {value}" for key, value in settings.items()]
    lines += [f"path {us / 1e6} {PATH_DB + db} {hz}" for us, db, hz in scene.paths]
    lines += [
        f"interferer {mhz * 1e6 - 1e3} {mhz * 1e6 + 1e3} 0 1e9 0 {SIGNAL_DBFS + db - 33}"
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
                "tx_gain": 30,
                "rx_gain": 30,
                "sample_rate": scene.sample_rate_mhz * 1e6,
                "settling": device["tune_s"] + 0.5e-3,
            },
        },
    }
