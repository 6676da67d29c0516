"""A radio's reload pauses the link's traffic, and its daemon holds what is offered meanwhile."""

import signal
import socket
from contextlib import ExitStack

from tests.support import PATIENCE_S, endpoints, free_port, wait_until

LINK = {"channels": [510e6], "bandwidth": 1e6, "rates": ["16qam-1/2"]}
ROLES = "initiator", "responder"


def test_datagrams_offered_while_either_radio_restarts_arrive_afterwards_in_order(linkpilot):
    air, key = {"mac": "streaming", "air_socket": endpoints()["events"]}, linkpilot.folder / "key"
    key.write_text("a" * 32)
    with ExitStack() as stack:
        radios, users = [], []
        for role in ROLES:
            user, listen = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)), free_port()
            user.bind(("127.0.0.1", 0))
            user.settimeout(PATIENCE_S)
            traffic = {"kind": "udp", "listen": listen, "deliver": user.getsockname()[1]}
            config = linkpilot.config(
                f"{role}.yaml",
                link=LINK,
                radio=air | endpoints() | {"role": role, "key_file": key.name},
                traffic=traffic | {"max_age": PATIENCE_S, "max_tries": 10_000},
            )
            radios.append(linkpilot("radio", config))
            daemon = linkpilot("run", config)
            wait_until(lambda daemon=daemon: "the radio is up" in daemon.err)
            users.append((user, ("127.0.0.1", listen)))

        # Once one radio has the new key, nothing can arrive until the other has reloaded too.
        key.write_text("b" * 32)
        offered = []
        for radio in radios:
            radio.send_signal(signal.SIGHUP)
            wait_until(lambda radio=radio: "starting again" in radio.err)
            offered += (batch := [b"%d" % (len(offered) + n) * 200 for n in range(5)])
            for user, address in users:
                for datagram in batch:
                    user.sendto(datagram, address)
        for user, _ in users:
            assert [user.recv(2000) for _ in offered] == offered
