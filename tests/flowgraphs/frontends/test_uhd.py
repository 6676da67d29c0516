import inspect
import re
import sys
from contextlib import ExitStack
from queue import SimpleQueue

import numpy as np
import pmt
import pytest
from gnuradio import gr, uhd

from flowgraphs import ofdm
from flowgraphs.blocks.control_port import ControlPort
from flowgraphs.blocks.receiver import Receiver
from flowgraphs.blocks.support import from_pdu, to_pdu
from flowgraphs.blocks.transmitter import Transmitter
from flowgraphs.frontends.uhd import UhdFrontEnd
from radio_adapters import messages
from radio_adapters.errors import InputError, RunError
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.spec import Band, Device, RadioSpec
from tests.flowgraphs.frontends import uhd_stand_in
from tests.support import PATIENCE_S

RATE_HZ, SETTLING_S = 200e3, 0.02
RETUNING = Band(RATE_HZ, None)


def spec_for(band=RETUNING, frequencies=(510e6, 610e6), **device):
    channels = tuple(Channel(str(freq_hz), freq_hz) for freq_hz in frequencies)
    plan = Plan(channels, (Rate("qpsk-1/2", 0.1),), RATE_HZ, retune_s=SETTLING_S)
    return RadioSpec(plan, band, 0.5, frontend="uhd", device=Device(settling=SETTLING_S, **device))


class Bench(gr.top_block):
    def __init__(self, spec):
        super().__init__()
        self.frontend, self.transmitter = UhdFrontEnd(spec), Transmitter()
        self.port, self.events = ControlPort(self.frontend), Events()
        self.msg_connect(self.port, "transmit", self.transmitter, "frames")
        self.msg_connect(self.port, "events", self.events, "in")
        streams = self.frontend.attach(self, self.transmitter, self.port)
        self.receivers = [Receiver() for _ in streams]
        for stream, receiver in zip(streams, self.receivers, strict=True):
            self.connect(stream, receiver)

    def send(self, freq_hz):
        command = messages.encode(1, messages.Send(1, freq_hz, "qpsk-1/2", b"packet"))
        self.port.to_basic_block()._post(pmt.intern("commands"), pmt.deserialize_str(command))
        return self.events.queue.get(timeout=PATIENCE_S)

    def transmit(self, channel, payload=b"packet"):
        """Past the station, which would wait for an answer between bursts."""
        fields = {"seq": 1, "mcs": "qpsk-1/2", "channel": channel, "rate": 0, "airtime_s": 0.0}
        self.transmitter.to_basic_block()._post(pmt.intern("frames"), to_pdu(fields, payload))


class Events(gr.basic_block):
    def __init__(self):
        super().__init__("events", in_sig=None, out_sig=None)
        self.queue = SimpleQueue()
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.on_event)

    def on_event(self, pdu):
        self.queue.put(from_pdu(pdu)[0])


@pytest.fixture
def usrp(monkeypatch):
    monkeypatch.setitem(sys.modules, "gnuradio.uhd", usrp := uhd_stand_in.Uhd())
    return usrp


@pytest.fixture
def start(usrp):
    def start(spec):
        bench = Bench(spec)
        bench.start()
        for step in (bench.wait, bench.stop, bench.frontend.close):
            stack.callback(step)
        return bench

    with ExitStack() as stack:
        yield start


def next_burst(usrp):
    return usrp.sink.bursts.get(timeout=PATIENCE_S)


def seconds(whole, fraction):
    assert pmt.is_uint64(whole)
    assert pmt.is_real(fraction)
    assert 0 <= pmt.to_double(fraction) < 1
    return pmt.to_uint64(whole) + pmt.to_double(fraction)


def start_s(burst):
    stamp = dict(burst.tags)["tx_time"]
    assert pmt.is_tuple(stamp)
    return seconds(pmt.tuple_ref(stamp, 0), pmt.tuple_ref(stamp, 1))


def field(command, key):
    assert pmt.dict_has_key(command, key)
    return pmt.dict_ref(command, key, pmt.PMT_F)


def test_the_settings_reach_each_side(usrp):
    sides = {"tx_gain": 10, "rx_gain": 20, "tx_antenna": "TX/RX", "rx_antenna": "RX2"}
    UhdFrontEnd(spec_for(args="serial=A", rx_args="serial=B", clock_source="gpsdo", **sides))
    both = {"rate": RATE_HZ, "freq": 510e6, "clock": "gpsdo"}
    assert usrp.sink.settings == both | {"args": "serial=A", "gain": 10, "antenna": "TX/RX"}
    receiver = {"args": "serial=B", "gain": 20, "antenna": "RX2", "corrects_dc": True}
    assert usrp.source.settings == both | receiver


