import json
import os
import signal
import socket
import urllib.error

import pytest
from typer.testing import CliRunner

from controller.cli import app
from controller.config import load_setup
from tests.protocol_peers import MinimalDaemon, MinimalRadio
from tests.support import PATIENCE_S, ROOT, endpoints, fetch, free_port, metric, wait_until

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
MOVED = LINK | {"channels": [530e6, 550e6, 580e6]}
LOOPBACK = {"adapter": "loopback", "realtime": True}


def route(port, name):
    try:
        return 200, fetch(f"http://127.0.0.1:{port}/{name}").strip()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode().strip()
    except OSError:
        return None


def test_a_daemon_is_healthy_at_once_and_ready_when_its_radio_is_up(linkpilot):
    port, ends = free_port(), endpoints()
    linkpilot("run", linkpilot.config(link=LINK, radio=ends, metrics={"listen": port}))
    assert wait_until(lambda: route(port, "healthz")) == (200, "ok")
    assert route(port, "readyz") == (503, "the radio is down")
    assert route(port, "nowhere")[0] == 404
    with MinimalRadio(lambda _: "ack", **ends):
        wait_until(lambda: route(port, "readyz") == (200, "ok"))


def test_status_shows_a_running_daemon_with_its_labels_as_text(linkpilot, tmp_path):
    label = '[red]a"\\'
    (tmp_path / "t.csv").write_text('time_s,channel,rate_mbps,success\n0,"[red]a""\\",6,1\n')
    port = free_port()
    config = linkpilot.config(radio=LOOPBACK | {"trace": "t.csv"}, metrics={"listen": port})
    assert "no daemon answers" in linkpilot("status", config).complaint(1)
    linkpilot("run", config)
    wait_until(lambda: metric(port, "linkpilot_packets_total", channel=label))
    status = linkpilot("status", f"127.0.0.1:{port}", "--json").result()
    assert (status["channels"], status["estimates"], status["radio_up"]) == ([label], [[1]], True)
    assert status["packets"] == status["acked"] > 0
    assert f"sending on {label}" in linkpilot("status", config).finish().out


@pytest.mark.parametrize("path", sorted(ROOT.glob("deploy/examples/*.yaml")), ids=lambda p: p.name)
def test_every_example_passes_check(path):
    result = CliRunner().invoke(app, ["check", str(path), "--json"], catch_exceptions=False)
    assert json.loads(result.stdout)["channels"]


def test_check_warns_of_channels_that_overlap_and_rates_beyond_the_modem(linkpilot):
    link = {
        "channels": [914e6, 914.2e6],
        "bandwidth": 1e6,
        "rates": [{"mcs": "qpsk-1/2", "rate": 12}],
    }
    assert linkpilot("check", linkpilot.config(link=link)).finish().err.splitlines() == [
        "warning: 914 MHz and 914.2 MHz overlap at this bandwidth",
        "warning: qpsk-1/2 is given 12 Mbps, but our modem carries 0.6 at most",
    ]
    assert linkpilot("check", linkpilot.config(link=LINK)).finish().err == ""


def test_check_reads_the_files_that_a_config_names(linkpilot):
    config = linkpilot.config(link=LINK, spectrum={"kind": "file", "path": "gone.yaml"})
    assert "gone.yaml: cannot read it" in linkpilot("check", config).complaint()


def test_sighup_reloads_the_daemon_and_a_bad_file_leaves_the_old_config(linkpilot):
    port = free_port()
    common = {"radio": LOOPBACK, "metrics": {"listen": port}}
    daemon = linkpilot("run", linkpilot.config(link=LINK, **common), "--json")
    wait_until(lambda: metric(port, "linkpilot_packets_total", channel="530 MHz"))

    linkpilot.config(link=LINK | {"channels": [510]}, **common)
    daemon.send_signal(signal.SIGHUP)
    wait_until(lambda: metric(port, "linkpilot_reload_failures_total"))
    before = metric(port, "linkpilot_packets_total")
    wait_until(lambda: metric(port, "linkpilot_packets_total") > before)
    assert "510 has no unit" in daemon.err

    kept = metric(port, "linkpilot_packets_total", channel="530 MHz")
    linkpilot.config(link=MOVED, policy={"name": "thompson"}, **common)
    daemon.send_signal(signal.SIGHUP)
    wait_until(lambda: metric(port, "linkpilot_packets_total", channel="580 MHz"))
    assert metric(port, "linkpilot_packets_total", channel="530 MHz") >= kept
    assert metric(port, "linkpilot_build_info", policy="thompson")
    daemon.terminate()
    assert daemon.result()["packets"] > before


def test_sighup_reads_a_trace_again_and_says_that_a_new_seed_takes_a_restart(linkpilot, tmp_path):
    table = "time_s,channel,rate_mbps,success\n0,a,6,{}\n"
    (tmp_path / "t.csv").write_text(table.format(0))
    port = free_port()
    common = {"radio": LOOPBACK | {"trace": "t.csv"}, "metrics": {"listen": port}}
    daemon = linkpilot("run", linkpilot.config(seed=1, **common), "--json")
    wait_until(lambda: metric(port, "linkpilot_packets_total", result="nack"))
    (tmp_path / "t.csv").write_text(table.format(1))
    linkpilot.config(seed=2, **common)
    daemon.send_signal(signal.SIGHUP)
    wait_until(lambda: metric(port, "linkpilot_packets_total", result="ack"))
    assert "seed has changed, which takes a restart" in daemon.err
    daemon.terminate()
    assert daemon.result()["seed"] == 1


