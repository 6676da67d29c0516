"""What each release made public still works. record.py made the folders here, one a release."""

import csv
import struct
import sys
import time

import pytest
import zmq

from flowgraphs.mac.stop_and_wait.frames import Frame, Framer
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.protocol.messages import decode_command, decode_event, encode
from tests.protocol_peers import parse
from tests.released import facts, runs
from tests.released.messages import meaning_of, renewed, replaying_radio, sockets
from tests.released.recordings import RECORDINGS, releases_with
from tests.support import PATIENCE_S, ROOT, endpoints, wait_until


@pytest.fixture(params=RECORDINGS, ids=lambda release: release.name)
def recorded(request, tmp_path):
    """A release's recording. Its files are in the scratch folder, as a user would have them."""
    runs.lay_out(request.param, tmp_path)
    for path in tmp_path.glob("companion/*"):
        text = path.read_text()
        for mark, place in runs.places(ROOT, sys.executable, path.parent).items():
            text = text.replace(mark, place)
        path.write_text(text)
    return RECORDINGS[request.param]


def only_with(part):
    """For a test of something that the first releases did not have."""
    releases = releases_with(part)
    return pytest.mark.parametrize(
        "recorded", releases, indirect=True, ids=lambda release: release.name
    )


def lost(released, today):
    assert released
    return set(released) - set(today)


def test_python_names_keep_their_signatures(recorded):
    assert not lost(recorded["facts"]["python"], facts.python_facts())


def test_commands_keep_their_arguments_and_flags(recorded):
    assert not lost(recorded["facts"]["commands"], facts.command_facts())


def agrees(key, then, now):
    """Airtime follows the modem and the device, so it may be reckoned more exactly than it was."""
    if key == "rates_mbps":
        return now == pytest.approx(then, rel=0.04)
    if key == "overhead_s":
        return now >= then
    return now == (pytest.approx(then, rel=1e-4) if isinstance(then, float) else then)


def test_configs_traces_and_graphs_mean_what_they_did(recorded, tmp_path):
    for command, (then,) in recorded["outputs"].items():
        (now,) = runs.invoke(tmp_path, command)
        for key, value in then.items():
            assert agrees(key, value, now[key]), (command, key)


def test_each_scenario_keeps_its_name(recorded, linkpilot, tmp_path):
    for scenario in tmp_path.glob("scenarios/*.yaml"):
        config = linkpilot.config(radio={"scenario": scenario.stem})
        (now,) = runs.invoke(tmp_path, f"check {config.name} --json")
        (then,) = recorded["outputs"][f"check scenarios/{scenario.name} --json"]
        assert (now["channels"], now["mcs"]) == (then["channels"], then["mcs"])


def test_each_policy_simulates_a_stored_trace_with_the_same_json_keys(recorded, tmp_path):
    for command, keys in recorded["output facts"].items():
        assert not lost(keys, facts.json_facts(runs.invoke(tmp_path, command))), command


def test_a_stored_packet_log_becomes_a_trace(recorded, tmp_path):
    runs.invoke(tmp_path, "import packets.jsonl --out imported.csv")
    (row,) = csv.DictReader((tmp_path / "imported.csv").read_text().splitlines())
    assert (row["channel"], float(row["success"])) == ("510 MHz", 1)


@only_with("library")
def test_the_notebook_and_the_modem_return_what_they_did(recorded, tmp_path):
    assert not lost(recorded["library"], runs.library_facts(tmp_path))


@only_with("decoded")
def test_a_stored_capture_decodes_to_the_same_frames(recorded, tmp_path):
    decoded = runs.invoke(tmp_path, "decode band --json")
    measured = {"snr_db": 2, "evm_db": 2, "cfo_hz": 200, "time_s": 16e-6, "end_s": 16e-6}
    assert decoded
    for then, now in zip(recorded["decoded"], decoded, strict=True):
        for key, value in then.items():
            assert now[key] == pytest.approx(value, abs=measured.get(key, 0)), key


def test_the_other_commands_keep_their_json_and_a_users_driver_conforms(recorded, linkpilot):
    assert not lost(recorded["facts"]["processes"], runs.process_facts(linkpilot))


def test_a_saved_flowgraph_finds_its_blocks_parameters_and_ports(recorded, tmp_path):
    runs.invoke(tmp_path, "grc today")
    today = set(facts.block_facts(tmp_path / "today"))
    assert not lost(recorded["facts"]["blocks"], today)
    for path in tmp_path.glob("companion/*.grc"):
        assert not lost(set(facts.needs_of_flowgraph(path)), today)


