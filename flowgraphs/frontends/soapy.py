"""Any SoapySDR device. Many cannot time a burst, so none is asked to."""

import sys

from flowgraphs.frontends.opening import opening
from flowgraphs.frontends.rf_chain import RfChain, configure, configure_receiver, receiver_args
from flowgraphs.frontends.soapy_chain import SoapyReceiver, SoapyTransmitter, load_soapy
from flowgraphs.frontends.tuner import Tuner
from flowgraphs.frontends.untimed import LATENCY_S, UntimedFrontEnd
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError
from radio_adapters.turns import MAX_LEAD_S

STALL_S = 8e-3  # of the host's, that the shortest lead outlasts. An underrun spoils a whole turn.
# A stream's thread needs the interpreter for each buffer, and by default could wait 5 ms for it.
SWITCH_INTERVAL_S = 0.5e-3


def open_receiver(spec: RadioSpec) -> RfChain:
    """Open the device without its transmitter, as a capture does."""
    with opening("soapy", "SoapySDRUtil --find"):
        rx = SoapyReceiver(load_soapy(), receiver_args(spec), spec.device.stream_args)
        configure_receiver(spec, rx)
    return rx


def _open_both(spec: RadioSpec) -> tuple[SoapyTransmitter, SoapyReceiver]:
    soapy, device = load_soapy(), spec.device
    tx = SoapyTransmitter(soapy, device.args, device.stream_args)
    rx = SoapyReceiver(soapy, receiver_args(spec), device.stream_args)
    if receiver_args(spec) != device.args:
        if tx.driver is rx.driver and tx.driver.opens_one_device:
            raise InputError(
                "radio.device.rx_args: this driver can open only one device in a process, and "
                "would receive on the first: leave rx_args out, or receive on another kind"
            )
    elif tx.exists() and not tx.is_full_duplex():
        raise InputError(
            "radio.device.args: the device is half duplex: name a second in radio.device.rx_args"
        )
    if rx.exists() and not tx.exists():
        raise InputError("radio.device.args: the device cannot transmit: name it in rx_args")
    return tx, rx


class SoapyFrontEnd(UntimedFrontEnd):
    def __init__(self, spec: RadioSpec) -> None:
        with opening("soapy", "SoapySDRUtil --find"):
            tx, rx = _open_both(spec)
            configure(spec, tx, rx)
        super().__init__(spec, tx, rx, Tuner(tx, rx, spec.tuning_hz(0), self._on_failed_setting))
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        self._transmitter, self._receiver = tx, rx
        self._tx_buffer_s = tx.buffer / tx.rate_hz()
        self._queue_s = tx.driver.queued_buffers * self._tx_buffer_s

    def release(self) -> None:
        self._transmitter.close()
        self._receiver.close()

    def _least_lead_s(self, buffer_s: float, hop_s: float) -> float:
        """A sample waits for its buffer to fill, in each direction. No tune holds up a stream."""
        sending_s = self._tx_buffer_s + self._queue_s + LATENCY_S + STALL_S
        if sending_s > MAX_LEAD_S:
            raise InputError(
                f"the transmitter queues {1e3 * sending_s:.0f} ms, too long for a link: "
                "raise radio.device.sample_rate"
            )
        return buffer_s + sending_s

    def _least_queue_s(self) -> float:
        return max(self._queue_s, self._transmitter.longest_refusal_s)