@pytest.mark.parametrize("radio", [{}, {"adapter": "lyrtech", "driver": "simulated"}], ids=str)
def test_sighup_reloads_the_radio_and_a_bad_file_leaves_the_old_config(linkpilot, radio):
    ends, moved = endpoints(), LINK | {"channels": [510e6, 550e6]}
    process = linkpilot("radio", linkpilot.config(link=LINK, radio=ends | radio))
    with MinimalDaemon(**ends) as daemon:
        assert daemon.send(b"x", "qpsk-1/2", 550e6)["result"] == "fault"
        linkpilot.config(link="broken", radio=ends | radio)
        process.send_signal(signal.SIGHUP)
        wait_until(lambda: "old config stays" in process.err)
        assert daemon.send(b"x", "qpsk-1/2", 530e6)["result"] == "ack"
        linkpilot.config(link=moved, radio=ends | radio)
        process.send_signal(signal.SIGHUP)
        wait_until(lambda: "reloaded:" in process.err)
    with MinimalDaemon(**ends) as daemon:
        assert [daemon.send(b"x", "qpsk-1/2", hz)["result"] for hz in (550e6, 530e6)] == [
            "ack",
            "fault",
        ]
    process.terminate()
    process.finish()


def test_sighup_takes_up_a_radios_edited_trace_or_key_but_not_a_bad_key(linkpilot, tmp_path):
    trace, key, ends = tmp_path / "t.csv", tmp_path / "link.key", endpoints()
    table = "time_s,channel,rate_mbps,success\n0,a,6,{}\n"
    trace.write_text(table.format(0))
    key.write_text("a" * 32)
    config = linkpilot.config(radio=ends | {"trace": trace.name, "key_file": key.name})
    plan, process = load_setup(config).plan, linkpilot("radio", config)

    def result():
        with MinimalDaemon(**ends) as daemon:
            return daemon.send(bytes(1500), plan.rates[0].mcs, plan.channels[0].freq_hz)["result"]

    def reload(file, text, logged):
        before = process.err.count(logged)
        file.write_text(text)
        process.send_signal(signal.SIGHUP)
        wait_until(lambda: process.err.count(logged) > before)

    assert result() == "nack"
    reload(trace, table.format(1), "taking commands")
    reload(key, "short", "old config stays")
    assert result() == "ack"
    reload(key, "b" * 32, "starting again")


def test_a_radio_that_cannot_build_its_new_config_goes_back_to_the_old(linkpilot):
    ends = endpoints()
    process = linkpilot("radio", linkpilot.config(link=LINK, radio=ends))
    wait_until(lambda: "taking commands" in process.err)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        events = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        linkpilot.config(link=MOVED, radio=ends | {"events": events})
        process.send_signal(signal.SIGHUP)
        wait_until(lambda: "old config stays" in process.err)
    with MinimalDaemon(**ends) as daemon:
        assert daemon.send(b"x", "qpsk-1/2", 510e6)["result"] == "ack"


@pytest.mark.parametrize("command", ["run", "radio"])
def test_each_process_logs_json_and_tells_systemd_that_it_is_ready_and_alive(linkpilot, command):
    name = f"linkpilot-test-{free_port()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0{name}")
        manager.settimeout(PATIENCE_S)
        config = linkpilot.config(link=LINK, radio=endpoints(), log={"format": "json"})
        environment = os.environ | {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "200000"}
        process = linkpilot(command, config, env=environment)
        assert [manager.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
    process.terminate()
    assert {json.loads(line)["level"] for line in process.finish().err.splitlines()} == {"info"}


def test_the_packet_log_holds_each_packet_once_across_its_rotations(linkpilot, tmp_path):
    log = {"packets": "p.jsonl", "max_megabytes": 0.1, "keep": 2}
    config = linkpilot.config(link=LINK, radio={"adapter": "loopback"}, log=log)
    linkpilot("run", config, "--packets", 5000).finish()
    files = sorted(tmp_path.glob("p.jsonl*"), reverse=True)
    assert [path.name for path in files] == ["p.jsonl.2", "p.jsonl.1", "p.jsonl"]
    assert all(path.stat().st_size <= 100_000 for path in files)
    numbers = [json.loads(line)["seq"] for path in files for line in path.read_text().splitlines()]
    assert numbers == list(range(5000 - len(numbers), 5000))


def test_a_full_disk_costs_the_packet_log_and_one_line_but_not_the_link(linkpilot):
    config = linkpilot.config(
        link=LINK, radio={"adapter": "loopback"}, log={"packets": "/dev/full"}
    )
    daemon = linkpilot("run", config, "--packets", 2000, "--json")
    assert daemon.result()["packets"] == 2000
    (line,) = daemon.err.splitlines()
    assert "No space left on device" in line
