import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from radio_adapters.support.supervision import Reloader, raise_priority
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


def scheduling_after(steps):
    """Linux keeps these for each thread, so they are changed on one that then ends."""

    def on_thread():
        steps()
        return os.getpriority(os.PRIO_PROCESS, 0), os.sched_getscheduler(0)

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(on_thread).result()


@pytest.mark.parametrize(("batched", "policy"), [(True, os.SCHED_BATCH), (False, os.SCHED_OTHER)])
def test_an_owners_niceness_is_kept_whether_or_not_a_process_runs_in_batches(batched, policy):
    def steps():
        os.setpriority(os.PRIO_PROCESS, 0, 19)
        raise_priority(batched)

    assert scheduling_after(steps) == (19, policy)


def test_an_owners_scheduling_policy_is_kept():
    def steps():
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        raise_priority(batched=True)

    assert scheduling_after(steps)[1] == os.SCHED_IDLE
