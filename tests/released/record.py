"""Record what a release made public, into a folder here that the tests beside it then check.

    git worktree add --detach ../release COMMIT
    .venv/bin/python -m tests.released.record ../release COMMIT

CONTRIBUTING.md says what to add here first, for whatever is new in the release.
"""

import inspect
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import typing
from contextlib import contextmanager
from pathlib import Path

import pmt
import yaml
import zmq

from tests.protocol_peers import MinimalDaemon, parse
from tests.released import facts, messages, modem, runs, source, streaming_frames
from tests.support import Commands, endpoints, wait_until


def copy_files(checkout, release):
    shutil.copytree(checkout / "deploy" / "examples", release / "examples")
    shutil.copytree(checkout / "controller" / "scenarios", release / "scenarios")
    for example in "b210", "ethernet-usrp", "soapy":
        runs.invoke(release, f"init {example} --out {example}")
        shutil.copy(runs.INPUTS / "word", release / example / "link.key")  # No real key is kept.


def record_companion(linkpilot, checkout, release):
    folder = linkpilot.folder / "companion"
    linkpilot("grc", folder).finish()
    environment = os.environ | {"HOME": str(linkpilot.folder), "GRC_BLOCKS_PATH": str(folder)}
    linkpilot.start("grcc", "-o", folder, folder / "emulated.grc", env=environment).finish()
    (release / "companion").mkdir()
    for name in "emulated.grc", "emulated.yaml", "usrp.grc", "usrp.yaml", "linkpilot_emulated.py":
        text = re.sub(r"^#.*\n", "", (folder / name).read_text(), flags=re.MULTILINE)
        for mark, path in runs.places(checkout, sys.executable, folder).items():
            text = text.replace(path, mark)
        (release / "companion" / name.replace(".py", ".py.txt")).write_text(text)
    return facts.block_facts(folder)


@contextmanager
def wiretap(radio):
    """Gives endpoints for a daemon, and the frames that pass between it and this radio."""
    context, stop = zmq.Context(), threading.Event()
    near, frames = endpoints(), {"commands": [], "events": []}
    pull, push, sub, pub = map(context.socket, (zmq.PULL, zmq.PUSH, zmq.SUB, zmq.PUB))
    pull.bind(near["commands"])
    push.connect(radio["commands"])
    sub.connect(radio["events"])
    sub.subscribe(b"")
    pub.bind(near["events"])

    def relay():
        while not stop.is_set():
            for name, inlet, outlet in ("commands", pull, push), ("events", sub, pub):
                if inlet.poll(5):
                    frames[name].append(inlet.recv())
                    outlet.send(frames[name][-1])

    (thread := threading.Thread(target=relay, daemon=True)).start()
    yield near, frames
    stop.set()
    thread.join()
    context.destroy(linger=0)


def record_daemon(linkpilot):
    """Its facts, and a message of each type in each direction."""
    ends = endpoints()
    link = {"channels": [510e6], "rates": ["qpsk-1/2"]}
    linkpilot("radio", linkpilot.config("radio.yaml", link=link, radio=ends))
    with wiretap(ends) as (near, frames):
        found = list(runs.daemon_facts(linkpilot, near))
    # The radio's first hello names the serial of its first packet, so the two can be replayed.
    # The daemon's last one holds its grant.
    commands = [each for each in frames["commands"] if "quiet" not in parse(each)[0]]
    ways = {"commands": commands, "events": frames["events"][::-1]}
    return found, {way: {parse(each)[0]["type"]: each.hex() for each in ways[way]} for way in ways}


def record_optional_keys():
    def entry(way, frame):
        return {"bytes": frame, "meaning": [*messages.meaning_of(way, bytes.fromhex(frame))]}

    return {
        way: {name: entry(way, frame) for name, frame in named.items()}
        for way, named in messages.with_every_key().items()
    }


def record_streaming(release):
    """The streaming MAC's frames, the modem's bursts, and a capture of the first few frames."""
    from radio_adapters.mcs import MCS_BY_NAME

    frames = streaming_frames.frames_to_record()
    written = [streaming_frames.write(frame) for frame in frames]
    modem.store_capture(release / "band", written[:3])
    modem.store_bursts(release, bursts := modem.bursts_to_record(MCS_BY_NAME))
    return {
        "streaming frames": [
            frame | {"bytes": data.hex()} for frame, data in zip(frames, written, strict=True)
        ],
        "mcs codes": {modem.header_code(name): name for name in MCS_BY_NAME},
        "bursts": bursts,
        "decoded": runs.invoke(release, "decode band --json"),
    }


