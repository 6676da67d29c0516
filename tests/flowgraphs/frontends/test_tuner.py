import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from flowgraphs.frontends import tuner as module
from flowgraphs.frontends.tuner import Tuner
from radio_adapters.support.errors import RunError
from tests.support import PATIENCE_S, wait_until


@pytest.fixture
def device():
    """Its calls wait for `is_free`, and fail while their value is in `refused`."""
    device = SimpleNamespace(calls=[], refused=set(), is_free=threading.Event(), failures=[])

    def call(side, value):
        device.calls.append((side, value))
        device.is_free.wait(PATIENCE_S)
        if value in device.refused:
            raise RuntimeError("no lock")

    def chain(side):
        def setter(value):
            call(side, value)

        return SimpleNamespace(tune=setter, set_gain=setter, follows_transmitter=False)

    device.is_free.set()
    device.rx = chain("rx")
    with closing(Tuner(chain("tx"), device.rx, 1e9, lambda: device.failures.append(1))) as tuner:
        device.tuner = tuner
        yield device


def test_nobody_waits_for_a_slow_tune_and_only_the_newest_settings_follow_it(device):
    device.is_free.clear()
    device.tuner.tune(2e9, 1e9)
    wait_until(lambda: device.calls)
    for gain_db, freq_hz in (10, 3e9), (20, 4e9):
        device.tuner.set_gain("rx", gain_db)
        device.tuner.tune(2e9, freq_hz)
    device.is_free.set()
    assert device.tuner.wait(PATIENCE_S)
    assert device.calls == [("tx", 2e9), ("rx", 20), ("rx", 4e9)]


def test_a_receiver_that_shares_a_synthesiser_is_tuned_after_its_transmitter(device):
    device.rx.follows_transmitter = True
    device.tuner.tune(2e9, 1e9)
    assert device.tuner.wait(PATIENCE_S)
    assert device.calls == [("tx", 2e9), ("rx", 1e9)]


@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_mistuned_transmitter_may_not_send_until_a_tune_works(device, caplog, is_replaced):
    device.refused.add(2e9)
    device.tuner.tune(2e9, 2e9 + 1)
    wait_until(lambda: len(device.failures) > 2)
    assert ("rx", 2e9 + 1) in device.calls
    assert not device.tuner.may_transmit
    device.tuner.tune(3e9, 3e9) if is_replaced else device.refused.clear()
    assert device.tuner.wait(PATIENCE_S)
    assert device.tuner.may_transmit
    assert ["no lock" in message for message in caplog.messages] == [True]


def test_a_device_that_goes_on_failing_is_given_up(device, monkeypatch):
    device.refused.add(30)
    device.tuner.set_gain("tx", 30)
    wait_until(lambda: device.failures)
    monkeypatch.setattr(module, "GIVE_UP_S", -1)
    with pytest.raises(RunError, match=r"transmitter's gain could not be set .*no lock"):
        device.tuner.check()
