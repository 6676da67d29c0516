import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from radio_adapters.support.supervision import NICENESS, Reloader, raise_priority
from tests.support import wait_until


def test_a_load_that_breaks_does_not_end_reloading():
    divisors, before = [1, 0], signal.getsignal(signal.SIGHUP)
    reloader = Reloader(lambda: 7 / divisors.pop())
    try:
        signal.raise_signal(signal.SIGHUP)
        signal.raise_signal(signal.SIGHUP)
        assert (wait_until(reloader.take), reloader.failures) == (7, 1)
    finally:
        signal.signal(signal.SIGHUP, before)


def scheduling_after_raise(niceness):
    """Linux keeps these for each thread, so they are changed on one that then ends."""

    def on_thread():
        os.setpriority(os.PRIO_PROCESS, 0, niceness)
        raise_priority()
        return os.getpriority(os.PRIO_PROCESS, 0), os.sched_getscheduler(0)

    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(on_thread).result()
        except PermissionError:
            pytest.skip("this user may not raise a priority")


def test_a_process_that_is_favoured_runs_in_batches():
    assert scheduling_after_raise(-3) == (-3, os.SCHED_BATCH)
    assert scheduling_after_raise(0) == (NICENESS, os.SCHED_BATCH)


def test_a_process_that_its_owner_made_nice_is_left_alone():
    assert scheduling_after_raise(19) == (19, os.SCHED_OTHER)
