import time
from contextlib import closing

import pytest

from controller.spectrum import GrantWatcher
from controller.spectrum.grant_file import GrantFile
from controller.spectrum.grants import Grant
from tests.controller.spectrum.test_grants import PLAN
from tests.mock_database import moment
from tests.support import wait_until


@pytest.fixture
def step(monkeypatch):
    return lambda by_s: monkeypatch.setattr(time, "time", lambda real=time.time: real() + by_s)


class Source:
    interval_s = 3600

    def __init__(self, fetch):
        self.fetch = fetch


@pytest.mark.parametrize(("step_s", "left_s"), [(-3600, 600), (400, 200)])
def test_a_jump_of_the_clock_neither_stretches_a_grant_nor_starts_one_early(step, step_s, left_s):
    now_s = time.time()
    grants = [Grant(10, 20, now_s, now_s + 600), Grant(30, 40, now_s + 300, now_s + 900)]
    with closing(GrantWatcher(PLAN, Source(lambda _: grants))) as spectrum:
        wait_until(lambda: spectrum.granted(time.time()).channels)
        step(step_s)
        granted = spectrum.granted(time.time())
    assert granted.channels == {0}
    assert granted.until_s == pytest.approx(now_s + step_s + left_s, abs=0.2)


def test_grants_that_were_read_across_a_jump_are_not_used(step):
    def fetch(_):
        grants = [Grant(10, 20, 0, time.time() + 1)]
        step(-3600)
        return grants

    with closing(GrantWatcher(PLAN, Source(fetch))) as spectrum:
        wait_until(lambda: spectrum.failures)
        spectrum.close()
        assert not spectrum.granted(time.time()).channels


def test_setting_the_clock_back_adds_nothing_to_a_files_grant(tmp_path, step):
    stop_s = round(time.time()) + 60
    (tmp_path / "g.yaml").write_text(f"grants: [{{low: 1e8, high: 2e8, stop: {moment(stop_s)}}}]")
    source = GrantFile(tmp_path / "g.yaml", None)
    step(-3600)
    assert source.fetch()[0].stop_s == pytest.approx(stop_s - 3600, abs=0.1, rel=0)
