"""What the virtual SDR cannot show of a driver, on fakes of its calls."""

import sys
from unittest.mock import Mock

import pytest

from flowgraphs.frontends.drivers import DRIVERS, Driver, recognise
from flowgraphs.frontends.soapy_chain import load_soapy
from flowgraphs.frontends.uhd import UhdChain, with_receive_frames
from radio_adapters.support.errors import RunError


@pytest.mark.parametrize(
    ("keys", "row"),
    [
        ("PlutoSDR ADALM-PLUTO", DRIVERS["PlutoSDR"]),
        ("FX3 LimeSDR-USB", DRIVERS["Lime"]),
        ("FT601 LimeSDR-Mini", DRIVERS["Lime"]),
        ("HackRF HackRF One", DRIVERS["HackRF"]),
        ("RTLSDR R820T", Driver()),
    ],
)
def test_a_driver_is_recognised_by_either_of_its_keys(keys, row):
    assert recognise(keys) == row


def test_a_python_without_soapysdr_is_told_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "SoapySDR", None)
    with pytest.raises(RunError, match="apt install python3-soapysdr"):
        load_soapy()


def test_a_usrp_with_no_dc_correction_or_agc_still_gets_its_lo_offset():
    block = Mock()
    block.set_auto_dc_offset.side_effect = block.set_rx_agc.side_effect = RuntimeError("no such")
    block.get_samp_rate.return_value, block.get_bandwidth.return_value = 1e6, 100e6
    block.set_center_freq.return_value = Mock(actual_rf_freq=1e9 + 6e5, actual_dsp_freq=6e5)
    chain = UhdChain("rx", block, control := Mock(), Mock())
    assert not chain.set_agc(True)
    chain.avoid_dc(1e9)
    chain.tune(2e9)
    control.tune.assert_called_once_with("rx", 2e9, 6e5)


@pytest.mark.parametrize("args", ["", "serial=31A", "type=b200", "name=left, type = b200"])
def test_what_may_be_a_b2xx_is_given_more_frames(args):
    assert with_receive_frames(args) == f"{args},num_recv_frames=256".lstrip(",")


@pytest.mark.parametrize("args", ["num_recv_frames=64", "addr=192.168.10.2", "type=x300"])
def test_other_usrps_and_a_users_own_choice_are_left_alone(args):
    assert with_receive_frames(args) == args