def frames_of(recorded, way):
    return {kind: bytes.fromhex(frame) for kind, frame in recorded["messages"][way].items()}


def test_the_daemon_works_with_a_released_radio_and_keeps_its_metrics_routes_and_logs(
    recorded, linkpilot
):
    ends = endpoints()
    with replaying_radio(frames_of(recorded, "events"), ends) as commands:
        assert not lost(recorded["facts"]["daemon"], runs.daemon_facts(linkpilot, ends))
    for kind, frame in frames_of(recorded, "commands").items():
        (then, packet_then), (now, packet_now) = parse(frame), commands[kind]
        assert not lost(set(facts.json_facts(then)), facts.json_facts(now))
        assert without_stream_or_padding(packet_now) == without_stream_or_padding(packet_then)


@only_with("optional keys")
def test_optional_keys_are_read_and_written_as_they_were(recorded):
    for way, decode in ("commands", decode_command), ("events", decode_event):
        for name, then in recorded["optional keys"][way].items():
            frame = bytes.fromhex(then["bytes"])
            assert not lost(then["meaning"], meaning_of(way, frame)), name
            (fields, payload), (now, payload_now) = parse(frame), parse(encode(*decode(frame)))
            assert fields.items() <= now.items() and payload == payload_now, name


@only_with("readings")
def test_a_released_radios_readings_reach_the_same_metrics_and_status(recorded, linkpilot):
    hello = bytes.fromhex(recorded["optional keys"]["events"]["hello"]["bytes"])
    assert not lost(recorded["readings"], runs.reading_facts(linkpilot, hello))


def without_stream_or_padding(packet):
    return packet[:1] + packet[5:].rstrip(b"\0")


@pytest.mark.parametrize("radio", ["linkpilot radio", "a released Companion script"])
def test_a_radio_answers_a_released_daemon(recorded, linkpilot, radio):
    ends, commands = endpoints(), frames_of(recorded, "commands")
    events = {kind: parse(frame) for kind, frame in frames_of(recorded, "events").items()}
    link = {"channels": [510e6], "rates": ["qpsk-1/2"]}
    if radio == "linkpilot radio":
        process = linkpilot("radio", linkpilot.config(link=link, radio=ends))
    else:
        config = linkpilot.config(link=link, radio={"round_trip": 30, "timeout": 60})
        options = (f"--{key}={value}" for key, value in (ends | {"config": config}).items())
        process = linkpilot.start(sys.executable, "companion/linkpilot_emulated.py.txt", *options)

    with sockets(zmq.PUSH, zmq.SUB) as (push, sub):
        push.connect(ends["commands"])
        sub.subscribe(b"")
        sub.connect(ends["events"])

        def greeted():
            assert process.poll() is None, process.err
            push.send(renewed(commands["hello"], granted_until_s=time.time() + PATIENCE_S))
            return sub.poll(200)

        wait_until(greeted)
        push.send(commands["send"])
        answers = {}
        while answers.keys() < events.keys():
            fields, payload = parse(sub.recv())
            answers[fields["type"]] = fields, payload

    for kind, (then, payload) in events.items():
        now, payload_now = answers[kind]
        assert payload_now == payload
        assert all(now.get(key) == then.get(key) for key in ("version", "session", "seq", "result"))
        if radio == "linkpilot radio":  # A user's flowgraph knows no oracle.
            assert not lost(set(facts.json_facts(then)), facts.json_facts(now))


@pytest.mark.parametrize("link", ["open", "keyed"])
def test_air_frames_are_read_and_written_as_they_were(recorded, link):
    key = (runs.INPUTS / "word").read_bytes().strip() if link == "keyed" else None
    channels = {510_000: 0, 550_000: 1}
    plan = Plan(tuple(Channel("", 1e3 * khz) for khz in channels), (Rate("qpsk-1/2", 6),), 10e6)
    framer, kinds = Framer(plan, 0x1234, key), set()
    for data in map(bytes.fromhex, recorded["air frames"][link]):
        *start, khz, target_khz, receipt = struct.unpack_from(">3xBBQQIII", data)
        payload = data[33:-16] if key else data[33:]
        frame = framer.unpack(data)
        assert frame == Frame(*start, channels[khz], channels[target_khz], receipt, payload)
        assert framer.pack(frame) == data
        kinds.add((frame.kind.name, data[4]))
    names = "DATA", "HOP", "SEARCH", "ACK", "ACK_THEN_DATA", "HERE"
    assert kinds == {(name, number) for number, name in enumerate(names)}
