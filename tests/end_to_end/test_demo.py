import os
import pty
import subprocess
import sys
from contextlib import suppress
from itertools import groupby
from pathlib import Path

import pytest

from controller.config import load_scenario
from tests.support import wait_until


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_the_demo_runs_on_the_modem_near_the_oracle_and_leaves_nothing_running(linkpilot):
    demo = linkpilot("demo", "--seed", 1, "--packets", 3500, "--json")  # past the first move
    wait_until(lambda: "the radio is up" in demo.err)
    (radio,) = children(demo)
    result = demo.result()
    assert (result["adapter"], result["policy"]) == ("zeromq", "kl-ucb-u")
    assert result["efficiency"] >= 0.85
    assert not is_running(radio)


def test_the_radio_does_not_outlive_a_demo_that_is_killed(linkpilot):
    demo = linkpilot("demo")
    wait_until(lambda: "Mbit/s" in demo.out)
    (radio,) = children(demo)
    demo.kill()
    wait_until(lambda: not is_running(radio))


@pytest.mark.parametrize("seed", range(5))
def test_the_scenario_changes_its_best_channel_at_least_twice(seed):
    setup = load_scenario("office", {"seed": seed})
    best = (setup.trace().success * setup.plan.rates_mbps).max(axis=2).argmax(axis=1)
    assert len(list(groupby(best))) > 2


def test_a_measured_trace_does_as_well_through_the_modem_as_on_loopback(linkpilot, traces):
    """The trace holds still, since the modem's packets take longer and so would meet more of it."""
    trace = traces / "paper_table.csv"
    command = "demo", "--trace", trace, "--packets", 3000, "--seed", 1, "--json"
    modem, loopback = linkpilot(*command), linkpilot(*command, "--adapter", "loopback")
    assert modem.result()["efficiency"] == pytest.approx(loopback.result()["efficiency"], abs=0.04)


def test_a_trace_may_stand_where_a_scenario_would(linkpilot, tmp_path):
    (tmp_path / "t.csv").write_text("time_s,channel,rate_mbps,success\n0,a,6,1\n")
    result = linkpilot("demo", "t.csv", "--adapter", "loopback", "--packets", 9, "--json").result()
    assert result["throughput_mbps"] == pytest.approx(6)


def test_without_gnu_radio_it_says_how_to_get_it_and_runs_on_loopback(linkpilot):
    demo = linkpilot("demo", "--json", env=os.environ | {"LINKPILOT_GNURADIO_PYTHON": "false"})
    assert demo.result()["adapter"] == "loopback"
    assert "apt install gnuradio" in demo.err


def test_a_terminal_gets_the_live_map():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "controller", "demo", "--adapter=loopback", "--duration=1"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    screen = b""
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment) as demo:
        os.close(theirs)
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    assert demo.returncode == 0
    for text in ("sending on", "580 MHz", "64qam", "100%", "oracle"):
        assert text in screen.decode()


def test_an_adapter_that_a_demo_cannot_use_is_refused(linkpilot):
    assert "zeromq or loopback" in linkpilot("demo", "--adapter", "lyrtech").complaint()
