"""A reader of a device that holds so many buffers, and loses the rest without a mark."""

import random

import pytest

from flowgraphs.frontends.losses import LossWatch

RATE_HZ, BUFFER = 2e6, 8000
BUFFER_S = BUFFER / RATE_HZ


def losses(held, stall_s, ppm=0, read_s=1e-4, is_marked=False):
    """What the device lost over a minute with one stall, and each loss that the watch found."""
    watch, jitter = LossWatch(RATE_HZ), random.Random(1)
    now_s, number, lost, found = 0.0, 0, 0, []
    for read in range(15_000):
        now_s += stall_s * (read == 14_000)
        if (dropped := int(now_s / BUFFER_S / (1 + ppm / 1e6)) - number - held) > 0:
            number, lost = number + dropped, lost + dropped * BUFFER
            if is_marked:
                watch.mark()
        number, began_s = number + 1, now_s
        ready_s = number * BUFFER_S * (1 + ppm / 1e6) + jitter.uniform(0, 0.5e-3)
        now_s = max(now_s + read_s, ready_s)
        found.append(watch.take(BUFFER, began_s, now_s))
    return lost, list(filter(None, found))


@pytest.mark.parametrize("is_marked", [False, True])
@pytest.mark.parametrize("stall_s", [0.021, 0.3, 5])
def test_a_loss_is_counted_once_by_the_hosts_clock(stall_s, is_marked):
    lost, found = losses(4, stall_s, is_marked=is_marked)
    assert lost
    assert found == [pytest.approx(lost, abs=0.5e-3 * RATE_HZ)]


@pytest.mark.parametrize("read_s", [1e-4, 0.7 * BUFFER_S])
def test_a_backlog_that_the_driver_held_is_no_loss_however_slowly_it_is_read(read_s):
    assert losses(1000, 0.3, read_s=read_s) == (0, [])


@pytest.mark.parametrize("ppm", [-100, 100])
def test_a_crystals_error_is_no_loss(ppm):
    assert losses(4, 0, ppm) == (0, [])
