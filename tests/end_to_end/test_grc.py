import os
import signal
import socket
import sys
import time
from contextlib import ExitStack

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import blocks, gr, zeromq

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from flowgraphs import grc
from flowgraphs.process.fetch_spec import fetch_spec
from radio_adapters.support.documents import merged
from radio_adapters.support.errors import InputError, RunError
from tests.protocol_peers import MinimalDaemon
from tests.rig import scenes
from tests.rig.companion import STATION_SCRIPT, companions_python, station_command
from tests.support import PATIENCE_S, UNSHARE, Commands, endpoints, free_port, metric, wait_until

AWKWARD_NAME = 'it\'s a "folder" ${x} <% \\ # @PYTHON@ é'
LINK = {"channels": [510e6, 511e6], "bandwidth": 1e6, "rates": ["qpsk-1/2"], "retune": "2 ms"}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """The folder that `linkpilot grc` wrote, with a script for each example."""
    home = tmp_path_factory.mktemp("home")
    folder = home / AWKWARD_NAME
    environment = os.environ | {"HOME": str(home), "GRC_BLOCKS_PATH": str(folder)}
    with Commands(home) as linkpilot:
        linkpilot("grc", folder).finish()
        linkpilot.start("grcc", "-o", folder, *folder.glob("*.grc"), env=environment).finish()
    return folder


def start_emulated(linkpilot, compiled, *options):
    return linkpilot.start(*companions_python(), compiled / "linkpilot_emulated.py", *options)


def test_the_usrp_example_compiles_and_agrees_with_its_config(compiled):
    script = (compiled / "linkpilot_usrp.py").read_text()
    compile(script, "linkpilot_usrp.py", "exec")
    assert '"packet_len"' in script
    assert "(self.control_port, 'tune'), (self.usrp_source, 'command')" in script
    assert "samp_rate = 1e6" in script
    assert load_setup(compiled / "usrp.yaml").plan.bandwidth_hz == 1e6


def test_the_station_example_agrees_with_its_config(compiled):
    script = (compiled / STATION_SCRIPT).read_text()
    assert "(self.usrp_sink, 'async_msgs'), (self.station, 'async_msgs')" in script
    assert "samp_rate=2e6" in script
    assert radio_spec(load_setup(compiled / "station.yaml")).band.sample_rate_hz == 2e6


def test_the_station_example_links_with_an_ordinary_station(
    linkpilot, compiled, driver, tmp_path_factory
):
    """The first channel is jammed, so datagrams cross only if both command ports tune."""
    scene, epoch_s = scenes.Scene(scenes.FAR, 1, 2, [[-10, 30, 30]]), time.monotonic()
    folder = tmp_path_factory.mktemp("air")
    example = yaml.safe_load((compiled / "station.yaml").read_text())
    environment = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(driver)}
    radios, users, ports = [], [], [free_port(), free_port()]
    with ExitStack() as stack:
        stack.callback((folder / "air").unlink, missing_ok=True)
        for station, port in enumerate(ports):
            user, listen = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)), free_port()
            user.bind(("127.0.0.1", 0))
            user.settimeout(PATIENCE_S)
            users.append((user, ("127.0.0.1", listen)))
            config = scenes.station_config(folder, scene, scenes.DEVICES["b210"], station, epoch_s)
            del config["radio"]["device"]["settling"]  # The example's own must serve.
            config["radio"] |= {
                end: f"ipc://{folder}/{end}{station}" for end in ("commands", "events")
            }
            config["traffic"] = {"listen": listen, "deliver": user.getsockname()[1]}
            config["traffic"] |= {"max_age": PATIENCE_S, "max_tries": 10_000}
            config = merged(example, config)
            path = linkpilot.config(f"{station}.yaml", **config, metrics={"listen": port})
            ordinary = sys.executable, "-m", "controller", "radio", path
            command = ordinary if station else station_command(compiled, path, config)
            # Drivers broadcast as they look for devices, so each radio has an empty network.
            radios.append(linkpilot.start(*UNSHARE, *command, env=environment))
            linkpilot("run", path)

        def are_up():
            assert [radio.poll() for radio in radios] == [None, None], radios[0].err
            return all(metric(port, "linkpilot_radio_up") for port in ports)

        wait_until(are_up)
        datagrams = [bytes([number]) * 1400 for number in range(30)]
        for (sender, address), (receiver, _) in (users, users[::-1]):
            for datagram in datagrams:
                sender.sendto(datagram, address)
            assert [receiver.recv(2000) for _ in datagrams] == datagrams
    radios[0].terminate()
    assert "radio.device ignores args" in radios[0].finish().err


