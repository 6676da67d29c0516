"""Out: messages for other blocks, sent from any thread."""

import pmt
from gnuradio import gr


class Commands(gr.basic_block):
    def __init__(self, *ports: str) -> None:
        super().__init__("linkpilot_commands", in_sig=None, out_sig=None)
        self._ports = {name: pmt.intern(name) for name in ports}
        for port in self._ports.values():
            self.message_port_register_out(port)

    def send(self, port: str, **fields: float) -> None:
        self.message_port_pub(self._ports[port], pmt.to_pmt(fields) if fields else pmt.PMT_NIL)
