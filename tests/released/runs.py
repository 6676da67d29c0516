"""What is done with a release to record it, and done again with today's code to compare."""

import dataclasses
import json
import shutil
import socket
from pathlib import Path
from urllib.error import HTTPError

import numpy as np
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families
from typer.testing import CliRunner

from tests.protocol_peers import parse
from tests.released.facts import json_facts, metric_facts
from tests.released.messages import replaying_radio
from tests.support import PATIENCE_S, endpoints, fetch, free_port, metric, wait_until

INPUTS = Path(__file__).with_name("inputs")
DATAGRAM = b"a datagram that was already on its way"
TRACE_FIELDS = {"times_s", "channels", "rates_mbps", "modes", "success"}  # The rest are private.


def lay_out(release, folder):
    """A user's folder, with the release's files and the inputs."""
    shutil.copytree(release, folder, dirs_exist_ok=True)
    shutil.copytree(INPUTS, folder / "inputs")


def invoke(folder, command):
    """The objects that a command prints. It runs in this process, which is much quicker."""
    from controller.cli import app

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        done = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return [json.loads(line) for line in done.stdout.splitlines() if "--json" in command]


def library_facts(folder):
    """What the public functions return, with a user's own policy."""
    import controller
    from flowgraphs import ofdm

    trace = controller.load_trace(folder / "survey.csv")
    fields = TRACE_FIELDS & {field.name for field in dataclasses.fields(trace)}
    yield from (f"a trace has {name}" for name in fields)
    yield f"a trace's success has the shape {trace.success.shape}"
    results = controller.simulate(trace, f"{folder}/inputs/policy.py:Steady", packets=30, seed=1)
    yield from json_facts(results, "simulate")

    receiver, burst = ofdm.Receiver(), ofdm.modulate(DATAGRAM, "qpsk-1/2", 1)
    (reception,) = receiver.feed(np.pad(burst, 400))
    yield f"a burst is {burst.dtype}, at a power of {ofdm.BURST_POWER}"
    yield from (f"a reception has {field.name}" for field in dataclasses.fields(reception))
    for name in "receiving", "preambles", "bad_headers", "bad_payloads":
        yield f"after one burst, {name} is {getattr(receiver, name)}"


def process_facts(linkpilot):
    """The JSON of the commands that need a process of their own."""
    board = yaml.safe_load((INPUTS / "board.yaml").read_text())
    board["radio"] |= endpoints()
    config = linkpilot.config("inputs/running.yaml", **board)
    linkpilot("radio", config)
    commands = {
        "demo": ("inputs/air.yaml", "--packets", 50),
        "survey": ("inputs/air.yaml", "--rounds", 2, "--out", "survey.csv", "--force"),
        "conformance": (config, "--wait", PATIENCE_S),
        "doctor": ("inputs/air.yaml",),
    }
    processes = {name: linkpilot(name, *rest, "--json") for name, rest in commands.items()}
    for name, process in processes.items():
        for result in process.results():
            if name == "doctor" and "fix" in result:
                result["fix"] = None  # Whether it has anything to fix depends on the host.
            yield from json_facts(result, name)
            if name == "conformance":
                yield f"conformance checks {result['check']}"


def daemon_facts(linkpilot, ends):
    """A daemon, with the release's grant file, carries a datagram through the radio at `ends`."""
    (packet_log := linkpilot.folder / "packets.jsonl").unlink(missing_ok=True)
    port, listen = free_port(), free_port()
    with socket.socket(type=socket.SOCK_DGRAM) as user:
        user.bind(("127.0.0.1", 0))
        user.settimeout(PATIENCE_S)
        deliver = user.getsockname()[1]
        config = linkpilot.config(
            link={"channels": [510e6, 580e6], "rates": ["qpsk-1/2"]},
            radio=ends | {"timeout": PATIENCE_S},
            traffic={"kind": "udp", "listen": listen, "deliver": deliver, "probe_rate": 0}
            | {"max_age": PATIENCE_S},
            spectrum={"kind": "file", "path": "examples/data/grants.yaml", "power": 20},
            metrics={"listen": port},
            log={"packets": packet_log.name, "format": "json"},
        )
        daemon = linkpilot("run", config, "--json")
        wait_until(lambda: daemon.poll() or metric(port, "linkpilot_radio_up"))
        assert daemon.poll() is None, daemon.err
        wait_until(lambda: metric(port, "linkpilot_granted_channels"))
        user.sendto(DATAGRAM, ("127.0.0.1", listen))
        assert user.recv(2000) == DATAGRAM
    wait_until(lambda: metric(port, "linkpilot_datagrams_delivered_total"))
    yield from _route_facts(port)
    (status,) = invoke(linkpilot.folder, f"status 127.0.0.1:{port} --json")
    yield from json_facts(status, "status")
    yield f"the grant file allows channels {status['granted']}"
    daemon.terminate()
    yield from json_facts(daemon.result(), "run")
    logs = {"log": daemon.err, "packet log": packet_log.read_text()}
    for name, text in logs.items():
        for line in text.splitlines():
            yield from json_facts(json.loads(line), name)


def reading_facts(linkpilot, hello):
    """Where a streaming daemon shows each value of its radio's hello."""
    ends, port = endpoints(), free_port()
    keys = {value: key for key, value in parse(hello)[0].items() if key != "version"}
    config = linkpilot.config(
        link={"channels": [510e6], "rates": ["qpsk-1/2"]},
        radio=ends | {"mac": "streaming", "role": "initiator", "timeout": PATIENCE_S},
        traffic={"kind": "udp", "listen": free_port(), "probe_rate": 0},
        metrics={"listen": port},
    )
    with replaying_radio({"hello": hello}, ends):
        daemon = linkpilot("run", config)
        wait_until(lambda: daemon.poll() or metric(port, "linkpilot_overflows_total"))
        assert daemon.poll() is None, daemon.err
        text = fetch(f"http://127.0.0.1:{port}/metrics")
        (status,) = invoke(linkpilot.folder, f"status 127.0.0.1:{port} --json")
    daemon.terminate()
    yield from metric_facts(text)
    yield from json_facts(status, "status")
    shown = {f"status.readings.{name}": value for name, value in status["readings"].items()}
    shown["status.outage_cause"] = status["outage_cause"]
    for family in text_string_to_metric_families(text):
        if family.name.startswith("linkpilot_"):
            shown |= {f"{each.name} {each.labels}": each.value for each in family.samples}
    yield from (f"{name} shows {keys[value]}" for name, value in shown.items() if value in keys)


def _route_facts(port):
    def get(route):
        return fetch(f"http://127.0.0.1:{port}{route}")

    yield from metric_facts(get("/metrics"))
    yield from json_facts(json.loads(get("/status")), "/status")
    yield from (f"{route} says {get(route).strip()}" for route in ("/healthz", "/readyz"))
    try:
        get("/nowhere")
    except HTTPError as error:
        yield f"another route gives {error.code}"


def places(checkout, python, folder):
    """Where a Companion file holds a path, its recording holds one of these names."""
    return {"@CHECKOUT@": str(checkout), "@PYTHON@": str(python), "@FOLDER@": str(folder)}
