import os
import random
import socket
from contextlib import ExitStack
from functools import cache

import pytest

from tests.protocol_peers import MinimalDaemon
from tests.released.source import unpack
from tests.support import PATIENCE_S, ROOT, endpoints, free_port, metric, wait_until

LINK = {"channels": [510e6, 550e6], "rates": "testbed"}


def test_two_stations_come_near_the_oracle_in_one_band_and_when_retuning(linkpilot):
    mixing = linkpilot("demo", "two-stations", "--seed", 1, "--packets", 2200, "--json")
    retuning = linkpilot("demo", "far-channels", "--seed", 1, "--json")
    assert mixing.result()["adapter"] == retuning.result()["adapter"] == "zeromq"
    assert mixing.result()["efficiency"] >= 0.85
    assert retuning.result()["efficiency"] >= 0.75


@pytest.mark.parametrize("mac", ["streaming", "stop-and-wait"])
def test_a_seeded_run_repeats_however_the_host_shares_its_time(linkpilot, mac):
    config = linkpilot.config(radio={"scenario": "far-channels", "role": "initiator", "mac": mac})
    demos = [linkpilot("demo", config, "--packets", 500, "--seed", 2, "--json") for _ in range(3)]
    first, *others = (demo.result() for demo in demos)
    assert others == [first, first]
    assert first["packets"] > first["acked"] > 400


@pytest.fixture(scope="module")
def code_of(tmp_path_factory):
    """Gives the environment in which the command runs a release's code, or with None, today's."""
    folder = tmp_path_factory.mktemp("releases")

    @cache
    def environment(commit):
        return os.environ | {"PYTHONPATH": str(unpack(commit, folder) if commit else ROOT)}

    return environment


@pytest.mark.parametrize("older", ["initiator", "responder"])
@pytest.mark.parametrize("channels", [[510e6, 550e6], [510e6, 511e6]], ids=["retuning", "mixing"])
def test_stop_and_wait_talks_both_ways_with_a_released_station(linkpilot, code_of, older, channels):
    (linkpilot.folder / "link.key").write_text("k" * 32)
    link = {"channels": channels, "bandwidth": 1e6, "rates": ["qpsk-1/2"]}
    common = {"air_socket": endpoints()["events"], "key_file": "link.key"}
    ends = {"initiator": endpoints(), "responder": endpoints()}
    for role, own in ends.items():
        config = linkpilot.config(f"{role}.yaml", link=link, radio=common | own | {"role": role})
        linkpilot("radio", config, env=code_of("be00223" if role == older else None))
    with MinimalDaemon(**ends["initiator"]) as near, MinimalDaemon(**ends["responder"]) as far:
        far.post(b"back", "qpsk-1/2")
        wait_until(lambda: near.send(b"there", "qpsk-1/2")["result"] == "ack" and near.received)
        results = [near.send(bytes(1500), "qpsk-1/2", hz)["result"] for hz in channels * 5]
        assert results == ["ack"] * 10
        assert wait_until(lambda: far.hello() and far.received)[0] == b"there"
    assert near.received == [b"back"]