def test_a_burst_is_timed_by_the_device_and_padded_so_that_it_decodes_alone(usrp, start):
    before_s = uhd_stand_in.device_time_s()
    start(spec_for()).transmit(0)
    burst = next_burst(usrp)
    assert [key for key, _ in burst.tags] == ["tx_time", "packet_len"]
    assert before_s < start_s(burst) < burst.arrived_s + PATIENCE_S
    (frame,) = ofdm.Receiver().feed(np.array(burst.samples))
    assert frame.payload == b"packet"


def test_a_hop_is_a_timed_command_then_its_clearing_then_the_burst_after_the_guard(usrp, start):
    start(spec_for()).send(610e6)
    burst = next_burst(usrp)
    assert [key for key, _ in burst.tags] == ["tx_command", "tx_command", "tx_time", "packet_len"]
    (_, hop), (_, clearing), *_ = burst.tags
    assert pmt.to_double(field(hop, uhd.cmd_freq_key())) == 610e6
    assert pmt.eq(field(hop, uhd.cmd_direction_key()), uhd.direction_tx())
    when = field(hop, uhd.cmd_time_key())
    hop_s = seconds(pmt.car(when), pmt.cdr(when))
    assert start_s(burst) - hop_s == pytest.approx(SETTLING_S, abs=1e-6)
    assert pmt.is_null(field(clearing, uhd.cmd_time_key()))
    assert usrp.source.settings["freq"] == 610e6


@pytest.mark.parametrize("channel", [0, 1])
def test_neither_a_burst_nor_a_hop_overlaps_the_burst_before(usrp, start, channel):
    bench = start(spec_for())
    bench.transmit(0, bytes(2400))
    first = next_burst(usrp)
    bench.transmit(channel)
    second = next_burst(usrp)
    end_s = start_s(first) + len(first.samples) / RATE_HZ
    # Some devices retune as a command arrives, whatever its time.
    assert (second.arrived_s if channel else start_s(second)) > end_s - 1e-6


def test_in_one_band_a_hop_tunes_nothing(usrp, start):
    bench = start(spec_for(Band(1e6, 510.2e6), (510e6, 510.4e6)))
    bench.send(510.4e6)
    assert "tx_command" not in dict(next_burst(usrp).tags)
    assert usrp.sink.settings["freq"] == usrp.source.settings["freq"] == 510.2e6
    assert len(bench.receivers) == 2


@pytest.mark.parametrize(
    ("event", "reason"),
    [("underflow", "ran out of samples"), ("time_error", "late"), ("seq_error", "were lost")],
)
def test_a_reported_error_is_a_fault_and_the_next_loss_a_nack(usrp, start, event, reason):
    bench = start(spec_for())
    usrp.sink.events = ["burst_ack", event]
    outcome = bench.send(510e6)
    assert outcome["result"] == "fault"
    assert reason in outcome["reason"]
    usrp.sink.events = ["burst_ack"]
    assert bench.send(510e6)["result"] == "nack"


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"frequencies": (510e6, 50e6)}, "50 MHz is outside the transmitter's range, 70 MHz to 6"),
        ({"band": Band(3e6, None)}, "would sample at 2.666667 MHz, not 3 MHz"),
        ({"band": Band(20e6, None)}, "within 100 kHz to 8 MHz"),
        ({"tx_gain": 80}, "tx_gain: 80 dB is outside the transmitter's range, 0 dB to 76 dB"),
        ({"rx_antenna": "RX3"}, "rx_antenna: the receiver has no 'RX3': it offers TX/RX, RX2"),
        ({"clock_source": "sun"}, "it offers internal, gpsdo"),
    ],
)
def test_what_the_device_lacks_is_refused(usrp, settings, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        UhdFrontEnd(spec_for(**settings))


def test_a_gnu_radio_without_the_driver_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "gnuradio.uhd", None)
    with pytest.raises(RunError, match="gr-uhd is missing"):
        UhdFrontEnd(spec_for())


@pytest.mark.parametrize(
    ("ours", "real"), [(uhd_stand_in.Sink, uhd.usrp_sink), (uhd_stand_in.Source, uhd.usrp_source)]
)
def test_the_stand_in_has_only_the_methods_and_parameters_of_gr_uhd(ours, real):
    methods = vars(uhd_stand_in.Usrp) | vars(ours)
    for name in ["__init__", *(name for name in methods if name[0] != "_" and name != "work")]:
        parameters = inspect.signature(methods[name]).parameters.values()
        wanted = [(each.name, each.default is not each.empty) for each in parameters]
        overloads = [
            [(found[1], bool(found[2])) for found in re.finditer(r"(\w+): [^,=]+(=)?", signature)]
            for signature in re.findall(r"\((self: .*)\) ->", getattr(real, name).__doc__)
        ]
        assert any(
            overload[: len(wanted)] == wanted
            and all(optional for _, optional in overload[len(wanted) :])
            for overload in overloads
        ), name
