"""Stands in for `gnuradio.uhd`: it records calls and bursts, and sends nothing."""

import time
from queue import SimpleQueue
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import gr, uhd

CLOCK_AHEAD_S = 1e6  # so that a time on the host's clock cannot pass for the device's


def device_time_s():
    return time.monotonic() + CLOCK_AHEAD_S


class Usrp:
    """Every public method here is one of gr-uhd's, with its parameters."""

    def get_clock_sources(self, mboard):
        return ["internal", "gpsdo"]

    def get_antennas(self, chan=0):
        return ["TX/RX", "RX2"]

    def get_samp_rates(self):
        return uhd.meta_range(100e3, 8e6)

    def get_freq_range(self, chan=0):
        return uhd.meta_range(70e6, 6e9)

    def get_gain_range(self, chan=0):
        return uhd.meta_range(0, 76)

    def get_time_now(self, mboard=0):
        return uhd.time_spec(device_time_s())

    def get_samp_rate(self):
        return 8e6 / max(1, round(8e6 / self.settings["rate"]))

    def set_samp_rate(self, rate):
        self.settings["rate"] = rate

    def set_clock_source(self, source, mboard=0):
        self.settings["clock"] = source

    def set_antenna(self, ant, chan=0):
        self.settings["antenna"] = ant

    def set_gain(self, gain, chan=0):
        self.settings["gain"] = gain

    def set_center_freq(self, freq, chan=0):
        self.settings["freq"] = freq


class Sink(Usrp, gr.sync_block):
    def __init__(self, device_addr, stream_args, tsb_tag_name=""):
        gr.sync_block.__init__(self, "sink", in_sig=[np.complex64], out_sig=None)
        self.message_port_register_out(pmt.intern("async_msgs"))
        self.settings = {"args": device_addr}
        self.bursts = SimpleQueue()
        self.events = ["burst_ack"]  # reported after each burst
        self._length_tag = tsb_tag_name
        self._burst = None

    def work(self, inputs, _):
        if not self._burst:
            tags = [(str(tag.key), tag.value) for tag in self.get_tags_in_window(0, 0, 1)]
            self._burst = SimpleNamespace(tags=tags, samples=[], arrived_s=device_time_s())
        missing = pmt.to_long(dict(self._burst.tags)[self._length_tag]) - len(self._burst.samples)
        self._burst.samples.extend(inputs[0][:missing])
        if missing <= len(inputs[0]):
            self.bursts.put(self._burst)
            self._burst = None
            self._report()
        return min(missing, len(inputs[0]))

    def _report(self):
        events = pmt.PMT_NIL
        for event in self.events:
            events = pmt.list_add(events, pmt.intern(event))
        report = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), events)
        message = pmt.cons(pmt.intern("uhd_async_msg"), report)
        self.message_port_pub(pmt.intern("async_msgs"), message)


class Source(Usrp, gr.sync_block):
    def __init__(self, device_addr, stream_args):
        gr.sync_block.__init__(self, "source", in_sig=None, out_sig=[np.complex64])
        self.settings = {"args": device_addr}

    def set_auto_dc_offset(self, enb, chan=0):
        self.settings["corrects_dc"] = enb

    def work(self, _, outputs):
        return 0


class Uhd:
    stream_args = uhd.stream_args

    def usrp_sink(self, *arguments):
        self.sink = Sink(*arguments)
        return self.sink

    def usrp_source(self, *arguments):
        self.source = Source(*arguments)
        return self.source
