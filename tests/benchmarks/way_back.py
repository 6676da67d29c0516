"""How long a jam of the home channel parts two busy stations, beside release c24b73f.

It runs on the test bed, in link time, so the machine's speed does not matter.
"""

import statistics

from tests.bed.air import FAST, STATIONS, Air
from tests.bed.released import released_mac

JAMS = 40


def outage_ms(seed, channels, macs):
    """From the jam until each station knows that the other hears it on another channel."""
    air = Air(seed=seed, channels=channels, macs=macs)
    air.meet(60_000)
    air.traffic = dict.fromkeys(STATIONS, lambda: (1, FAST, 1500))
    air.run(1000 + 14 * seed)
    air.fate = lambda sent: [0] * (sent.channel != 1)
    air.snr = lambda sent: 20.0 + 5 * (sent.channel != 1)  # which marks what was heard elsewhere
    hosts = air.hosts.values()
    return air.run_until(lambda: all(host.mac.peer_snr_db == 25 for host in hosts), 60_000)


def main():
    releases = {"today": {}, "c24b73f": dict.fromkeys(STATIONS, released_mac)}
    for channels in 3, 40:
        for name, macs in releases.items():
            times_ms = [outage_ms(seed, channels, macs) for seed in range(JAMS)]
            median, worst = statistics.median(times_ms), max(times_ms)
            print(f"{channels} channels, {name}: median {median:.0f} ms, worst {worst:.0f} ms")


if __name__ == "__main__":
    main()
