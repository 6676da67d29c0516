"""The Link dashboard: everything about one link."""

from grafana_foundation_sdk.builders.dashboard import Dashboard, Row

from deploy.grafana.panels import (
    Colours,
    board,
    figure,
    graph,
    link_variable,
    pair_map,
    stacked,
    stepped,
    steps,
    up_or_down,
)
from deploy.grafana.queries import Queries

q = Queries('link="$link"')


def link() -> Dashboard:
    page = board("Link", "What one link delivers, chooses and suffers.")
    page.with_variable(link_variable())
    for title, panels in {
        "Now": _now(),
        "Goodput and pairs": _goodput(),
        "Radio": _radio(),
        "Learning": _learning(),
        "Latency and faults": _health(),
        "Traffic": _traffic(),
        "Grants": _grants(),
    }.items():
        page.with_row(Row(title))
        for panel in panels:
            page.with_panel(panel)
    return page


def _now() -> list:
    return [
        figure("Daemon", "Whether it answers a scrape.", "none", q.daemon_up).mappings(
            up_or_down()
        ),
        figure("Radio", "Whether it answers the daemon.", "none", q.value("radio_up")).mappings(
            up_or_down()
        ),
        figure("Goodput now", "Useful bits per second of link time.", "bps", q.goodput),
        figure("Success", "ACKs among ACKs and NACKs.", "percentunit", q.success()),
        figure(
            "Channels granted",
            "With none, nothing is sent.",
            "none",
            q.value("granted_channels"),
        ).thresholds(steps("red", (1, "green"))),
        figure(
            "Grant ends in",
            "Until the first grant in use ends, unless it is renewed.",
            "dtdurations",
            f"{q.value('grant_expiry_timestamp_seconds')} - time()",
        ).no_value("no expiry"),
    ]


def _goodput() -> list:
    goodput = graph(
        "Goodput",
        "Sent: useful bits acknowledged per second of link time, which on an emulator is not wall "
        "time. Received: the far end's bits passed on. The oracle, known only to emulators, "
        "always has data and the best pair.",
        "bps",
        {"sent": q.goodput, "oracle": q.oracle, "received": q.received_goodput},
    )
    in_use = graph(
        "Pair in use",
        "Each pair's share of the airtime. The widest band is the pair in use.",
        "percentunit",
        {"{{channel}} {{mcs}}": q.sortable(f"{q.airtime_share()} > 0", "channel", "mcs")},
    )
    return [
        goodput.min(0).span(12),
        stacked(in_use).max(1).span(12),
        pair_map(
            "Success by channel and MCS",
            "ACKs among ACKs and NACKs, over the time range. A dot is a pair that was not tried.",
            Colours.CONTINUOUS_RD_YL_GR,
            q.sortable(q.success("channel, mcs", over="$__range"), "channel", "mcs"),
        ),
        pair_map(
            "Airtime by channel and MCS",
            "Each pair's share of the airtime, over the time range.",
            Colours.CONTINUOUS_BLUES,
            q.sortable(q.airtime_share(over="$__range"), "channel", "mcs"),
        ),
    ]


def _radio() -> list:
    panels = [
        graph(
            "SNR",
            "Of what this station receives, and of what it sends, as the far one reports it.",
            "dB",
            {"{{direction}}": q.value("snr_decibels", "direction")},
        ),
        graph(
            "EVM",
            "The received symbols' error. Well above minus the SNR, it shows distortion.",
            "dB",
            {"EVM": q.value("evm_decibels")},
        ),
        graph(
            "Carrier offset",
            "How far the other station's carrier is above this device's.",
            "hertz",
            {"offset": q.value("carrier_offset_hertz")},
        ),
        graph(
            "Gains",
            "On the driver's scale. They move under power control, and with rx_gain: auto.",
            "dB",
            {
                "transmit": q.value("transmit_gain_decibels"),
                "receive": q.value("receive_gain_decibels"),
            },
        ).span(12),
        graph(
            "Level",
            "The other station's bursts, over the converter's full scale. They clip from -12 dB.",
            "dB",
            {"level": q.value("level_decibels")},
        ).span(12),
        graph(
            "Clipping",
            "Received samples that reach full scale. If there are any, the receiver is overloaded.",
            "percentunit",
            {"clipping": q.value("clipping_ratio")},
        ).min(0),
        graph(
            "Lead",
            "How long before its time a burst is built. It grows after a late burst.",
            "s",
            {"lead": q.value("lead_seconds")},
        ).min(0),
        graph(
            "Late bursts and overflows",
            "The host was too slow to feed the device, or to read from it.",
            "suffix: /min",
            {
                "late bursts": f"60 * {q.rate('late_bursts_total')}",
                "overflows": f"60 * {q.rate('overflows_total')}",
            },
        ).min(0),
        graph(
            "Sessions begun",
            "How often the streaming stations meet. After the first, each follows an outage.",
            "suffix: /min",
            {"sessions": f"60 * {q.rate('sessions_total')}"},
        )
        .min(0)
        .span(12),
        graph(
            "Time apart",
            "The share of the time for which the streaming stations are out of touch.",
            "percentunit",
            {"apart": q.rate("apart_seconds_total")},
        )
        .min(0)
        .span(12),
    ]
    return [panel.no_value("not reported by this radio") for panel in panels]


