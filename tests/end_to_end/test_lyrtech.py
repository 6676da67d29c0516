import re
import signal
import socket
from urllib.error import URLError

import pytest
import yaml

from controller.config import load_setup
from radio_adapters.support.errors import InputError
from tests.protocol_peers import MinimalDaemon, junk_frames, overlong_lease, pdu
from tests.support import ROOT, Commands, endpoints, fetch, free_port, wait_until

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
SECRET = "open\\sesame"
DRIVER = """
import sys, threading, time
from pathlib import Path
import numpy as np
from radio_adapters.lyrtech import Report

class Board:
    def open(self, plan, options):
        self.options = options

    def send(self, freq_hz, mcs, payload):
        Path("sent").write_text(f"{freq_hz} {mcs}")
        return {
            b"ack": lambda: "ack",
            b"nack": lambda: "nack",
            b"report": lambda: Report("ack", snr_db=np.float32(7), received=payload),
            b"raise": lambda: self.fail(),
            b"exit": lambda: sys.exit(3),
            b"none": lambda: None,
            b"false": lambda: False,
            b"nan": lambda: Report("ack", time_s=float("nan")),
            b"text": lambda: Report("ack", received="text"),
            b"hang": threading.Event().wait,
        }[payload]()

    def fail(self):
        raise OSError(f"no reply\\nwith {self.options} " + "x" * 100_000)

    def close(self):
        with open("closed", "a") as closed:
            closed.write("once")

class Unplugged(Board):
    def open(self, plan, options):
        raise ConnectionError("refused " + options["login"]["password"])

class Sendless(Board):
    send = None

class Moody(Board):
    '''Files in the working folder stall or unplug it. It notes its calls in another.'''

    def open(self, plan, options):
        self.note(f"open {options.pop('host')}")
        self.connected = not Path("unplugged").exists()
        if not self.connected:
            raise OSError("no board")

    def send(self, freq_hz, mcs, payload):
        self.note("send")
        while Path("stalled").exists():
            time.sleep(0.01)
        self.connected &= not Path("unplugged").exists()
        if not self.connected:
            raise OSError("no reply")
        return "ack"

    def close(self):
        raise OSError("stuck")

    def note(self, call):
        with open("calls", "a") as calls:
            print(call, file=calls)
"""


def start_bridge(linkpilot, ends, driver="my_board:Board"):
    """The config and its driver lie outside the working folder, which Python would search."""
    (linkpilot.folder / "etc").mkdir()
    (linkpilot.folder / "etc" / "my_board.py").write_text(DRIVER)
    options = {"login": {"password": SECRET}}
    radio = ends | {"adapter": "lyrtech", "driver": driver, "driver_options": options}
    return linkpilot("radio", linkpilot.config("etc/link.yaml", link=LINK, radio=radio))


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    ends = endpoints()
    with Commands(tmp_path_factory.mktemp("bridge")) as linkpilot:
        bridge = start_bridge(linkpilot, ends)
        with MinimalDaemon(**ends) as daemon:
            yield daemon, bridge, linkpilot.folder / "sent"


def test_the_example_delivers_what_the_loopback_adapter_does(linkpilot):
    example = yaml.safe_load((ROOT / "deploy" / "examples" / "lyrtech.yaml").read_text())
    example["radio"] |= endpoints() | {"timeout": 20}
    config = linkpilot.config(**example, seed=1)
    bridge = linkpilot("radio", config)
    result = linkpilot("run", config, "--packets", 2000, "--json").result()
    assert (result["adapter"], result["packets"], result["faults"]) == ("lyrtech", 2000, 0)
    example["radio"]["adapter"] = "loopback"
    loopback = linkpilot.config("loopback.yaml", **example, seed=1)
    expected = linkpilot("run", loopback, "--packets", 2000, "--json").result()
    assert 0 < result["acked"] == expected["acked"]
    assert result["efficiency"] == pytest.approx(expected["efficiency"])
    assert "simulated" in bridge.err


