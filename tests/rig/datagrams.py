"""Run in a host's network: `SECONDS` listens for numbered datagrams, `SECONDS HOST MBPS` sends."""

import json
import os
import socket
import sys
import time
from contextlib import suppress

PORT, DATAGRAM_BYTES = 7000, 1400


def offer(end, seconds, host, mbps):
    start, gap_s, count = time.monotonic(), 8e-6 * DATAGRAM_BYTES / mbps, 0
    while (elapsed_s := time.monotonic() - start) < seconds:
        while count * gap_s < elapsed_s:
            with suppress(OSError):  # The interface is gone while its daemon restarts.
                end.sendto(count.to_bytes(4, "big") + os.urandom(DATAGRAM_BYTES - 4), (host, PORT))
            count += 1
        time.sleep(0.005)
    return count


def collect(end, seconds):
    end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
    end.bind(("", PORT))
    end.settimeout(0.1)
    print(flush=True)
    stop, arrivals = time.monotonic() + seconds, []
    while time.monotonic() < stop:
        with suppress(TimeoutError):
            number = int.from_bytes(end.recv(2000)[:4], "big")
            arrivals.append((time.monotonic(), number))
    return arrivals


if __name__ == "__main__":
    seconds, *target = sys.argv[1:]
    with socket.socket(type=socket.SOCK_DGRAM) as end:
        if target:
            print(offer(end, float(seconds), target[0], float(target[1])))
        else:
            print(json.dumps(collect(end, float(seconds))))