def record_air(linkpilot, key_file):
    """The frames of two stations that meet, trade packets and hop, built of the public blocks."""
    from gnuradio import blocks, gr, zeromq

    from flowgraphs import grc

    graph, heard, ports, ends = gr.top_block(), blocks.message_debug(), [], []
    link = {"channels": [510e6, 550e6], "rates": ["qpsk-1/2"]}
    for role in "initiator", "responder":
        radio = {"role": role, "link_id": 0x1234, "key_file": key_file, "round_trip": 0.3}
        config = linkpilot.config(f"{role}.yaml", link=link, radio=radio)
        ports.append(port := grc.control_port(str(config), sys.executable))
        ends.append(end := endpoints())
        graph.msg_connect(zeromq.pull_msg_source(end["commands"], 9, True), "out", port, "commands")
        graph.msg_connect(port, "events", zeromq.pub_msg_sink(end["events"], 9, True), "in")
    modems = [(grc.transmitter(1024), grc.receiver()) for _ in ports]
    for sender, hearer, (transmitter, receiver) in zip(ports, ports[::-1], modems, strict=True):
        graph.msg_connect(sender, "transmit", transmitter, "frames")
        graph.connect(transmitter, receiver)
        graph.msg_connect(receiver, "frames", hearer, "heard")
        graph.msg_connect(sender, "transmit", heard, "store")
    graph.start()
    with MinimalDaemon(**ends[0]) as near, MinimalDaemon(**ends[1]) as far:
        far.post(b"back", "qpsk-1/2")
        wait_until(lambda: near.send(b"there", "qpsk-1/2")["result"] == "ack" and near.received)
        wait_until(lambda: near.send(b"hopped", "qpsk-1/2", 550e6)["result"] == "ack")
    graph.stop()
    graph.wait()
    messages = map(heard.get_message, range(heard.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(each))).hex() for each in messages]


def keys_in(value, path=""):
    """The keys that a config sets, as `.radio.device.args`."""
    for key, each in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        for entry in each if isinstance(each, list) else [each]:
            yield from keys_in(entry, f"{path}.{key}")


def keys_of(kind, path=""):
    """The keys that a config may set."""
    for argument in typing.get_args(kind):
        yield from keys_of(argument, path)
    if isinstance(kind, type) and {"model_config", "__pydantic_config__"} & set(dir(kind)):
        for key in inspect.signature(kind).parameters:
            yield f"{path}.{key}"
            yield from keys_of(typing.get_type_hints(kind)[key], f"{path}.{key}")


def record_commands(folder):
    """The outputs that must stay as they are, and the facts of those that depend on luck."""
    from controller.config.schema import Config
    from controller.policies import POLICIES

    configs = sorted(folder.glob("*/*.yaml"))
    unset = set(keys_of(Config)).difference(
        *(keys_in(yaml.safe_load(path.read_text())) for path in configs)
    )
    assert not unset, f"no config sets {unset}"

    exact = [f"check {path.relative_to(folder)} --json" for path in configs]
    exact += [f"bounds {trace} --at 0.015 --json" for trace in ("export.csv", "survey.csv")]
    exact += ["bounds examples/data/mimo.csv --graph examples/data/mimo-graph.yaml --json"]
    brief = "--packets 30 --seed 1 --workers 1 --json"
    lucky = [f"simulate survey.csv --policy {name} {brief}" for name in POLICIES]
    lucky += [f"simulate examples/data/mimo.csv --runs 2 {brief}"]
    lucky += [f"simulate survey.csv --policy examples/own_policy.py:Greedy {brief}"]
    return (
        {command: runs.invoke(folder, command) for command in exact},
        {command: listed(facts.json_facts(runs.invoke(folder, command))) for command in lucky},
    )


def listed(found):
    return sorted(set(found))


def main(checkout, name):
    checkout, release = Path(checkout).resolve(), Path(__file__).with_name(name)
    described = "git", "describe", "--always", "--dirty", "--exclude=*", f"--abbrev={len(name)}"
    held = subprocess.check_output(described, cwd=checkout, text=True).strip()
    assert held == name, f"{checkout} holds {held}, not {name}"
    sys.path.insert(0, str(checkout))  # Nothing of linkpilot's is imported before this.
    os.environ["PYTHONPATH"] = str(checkout)
    copy_files(checkout, release)
    source.pack(name, checkout)
    with tempfile.TemporaryDirectory() as scratch, Commands(scratch) as linkpilot:
        folder = linkpilot.folder
        runs.lay_out(release, folder)
        found = {"python": facts.python_facts(), "commands": facts.command_facts()}
        found["blocks"] = record_companion(linkpilot, checkout, release)
        found["processes"] = list(runs.process_facts(linkpilot))
        found["daemon"], exchanged = record_daemon(linkpilot)
        runs.invoke(folder, "export inputs/air.yaml --out export.csv")
        for file in "export.csv", "survey.csv", "packets.jsonl":
            shutil.copy(folder / file, release)
        (folder / "inputs" / "running.yaml").unlink()
        exact, lucky = record_commands(folder)
        optional = record_optional_keys()
        hello = bytes.fromhex(optional["events"]["hello"]["bytes"])
        recording = {
            "facts": {topic: listed(each) for topic, each in found.items()},
            "outputs": exact,
            "output facts": lucky,
            "library": listed(runs.library_facts(folder)),
            "messages": exchanged,
            "optional keys": optional,
            "readings": listed(runs.reading_facts(linkpilot, hello)),
            "air frames": {
                "open": record_air(linkpilot, None),
                "keyed": record_air(linkpilot, "inputs/word"),
            },
            **record_streaming(release),
        }
    text = yaml.safe_dump(recording, sort_keys=False, width=200)
    (release / "recording.yaml").write_text(text)


if __name__ == "__main__":
    main(*sys.argv[1:])