def test_a_drivers_verdict_and_report_reach_the_daemon(bench):
    daemon, _, sent = bench
    assert daemon.send(b"ack", "qpsk-1/2")["result"] == "ack"
    assert daemon.send(b"nack", "qpsk-3/4", 530e6)["result"] == "nack"
    assert sent.read_text() == "530000000.0 qpsk-3/4"
    assert daemon.send(b"report", "qpsk-1/2")["snr_db"] == 7
    assert daemon.received == [b"report"]


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (b"raise", "OSError: no reply\\nwith {'login': {'password': '***'}}"),
        (b"exit", "SystemExit: 3"),
        (b"none", "it returned NoneType"),
        (b"false", "it returned bool"),
        (b"nan", "time_s must be a finite number"),
        (b"text", "received must be bytes"),
    ],
)
def test_a_driver_that_misbehaves_gives_a_fault_with_a_reason(bench, payload, reason):
    daemon, bridge, _ = bench
    outcome = daemon.send(payload, "qpsk-1/2")
    assert outcome["result"] == "fault"
    assert reason in outcome["reason"]
    assert "sesame" not in bridge.err


@pytest.mark.parametrize(
    ("send", "reason"),
    [
        ((bytes(2305), "qpsk-1/2"), "over the limit"),
        ((b"ack", "64qam-1/2"), "not among the radio's rates"),
        ((b"ack", "qpsk-1/2", 121.5e6), "not among the radio's channels"),
    ],
)
def test_a_send_outside_the_config_never_reaches_the_driver(bench, send, reason):
    daemon, _, sent = bench
    sent.unlink(missing_ok=True)
    assert reason in daemon.send(*send)["reason"]
    assert not sent.exists()


def test_junk_is_counted(bench):
    daemon, *_ = bench
    junk = [*junk_frames(), overlong_lease()]
    for frame in junk:
        daemon.commands.send(frame)
    assert wait_until(daemon.hello)["malformed_frames"] == len(junk)


@pytest.mark.parametrize(("number", "hung"), [(signal.SIGINT, False), (signal.SIGTERM, True)])
def test_a_signal_closes_the_board_even_in_a_hung_send(linkpilot, number, hung):
    ends = endpoints()
    bridge = start_bridge(linkpilot, ends)
    with MinimalDaemon(**ends) as daemon:
        if hung:
            fields = {"session": 1, "seq": 1, "freq_hz": 510e6, "mcs": "qpsk-1/2"}
            daemon.commands.send(pdu(b"hang", type="send", **fields))
            wait_until((linkpilot.folder / "sent").exists)
        bridge.send_signal(number)
        bridge.finish(0)
    assert (linkpilot.folder / "closed").read_text() == "once"


class MoodyBridge:
    def __init__(self, linkpilot, **sections):
        self.folder, self.ends, self.port = linkpilot.folder, endpoints(), free_port()
        (self.folder / "my_board.py").write_text(DRIVER)
        sections |= {"link": LINK, "metrics": {"listen": f"127.0.0.1:{self.port}"}}
        radio = self.ends | {"adapter": "lyrtech", "driver": "my_board:Moody", "in_flight": 8}
        self._write = lambda changes: linkpilot.config(radio=radio | changes, **sections)
        self.config = self._write({"driver_options": {"host": "a"}})
        self.process = linkpilot("radio", self.config)
        wait_until(lambda: "taking commands" in self.process.err)

    def calls(self):
        return (self.folder / "calls").read_text().splitlines()

    def reload(self, host, **radio):
        """Returns the log's line on it."""
        self._write({"driver_options": {"host": host}} | radio)
        seen = len(self.process.err)
        self.process.send_signal(signal.SIGHUP)
        return wait_until(lambda: re.search(".*reloaded.*\n", self.process.err[seen:]), 20)[0]

    def daemon_is_ready(self):
        try:
            return fetch(f"http://127.0.0.1:{self.port}/readyz") == "ok\n"
        except URLError:
            return False


