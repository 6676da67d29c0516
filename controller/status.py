"""A daemon's state as plain data, for JSON and for the terminal."""

from dataclasses import dataclass

from controller.daemon import Daemon


@dataclass(frozen=True)
class Summary:
    """The run so far. The oracle's figures are None unless the channel is emulated."""

    policy: str
    adapter: str
    seed: int
    packets: int
    acked: int
    faults: int
    channel_switches: int
    dropped_frames: int
    link_time_s: float
    throughput_mbps: float
    oracle_mbps: float | None
    efficiency: float | None


@dataclass(frozen=True)
class Status:
    summary: Summary
    radio_up: bool
    channels: list[str]
    mcs: list[str]
    rates_mbps: tuple[float, ...]
    estimates: list[list[float | None]]
    pair: tuple[int, int] | None  # that the latest packet used
    leader: tuple[int, int]


def summarise(daemon: Daemon) -> Summary:
    tally, config = daemon.link.tally, daemon.setup.config
    elapsed_s = daemon.link.clock.now_s
    megabits, oracle = 8e-6 * tally.delivered_bytes, tally.oracle_megabits
    return Summary(
        policy=config.policy.name,
        adapter=config.radio.adapter,
        seed=daemon.setup.seed,
        packets=sum(map(tally.total, tally.packets)),
        acked=tally.total("ack"),
        faults=tally.total("fault"),
        channel_switches=tally.channel_switches,
        dropped_frames=daemon.radio.dropped_frames,
        link_time_s=elapsed_s,
        throughput_mbps=megabits / elapsed_s if elapsed_s else 0.0,
        oracle_mbps=oracle / elapsed_s if oracle is not None and elapsed_s else None,
        efficiency=megabits / oracle if oracle else None,
    )


def status_of(daemon: Daemon) -> Status:
    link = daemon.link
    return Status(
        summary=summarise(daemon),
        radio_up=daemon.radio.up,
        channels=[channel.label for channel in link.plan.channels],
        mcs=[rate.mcs for rate in link.plan.rates],
        rates_mbps=link.plan.rates_mbps,
        estimates=link.policy.estimates(),
        pair=(link.latest.channel, link.latest.rate) if link.latest else None,
        leader=link.policy.leader,
    )
