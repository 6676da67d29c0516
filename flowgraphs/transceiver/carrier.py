"""Automatic frequency control: where each channel lies in the band, given the crystals' errors.

A responder pulls its carrier to the initiator's, for receiving and for sending alike. So only the
first frames that they exchange see the whole carrier frequency offset (CFO).
"""

from radio_adapters.spec import RadioSpec

LOOP_GAIN = 1 / 8
STEP = 0.002  # of the bandwidth: a change this large is not noise, and is followed at once
FORGET_S = 2.0  # of silence, after which another initiator may be the one to call


class Carrier:
    def __init__(self, spec: RadioSpec) -> None:
        self.peer_cfo_hz: float | None = None
        self._spec = spec
        self._known_error = 1e-6 * spec.device.ppm
        self._pull = 0.0  # as a share of the carrier's frequency
        self._forget_at = 0

    def cycles(self, channel: int) -> float:
        """From where the device is tuned to the channel, in cycles for each of its samples."""
        spec, freq_hz = self._spec, self._spec.plan.channels[channel].freq_hz
        shift_hz = freq_hz - spec.tuning_hz(channel) + freq_hz * (self._pull - self._known_error)
        return shift_hz / spec.band.sample_rate_hz

    def measure(self, channel: int, cycles: float, now: int) -> None:
        """Take in the frequency at which a frame of the other station's was received."""
        spec, freq_hz = self._spec, self._spec.plan.channels[channel].freq_hz
        residual_hz = (cycles - self.cycles(channel)) * spec.band.sample_rate_hz
        self.peer_cfo_hz = residual_hz + self._pull * freq_hz
        if spec.traits.follows_peer:
            gain = 1.0 if abs(residual_hz) > STEP * spec.plan.bandwidth_hz else LOOP_GAIN
            self._pull += gain * residual_hz / freq_hz
            self._forget_at = now + round(FORGET_S * spec.plan.bandwidth_hz)

    def age(self, now: int) -> None:
        if now > self._forget_at:
            self._pull = 0.0
