from tests.protocol_peers import MinimalDaemon
from tests.support import endpoints, free_port, metric, wait_until

LINK = {"channels": [510e6, 550e6], "rates": "testbed"}


def test_two_stations_come_near_the_oracle_in_one_band_and_when_retuning(linkpilot):
    least = {"two-stations": 0.85, "far-channels": 0.75}
    demos = {scenario: linkpilot("demo", scenario, "--seed", 1, "--json") for scenario in least}
    for scenario, demo in demos.items():
        result = demo.result()
        assert result["adapter"] == "zeromq"
        assert result["efficiency"] >= least[scenario], scenario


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
