"""Retuning a real device, and timing how long that takes.

A retune is a message to the driver's block, which carries it out on its own thread. A call from
Python would hold the interpreter, and so stop the receiver, for as long as the tune takes.
"""

import time
from itertools import pairwise

import pmt
from gnuradio import gr

from flowgraphs.blocks.base import MessageBlock
from flowgraphs.frontends.rf_chain import RfChain
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError

POLL_S = 0.2e-3
LONGEST_TUNE_S = 0.4  # A packet that waits for a hop and its return must not time out.


class Tuner:
    def __init__(self, tx: RfChain, rx: RfChain, first_hz: float) -> None:
        self._chains = {"tx": tx, "rx": rx}
        self._commands = MessageBlock("linkpilot_tuner", inputs={}, outputs=self._chains)
        self._tuning_hz = {"tx": first_hz, "rx": first_hz}
        self._rx_waits = False  # for the transmitter's tune to end, before its own begins

    def connect(self, graph: gr.top_block) -> None:
        for side, chain in self._chains.items():
            graph.msg_connect(self._commands, side, chain.block, chain.command_port)

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        moves_tx, moves_rx = tx_hz != self._tuning_hz["tx"], rx_hz != self._tuning_hz["rx"]
        self._tuning_hz = {"tx": tx_hz, "rx": rx_hz}
        if moves_tx:
            self._send_tune("tx")
            self._rx_waits = self._chains["rx"].follows_transmitter
        if moves_rx and not self._rx_waits:
            self._send_tune("rx")

    def set_gain(self, side: str, gain_db: float) -> None:
        self._commands.publish(side, pmt.to_pmt({"gain": float(gain_db)}))

    def poll(self) -> None:
        """A receiver that its transmitter's tune disturbs is tuned again afterwards."""
        if self._rx_waits and not self._is_busy("tx"):
            self._rx_waits = False
            self._send_tune("rx")

    def longest_hop_s(self, spec: RadioSpec) -> float:
        """Times the plan's nearest move and its farthest, there and back, and gives the slower.

        A B2xx recalibrates once it is far from where it last did, so even a near move may be slow.
        """
        hertz = sorted(channel.freq_hz for channel in spec.plan.channels)
        near = min(pairwise(hertz), key=lambda pair: pair[1] - pair[0])
        times_s = []
        for low_hz, high_hz in {near, (hertz[0], hertz[-1])}:
            self._time_hop(low_hz)
            times_s.append(min(self._time_hop(high_hz), self._time_hop(low_hz)))
        self._time_hop(spec.tuning_hz(0))
        return max(times_s)

    def _time_hop(self, freq_hz: float) -> float:
        began_s = time.monotonic()
        self.tune(freq_hz, freq_hz)
        while self._rx_waits or self._is_busy("tx") or self._is_busy("rx"):
            if time.monotonic() - began_s > 5 * LONGEST_TUNE_S:
                break
            time.sleep(POLL_S)
            self.poll()
        return time.monotonic() - began_s

    def _send_tune(self, side: str) -> None:
        """An empty command follows. It waits in the block's queue for as long as the tune lasts."""
        command = self._chains[side].tune_command(self._tuning_hz[side])
        self._commands.publish(side, pmt.to_pmt(command))
        self._commands.publish(side, pmt.PMT_NIL)

    def _is_busy(self, side: str) -> bool:
        chain = self._chains[side]
        return bool(chain.block.nmsgs(pmt.intern(chain.command_port)))


def check_hop(hop_s: float) -> None:
    if hop_s > LONGEST_TUNE_S:
        raise InputError(
            f"link.channels: the device takes {hop_s:.2f} s to move between these, and a link can "
            f"wait {LONGEST_TUNE_S} s: choose channels that lie closer, or that fit in one band"
        )