@pytest.mark.parametrize(
    ("older_radio", "older_daemon", "channels", "key_file"),
    [  # Any two of role, way of hopping and key meet once in each combination.
        ("initiator", "initiator", [510e6, 550e6], "link.key"),
        ("responder", "responder", [510e6, 511e6], "link.key"),
        ("initiator", "responder", [510e6, 511e6], None),
        ("responder", "initiator", [510e6, 550e6], None),
    ],
    ids=["retuning-keyed", "mixing-keyed", "mixing-open", "retuning-open"],
)
def test_streaming_carries_datagrams_both_ways_with_a_released_station(
    linkpilot, code_of, older_radio, older_daemon, channels, key_file
):
    """Each way keeps to its own channel, so the stations must hop. In the open runs, each daemon
    also drives a radio of the other version."""
    (linkpilot.folder / "link.key").write_text("k" * 32)
    link = {"channels": channels, "bandwidth": 1e6, "rates": ["qpsk-1/2", "16qam-3/4"]}
    common = {"mac": "streaming", "air_socket": endpoints()["events"], "key_file": key_file}
    common |= {"timeout": PATIENCE_S, "realtime": False}
    with ExitStack() as stack:
        users, ports = [], []
        for role, channel in ("initiator", 1), ("responder", 0):
            users.append(user := stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)))
            user.bind(("127.0.0.1", 0))
            user.settimeout(PATIENCE_S)
            ports.append((port := free_port(), listen := free_port()))
            config = linkpilot.config(
                f"{role}.yaml",
                link=link,
                policy={
                    "name": "static",
                    "pair": [f"{channels[channel] / 1e6:g} MHz", "16qam-3/4"],
                },
                radio=common | endpoints() | {"role": role},
                air={"snr": 30},
                traffic={"kind": "udp", "listen": listen, "deliver": user.getsockname()[1]}
                | {"max_age": PATIENCE_S},
                metrics={"listen": port},
            )
            for command, older in ("radio", older_radio), ("run", older_daemon):
                linkpilot(command, config, env=code_of("c24b73f" if role == older else None))

        rng = random.Random(1)
        wait_until(lambda: all(metric(port, "linkpilot_radio_up") for port, _ in ports))
        for _ in range(5):  # 150 packets each way, so frame numbers outgrow one byte.
            sent = [[rng.randbytes(1400) for _ in range(30)] for _ in users]
            for user, (_, listen), datagrams in zip(users, ports, sent, strict=True):
                for datagram in datagrams:
                    user.sendto(datagram, ("127.0.0.1", listen))
            for user, datagrams in zip(users, reversed(sent), strict=True):
                assert [user.recv(2000) for _ in datagrams] == datagrams
    for port, _ in ports:
        wait_until(lambda port=port: metric(port, "linkpilot_datagrams_delivered_total") == 150)


def station(linkpilot, role, air_socket, key):
    (linkpilot.folder / f"{role}.key").write_text(key * 32 + "\r\n")
    radio = endpoints() | {"role": role, "air_socket": air_socket, "key_file": f"{role}.key"}
    port = free_port()
    config = linkpilot.config(f"{role}.yaml", link=LINK, radio=radio, metrics={"listen": port})
    return config, {name: radio[name] for name in ("commands", "events")}, port


def test_a_keyed_link_survives_the_responders_restart(linkpilot):
    air_socket = endpoints()["events"]
    initiator, ends, _ = station(linkpilot, "initiator", air_socket, "a")
    responder, far_ends, _ = station(linkpilot, "responder", air_socket, "a")
    linkpilot("radio", initiator)
    with MinimalDaemon(**ends) as daemon:
        for _ in range(2):
            assert wait_until(lambda: daemon.send(b"x", "qpsk-1/2")["result"] == "fault")
            radio = linkpilot("radio", responder)
            with MinimalDaemon(**far_ends) as far:
                wait_until(lambda: daemon.send(b"hi", "qpsk-1/2", 550e6)["result"] == "ack")
                assert wait_until(lambda far=far: far.hello() and far.received)[0] == b"hi"
            radio.kill()


def test_a_station_with_another_key_gets_nothing_through_and_is_counted(linkpilot):
    air_socket = endpoints()["events"]
    initiator, _, near_port = station(linkpilot, "initiator", air_socket, "a")
    responder, _, far_port = station(linkpilot, "responder", air_socket, "b")
    for config in (initiator, responder):
        linkpilot("radio", config)
        linkpilot("run", config)
    wait_until(lambda: metric(far_port, "linkpilot_ignored_frames_total", cause="forged"))
    assert metric(near_port, "linkpilot_packets_total", result="ack") == 0


def test_a_short_key_is_refused_without_being_shown(linkpilot):
    config, _, _ = station(linkpilot, "initiator", endpoints()["events"], "a")
    (linkpilot.folder / "initiator.key").write_text("hunter2")
    complaint = linkpilot("radio", config).complaint()
    assert "32 characters" in complaint
    assert "hunter2" not in complaint