def test_packets_that_wait_for_a_stalled_driver_do_not_outlast_their_grant(linkpilot, tmp_path):
    grants = tmp_path / "grants.yaml"
    grants.write_text("grants: [{low: 470 MHz, high: 600 MHz, stop: 2999-01-01T00:00:00Z}]")
    (tmp_path / "stalled").touch()
    bridge = MoodyBridge(linkpilot, spectrum={"kind": "file", "path": grants.name})
    daemon = linkpilot("run", bridge.config)
    wait_until(lambda: "send" in bridge.calls())
    grants.write_text("grants: []")
    wait_until(lambda: "granted: no channel" in daemon.err and "fallen silent" in daemon.err)
    (tmp_path / "stalled").unlink()
    wait_until(lambda: daemon.err.count("the radio is up") == 2)
    bridge.process.terminate()
    assert "stopped after 1 packets" in bridge.process.finish().err
    assert bridge.calls().count("send") == 1


def test_a_dead_board_is_not_ready_and_is_opened_again_until_it_returns(linkpilot, tmp_path):
    bridge = MoodyBridge(linkpilot)
    linkpilot("run", bridge.config)
    wait_until(bridge.daemon_is_ready)
    (tmp_path / "unplugged").touch()
    wait_until(lambda: not bridge.daemon_is_ready(), 10)
    wait_until(lambda: "open failed: OSError: no board" in bridge.process.err)
    (tmp_path / "unplugged").unlink()
    wait_until(bridge.daemon_is_ready)


def test_sighup_applies_new_options_or_says_why_not_whatever_the_driver_raises(linkpilot, tmp_path):
    bridge = MoodyBridge(linkpilot)
    for _ in range(2):
        assert "reloaded: 2 channels" in bridge.reload("b")
        assert bridge.calls() == ["open a", "open b"]
    assert "close failed: OSError: stuck" in bridge.process.err
    assert "radio.driver takes a restart" in bridge.reload("b", driver="my_board:Board")
    assert "radio.events takes a restart" in bridge.reload("b", events=endpoints()["events"])
    (tmp_path / "unplugged").touch()
    assert "old config stays: the driver's open failed" in bridge.reload("c")
    with MinimalDaemon(**bridge.ends) as daemon:
        assert "no board" in daemon.send(b"x", "qpsk-1/2")["reason"]
        (tmp_path / "unplugged").unlink()
        wait_until(lambda: daemon.send(b"x", "qpsk-1/2")["result"] == "ack")
    assert bridge.calls()[-2:] == ["open b", "send"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent:Board", "No module named 'absent'"),
        ("my_board:Bored", "no attribute 'Bored'"),
        ("my_board:Sendless", "has no send"),
        (None, "radio.driver is missing"),
    ],
)
def test_a_driver_that_cannot_be_loaded_gives_one_line(linkpilot, name, cause):
    assert cause in start_bridge(linkpilot, endpoints(), name).complaint()


def test_a_board_that_will_not_open_gives_one_line_and_is_closed(linkpilot):
    line = start_bridge(linkpilot, endpoints(), "my_board:Unplugged").complaint(1)
    assert line.endswith("the driver's open failed: ConnectionError: refused ***")
    assert (linkpilot.folder / "closed").exists()


def test_a_bridge_whose_port_is_taken_leaves_the_board_alone(linkpilot):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ends = endpoints() | {"events": f"tcp://127.0.0.1:{taken.getsockname()[1]}"}
        assert "already in use" in start_bridge(linkpilot, ends).complaint(1)
    assert not (linkpilot.folder / "closed").exists()


@pytest.mark.parametrize(
    ("radio", "cause"),
    [
        ({"driver_options": SECRET}, "driver_options: it must hold keys and values$"),
        ({"driver": "my_board.py"}, "neither package.module:Class nor simulated"),
        ({"driver": "a:B", "adapter": "zeromq"}, "only the lyrtech adapter"),
        ({"role": "initiator"}, "has its own modem"),
    ],
)
def test_a_wrong_config_is_refused(radio, cause):
    with pytest.raises(InputError, match=cause):
        load_setup(None, {"link": LINK, "radio": {"adapter": "lyrtech"} | radio})


def test_a_printed_config_keeps_the_options_to_itself():
    radio = {"adapter": "lyrtech", "driver_options": {"password": SECRET}}
    assert "sesame" not in repr(load_setup(None, {"link": LINK, "radio": radio}))
