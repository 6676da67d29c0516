"""A run's result, as every command reports it."""

from dataclasses import asdict, dataclass

from controller.link.core import Link


@dataclass(frozen=True)
class DatagramCounts:
    """Of users' traffic. Offered is the sum of the next three; the last two came from afar."""

    offered: int
    delivered: int
    dropped: dict[str, int]
    queued: int
    received: int
    unwritable: int


@dataclass(frozen=True)
class Summary:
    """The oracle's figures are None unless the channel is emulated."""

    policy: str
    adapter: str
    seed: int
    packets: int
    acked: int
    faults: int
    channel_switches: int
    link_time_s: float
    throughput_mbps: float
    oracle_mbps: float | None
    efficiency: float | None
    datagrams: DatagramCounts | None = None

    def as_json(self) -> dict[str, object]:
        return {key: value for key, value in asdict(self).items() if value is not None}


def summarise(link: Link, policy: str, adapter: str, seed: int) -> Summary:
    tally, elapsed_s = link.tally, link.clock.now_s
    megabits, oracle = tally.delivered_megabits, tally.oracle_megabits
    return Summary(
        policy=policy,
        adapter=adapter,
        seed=seed,
        packets=sum(map(tally.total, tally.packets)),
        acked=tally.total("ack"),
        faults=tally.total("fault"),
        channel_switches=tally.channel_switches,
        link_time_s=elapsed_s,
        throughput_mbps=megabits / elapsed_s if elapsed_s else 0.0,
        oracle_mbps=oracle / elapsed_s if oracle is not None and elapsed_s else None,
        efficiency=megabits / oracle if oracle else None,
    )