def _learning() -> list:
    channel = graph(
        "Leader's channel",
        "The channel of the pair that the policy believes best.",
        "hertz",
        {"channel": q.value("leader_frequency_hertz")},
    )
    rate = graph(
        "Leader's rate",
        "The rate of the pair that the policy believes best.",
        "bps",
        {"rate": f"8 * {q.value('leader_rate_bytes_per_second')}"},
    )
    return [
        stepped(channel).decimals(3).span(12),
        stepped(rate).min(0).span(12),
        graph(
            "Exploration share",
            "Packets sent on a pair other than the leader.",
            "percentunit",
            {"exploring": q.per_packet("explorations_total")},
        ).min(0),
        graph(
            "Hops",
            "Changes of channel per second of link time.",
            "suffix: /s",
            {"hops": q.per_link_second("channel_switches_total")},
        ).min(0),
        graph(
            "Window",
            "How many packets the policy remembers. A policy with no window shows nothing.",
            "short",
            {"packets": q.value("window_packets")},
        ).min(0),
    ]


def _health() -> list:
    return [
        graph(
            "Decision latency",
            "Wall time that the policy takes to choose a pair.",
            "s",
            q.quantiles("decision_seconds"),
        ).span(6),
        graph(
            "Round-trip latency",
            "Wall time from a send to its outcome.",
            "s",
            q.quantiles("round_trip_seconds"),
        ).span(6),
        graph(
            "Faults",
            "Packets that the radio refused or never reported on. The daemon's log says why.",
            "percentunit",
            {"faults": q.fault_share},
        ).span(6),
        graph(
            "Set aside",
            "Frames ignored, by cause, and outcomes that no packet awaited.",
            "suffix: /s",
            {
                "{{cause}}": q.rate("ignored_frames_total", "cause"),
                "stray outcomes": q.rate("stray_outcomes_total"),
            },
        ).span(6),
    ]


def _traffic() -> list:
    panels = [
        graph(
            "Datagrams",
            "Offered by users, acknowledged whole, and received from the far end.",
            "pps",
            {
                kind: q.rate(f"datagrams_{kind}_total")
                for kind in ("offered", "delivered", "received")
            },
        ),
        graph(
            "Queue",
            "Datagrams waiting or on the air.",
            "short",
            {"queued": q.value("datagrams_queued")},
        ),
        graph(
            "Drops",
            "Datagrams given up: the queue was full, they grew too old, they ran out of tries, "
            "the kernel's buffer overflowed, or CoDel dropped them to keep the queue short.",
            "pps",
            {"{{cause}}": q.rate("datagrams_dropped_total", "cause")},
        ),
        graph(
            "Datagram delay",
            "Wall time from a datagram's offer to its last ACK.",
            "s",
            q.quantiles("datagram_delay_seconds"),
        ),
    ]
    return [panel.min(0).span(6).no_value("no UDP or TUN traffic") for panel in panels]


def _grants() -> list:
    granted = graph(
        "Granted channels",
        "A band for each channel, while it may be used.",
        "none",
        {"{{channel}}": q.sortable(q.value("channel_granted", "channel"), "channel")},
    )
    failures = graph(
        "Failed reads of grants",
        "The grant file or database could not be read.",
        "suffix: /min",
        {"failures": f"60 * {q.rate('spectrum_failures_total')}"},
    )
    return [
        stacked(stepped(granted)).decimals(0).span(16),
        failures.min(0).no_value("no grant file or database"),
    ]
