"""The Fleet dashboard: a row for each link."""

from grafana_foundation_sdk.builders.dashboard import Dashboard, DashboardLink
from grafana_foundation_sdk.builders.table import Panel

from deploy.grafana.panels import (
    COLOURED_CELLS,
    board,
    graph,
    grid,
    link_variable,
    override,
    steps,
    transform,
)
from deploy.grafana.queries import Queries

q = Queries('link=~"$link"')

FIRING = f'count by (link) (ALERTS{{alertstate="firing", {q.selector}}}) or 0 * {q.daemon_up}'
LINK_PAGE = (
    "/d/linkpilot-link?var-link=${__data.fields.link:percentencode}"
    "&${datasource:queryparam}&${__url_time_range}"
)
# The units are in the headings, because an override cannot carry one.
COLUMNS = {
    "Daemon up": q.daemon_up,
    "Radio up": q.value("radio_up"),
    "Granted": q.value("granted_channels"),
    "Alerts": FIRING,
    "Goodput (Mbit/s)": f"{q.goodput} / 1e6",
    "Received (Mbit/s)": f"{q.received_goodput} / 1e6",
    "Lower SNR (dB)": f"min by (link) (linkpilot_snr_decibels{{{q.selector}}})",
    "Oracle (Mbit/s)": f"{q.oracle} / 1e6",
    "Leader (MHz)": f"{q.value('leader_frequency_hertz')} / 1e6",
    "Success (%)": f"100 * {q.success()}",
    "Exploring (%)": f"100 * {q.per_packet('explorations_total')}",
    "Faults (%)": f"100 * {q.fault_share}",
    "Drops (/s)": q.rate("datagrams_dropped_total"),
}


def fleet() -> Dashboard:
    goodput = graph(
        "Goodput", "Useful bits per second of each link's own time.", "bps", {"{{link}}": q.goodput}
    )
    faults = graph(
        "Faults",
        "Packets that a radio refused or never reported on.",
        "percentunit",
        {"{{link}}": q.fault_share},
    )
    return (
        board("Fleet", "Every link at a glance.")
        .with_variable(link_variable().multi(True).include_all(True).all_value(".+"))
        .with_panel(_links().span(24).height(12))
        .with_panel(goodput.min(0).span(12))
        .with_panel(faults.min(0).span(12))
    )


def _links() -> Panel:
    description = "A row for each link. Click it to open the link's dashboard."
    panel = grid("Links", description, "none", list(COLUMNS.values()))
    headings = {
        f"Value #{target.ref_id}": heading
        for target, heading in zip(panel.build().targets, COLUMNS, strict=True)
    }
    return (
        panel.with_transformation(
            transform("filterFieldsByName", include={"pattern": "link|Value.*"})
        )
        .with_transformation(transform("joinByField", byField="link", mode="outer"))
        .with_transformation(transform("organize", renameByName=headings))
        .with_override(*_coloured(["Daemon up", "Radio up", "Granted"], "red", "green"))
        .with_override(*_coloured(["Alerts"], "green", "red"))
        .data_links([DashboardLink("Open this link").url(LINK_PAGE)])
        .min_width(90)
    )


def _coloured(columns: list[str], at_zero: str, from_one: str) -> tuple:
    thresholds = steps(at_zero, (1, from_one)).build()
    return override(columns, {"thresholds": thresholds, "custom.cellOptions": COLOURED_CELLS})