def test_the_daemon_finds_the_best_rate_on_the_emulated_example(linkpilot, compiled):
    ends, port = endpoints(), free_port()
    example = yaml.safe_load((compiled / "emulated.yaml").read_text())
    example["radio"] |= ends
    config = linkpilot.config(**example, metrics={"listen": f"127.0.0.1:{port}"}, seed=1)
    graph = start_emulated(linkpilot, compiled, *(f"--{key}={end}" for key, end in ends.items()))
    daemon = linkpilot("run", config, "--json")

    def packets(**labels):
        assert graph.poll() is None, graph.err
        return metric(port, "linkpilot_packets_total", **labels)

    wait_until(lambda: packets() >= 300)
    # At 15 dB, 16qam-3/4 has 2 dB to spare, and 64qam-5/6 is 4 dB short.
    assert packets(mcs="16qam-3/4", result="ack") > packets() / 2
    assert packets(mcs="64qam-5/6", result="nack") > 0
    assert packets(mcs="64qam-5/6", result="ack") == 0
    for process in (daemon, graph):
        process.send_signal(signal.SIGTERM)
        process.finish()


def test_a_bad_config_ends_a_generated_script_with_one_line(linkpilot, compiled):
    config = linkpilot.config(link=LINK | {"colour": "red"})
    options = (f"--{key}={value}" for key, value in (endpoints() | {"config": config}).items())
    line = start_emulated(linkpilot, compiled, *options).complaint()
    assert line.startswith(f"linkpilot: {config}: ")
    assert "colour" in line


def test_bursts_are_padded_and_tagged_and_a_hop_tunes_both_sides(linkpilot):
    ends = endpoints()
    config = linkpilot.config(link=LINK, radio={"round_trip": "200 s"})
    port = grc.control_port(str(config), sys.executable)
    transmitter, receiver = grc.transmitter(500), grc.receiver()
    air, tunings, graph = blocks.vector_sink_c(), blocks.message_debug(), gr.top_block()
    graph.msg_connect(zeromq.pull_msg_source(ends["commands"], 50, True), "out", port, "commands")
    graph.msg_connect(port, "events", zeromq.pub_msg_sink(ends["events"], 50, True), "in")
    graph.msg_connect(port, "transmit", transmitter, "frames")
    graph.msg_connect(port, "tune", tunings, "store")
    graph.msg_connect(receiver, "frames", port, "heard")
    graph.connect(transmitter, receiver)
    graph.connect(transmitter, air)
    graph.start()
    try:
        with MinimalDaemon(**ends) as daemon:
            for freq_hz in (510e6, 510e6, 511e6):
                assert daemon.send(b"alone", "qpsk-1/2", freq_hz)["result"] == "ack"
        assert daemon.received == [b"alone"] * 3
        wait_until(lambda: tunings.num_messages() == 2)
        wait_until(lambda: len(air.data()) == transmitter.nitems_written(0))
    finally:
        graph.stop()
        graph.wait()

    def tagged(key):
        return {tag.offset: pmt.to_python(tag.value) for tag in air.tags() if str(tag.key) == key}

    samples, lengths = np.array(air.data()), tagged("packet_len")
    first, second, third = (samples[at : at + length] for at, length in lengths.items())
    assert sum(lengths.values()) == len(samples)
    assert tagged("tx_freq") == {0: 510e6, len(first) + len(second): 511e6}
    assert len(third) - len(second) == 2000
    assert not third[:2000].any()
    assert not second[-500:].any()
    assert pmt.to_python(tunings.get_message(1)) == {"freq": 511e6}


def test_changed_files_are_replaced_only_by_force(linkpilot, tmp_path):
    assert "GRC_BLOCKS_PATH=" in linkpilot("grc", "blocks").finish().out
    linkpilot("grc", "blocks").finish()
    config = tmp_path / "blocks" / "usrp.yaml"
    config.write_text("mine")
    assert "usrp.yaml: add --force" in linkpilot("grc", "blocks").complaint()
    assert config.read_text() == "mine"
    linkpilot("grc", "blocks", "--force").finish()
    assert "link:" in config.read_text()


def test_a_fetched_spec_is_the_one_that_the_radio_is_given(linkpilot, tmp_path):
    config = linkpilot.config(link=LINK, seed=1)
    assert fetch_spec(sys.executable, config) == radio_spec(load_setup(config))
    with pytest.raises(InputError, match=r"absent\.yaml"):
        fetch_spec(sys.executable, tmp_path / "absent.yaml")
    with pytest.raises(RunError, match="cannot run linkpilot"):
        fetch_spec(str(tmp_path / "python"), config)
