"""Writes the dashboards' JSON. Run it with `make dashboards`."""

from pathlib import Path

from grafana_foundation_sdk.builders.dashboard import Dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder

from deploy.grafana.fleet import fleet
from deploy.grafana.link import link

FOLDER = Path(__file__).parent / "dashboards"


def files() -> dict[str, str]:
    return {"link.json": _encode(link()), "fleet.json": _encode(fleet())}


def _encode(builder: Dashboard) -> str:
    dashboard = builder.build()
    for number, panel in enumerate(dashboard.panels, start=1):
        panel.id_val = number
    return JSONEncoder(sort_keys=True, indent=2).encode(dashboard) + "\n"


if __name__ == "__main__":
    for name, text in files().items():
        (FOLDER / name).write_text(text)
