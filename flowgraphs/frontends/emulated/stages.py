"""An emulated device's gains, its amplifier and its converter.

They act only where a gain loop is on. The air's SNR then holds while the sender is at its
`tx_gain`, and the receiver's own noise sets the level: so 76 dB of SNR is a cable, and very loud.
"""

import numpy as np

from flowgraphs.frontends.base import Side
from flowgraphs.frontends.emulated.impairments import noise
from flowgraphs.ofdm import BURST_POWER
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError

GAIN_RANGE_DB = 0.0, 90.0
SATURATION_GAIN_DB = 85.0  # at which a full-scale sample drives the amplifier to its limit
THERMAL_DBFS = -113.0  # in one channel, at a receive gain of 0 dB
CONVERTER_DBFS = -70.0
RANDOM_STREAM = 3


class Stages:
    def __init__(self, spec: RadioSpec) -> None:
        device, air, is_responder = spec.device, spec.air, spec.traits.follows_peer
        self._ceiling_db = device.tx_gain or 0.0
        self.gains_db: dict[Side, float] = {"tx": self._ceiling_db, "rx": 0.0}
        self._amplifies, self._converts = device.power_control, device.rx_gain == "auto"
        lowest_db, highest_db = GAIN_RANGE_DB
        if self._amplifies and not lowest_db <= self._ceiling_db <= highest_db:
            raise InputError(
                f"radio.device.tx_gain: {self._ceiling_db:g} dB is outside the emulated "
                f"transmitter's range, {lowest_db:g} dB to {highest_db:g} dB"
            )
        snr_db = air.snr if is_responder or air.reverse_snr is None else air.reverse_snr
        self._input_dbfs = THERMAL_DBFS + float(np.max(snr_db))
        self._floor = spec.factor * 10 ** (CONVERTER_DBFS / 10)
        self._rng = np.random.default_rng([spec.seed, RANDOM_STREAM, is_responder])

    def amplify(self, samples: Samples) -> Samples:
        """The amplifier follows Rapp's curve."""
        if not self._amplifies:
            return samples
        gain_db = self.gains_db["tx"]
        drive = np.abs(samples) * _amplitude(gain_db - SATURATION_GAIN_DB)
        scale = _amplitude(gain_db - self._ceiling_db) / np.sqrt(np.sqrt(1 + drive**4))
        return np.asarray(samples * scale, np.complex64)

    def convert(self, samples: Samples) -> Samples:
        if not self._converts:
            return samples
        scale = _amplitude(self._input_dbfs + self.gains_db["rx"]) / BURST_POWER**0.5
        samples = samples * np.float32(scale) + noise(len(samples), self._floor, self._rng)
        return samples.view(np.float32).clip(-1, 1).view(np.complex64)


def _amplitude(decibels: float) -> float:
    return float(10 ** (decibels / 20))
