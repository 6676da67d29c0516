import os
import random
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from controller.daemon.loop import Daemon, Limits
from controller.lab.paper import PaperResult
from controller.lab.plots.report import write_report
from controller.traffic import open_traffic
from radio_adapters.loopback import LoopbackRadio
from radio_adapters.spec import encode_spec
from radio_adapters.support.errors import RunError
from tests.benchmarks import outages
from tests.protocol_peers import MinimalDaemon, pdu
from tests.support import PATIENCE_S, endpoints

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
LOOPBACK = {"adapter": "loopback"}
FULL = "No space left on device"


def test_the_link_outlives_either_process_and_counts_silence_as_faults(linkpilot):
    bench, rng = outages.Bench(linkpilot, timeout_s=0.3), random.Random(2)
    bench.start("daemon", "radio")
    bench.await_link(0)
    for victim in outages.PEER:
        for blow in ("killed", "frozen", "frozen"):
            outages.outage(bench, victim, blow, rng)
    outages.stop(bench.processes["daemon"])
    bench.records()
    assert bench.each_packet_was_credited_once()
    assert bench.results().keys() == {"ack", "fault"}


class VanishingRadio(LoopbackRadio):
    def poll(self, *_):
        self.up = False
        return []


def test_a_packet_is_a_fault_as_soon_as_its_radio_is_down():
    setup = load_setup(None, {"link": LINK, "radio": LOOPBACK | {"timeout": "10 min"}})
    radio = VanishingRadio(setup.plan, setup.trace(), setup.seed)
    daemon = Daemon(setup, radio, open_traffic(setup.config))
    daemon.run(Limits(packets=1, wall_s=1))
    assert daemon.summary().faults == 1


@pytest.mark.parametrize("blow", outages.BLOWS)
@pytest.mark.parametrize("name", outages.PEER)
def test_sigterm_is_a_clean_exit_without_the_peer(linkpilot, name, blow):
    bench = outages.Bench(linkpilot)
    outages.stop_with_peer(bench, name, blow)
    assert bench.processes[name].returncode == 0


@pytest.mark.parametrize("name", outages.PEER)
def test_sigterm_is_a_clean_exit_while_starting(linkpilot, name):
    bench = outages.Bench(linkpilot)
    for delay_s in (0, 0.2, 0.5):
        outages.stop_at_start(bench, name, delay_s)
        assert bench.processes[name].returncode == 0


BROKEN_RADIO = """
import sys
from unittest.mock import patch
from flowgraphs.process.main import main
with patch(sys.argv[1], side_effect=ZeroDivisionError):
    main(sys.argv[2])
"""


@pytest.mark.parametrize(
    ("block", "broken"),
    [
        ("SampleSource", "flowgraphs.frontends.emulated.antenna.Antenna.read"),
        ("SampleSink", "flowgraphs.ofdm.Receiver.feed"),
        ("Radio", "flowgraphs.transceiver.endpoint.admit"),
    ],
)
def test_a_crashed_block_ends_the_radio_with_one_line(linkpilot, block, broken):
    ends = endpoints()
    spec = radio_spec(load_setup(None, {"link": LINK, "radio": ends}))
    radio = linkpilot.start(sys.executable, "-c", BROKEN_RADIO, broken, encode_spec(spec))
    with MinimalDaemon(**ends) as daemon:
        daemon.commands.send(
            pdu(b"x", type="send", session=1, seq=1, freq_hz=510e6, mcs="qpsk-1/2")
        )
        (line,) = [line for line in radio.finish(1).err.splitlines() if " INFO " not in line]
    assert line.startswith(f"linkpilot: {block}.")
    assert line.endswith("crashed: ZeroDivisionError()")


@pytest.mark.parametrize("key", ["commands", "events", "air_socket"])
def test_a_radios_port_in_use_is_one_line(linkpilot, key):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        taken = f"tcp://127.0.0.1:{squatter.getsockname()[1]}"
        radio = endpoints() | {key: taken, "role": "responder" if key == "air_socket" else "bench"}
        line = linkpilot("radio", linkpilot.config(link=LINK, radio=radio)).complaint(1)
    assert line == f"linkpilot: cannot listen on {taken}: Address already in use"


@pytest.mark.parametrize("section", ["metrics", "traffic"])
def test_a_daemons_port_in_use_is_one_line(linkpilot, section):
    udp = section == "traffic"
    with socket.socket(type=socket.SOCK_DGRAM if udp else socket.SOCK_STREAM) as squatter:
        squatter.bind(("127.0.0.1", 0))
        port = squatter.getsockname()[1]
        settings = {"listen": port} | ({"kind": "udp"} if udp else {})
        config = linkpilot.config(link=LINK, radio=LOOPBACK, **{section: settings})
        assert f"127.0.0.1:{port}: Address already in use" in linkpilot("run", config).complaint(1)


def ending(output, *words):
    """The exit status and standard error of a command that writes to `output`."""
    ended = subprocess.run(
        [sys.executable, "-m", "controller", *words],
        stdout=output,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": ""},
        timeout=PATIENCE_S,
        text=True,
    )
    return ended.returncode, ended.stderr


def test_standard_output_that_cannot_be_written_is_one_line(linkpilot):
    config = linkpilot.config(link=LINK, radio=LOOPBACK)
    with Path("/dev/full").open("w") as full:
        ended = ending(full, "run", config, "--packets", "10")
    assert ended == (1, f"linkpilot: standard output: cannot write it: {FULL}\n")


@pytest.mark.parametrize("command", ["bounds office", "--help"])
def test_a_reader_that_has_had_enough_ends_a_command_quietly(command):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        assert ending(pipe, *command.split()) == (141, "")


@pytest.mark.parametrize(
    "command",
    ["export office --force --out full.csv", "simulate office --packets 50 --plot full.png"],
)
def test_a_full_disk_is_one_line_that_names_the_file(linkpilot, tmp_path, command):
    *_, name = arguments = command.split()
    (tmp_path / name).symlink_to("/dev/full")
    assert linkpilot(*arguments).complaint(1) == f"linkpilot: {name}: cannot write it: {FULL}"


@pytest.mark.parametrize("name", ["regret.png", "report.html"])
def test_a_full_disk_under_the_report_of_reproduce_names_the_file(tmp_path, name):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(RunError, match=f"{name}: cannot write it: {FULL}"):
        write_report([PaperResult("regret", "", "", Figure(), [], [])], tmp_path, "")


@pytest.mark.parametrize(
    ("command", "radio"),
    [("run", None), ("run", {"trace": "locked"}), ("radio", {"key_file": "locked"})],
    ids=["config", "trace", "key"],
)
def test_an_unreadable_file_is_one_line(linkpilot, tmp_path, command, radio):
    (tmp_path / "locked").touch(mode=0)
    config = linkpilot.config(link=LINK, radio=endpoints() | radio) if radio else "locked"
    as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.geteuid() == 0)
    process = linkpilot.start(*as_user, sys.executable, "-m", "controller", command, config)
    assert process.complaint().endswith("locked: cannot read it: Permission denied")
