"""`linkpilot doctor`: is the installation fit to run?"""

from itertools import chain
from json import dumps
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import Json
from radio_adapters.support.logs import printable

AnyConfig = Annotated[
    Path | None,
    typer.Argument(metavar="[CONFIG]", readable=False, help="Check for what this config needs."),
]
Devices = Annotated[
    bool, typer.Option("--devices", help="Search for radios too. This broadcasts on the network.")
]


def doctor(config: AnyConfig = None, devices: Devices = False, json: Json = False) -> None:
    """Check GNU Radio, drivers, firmware and ports, and say how to fix each problem.

    Example: linkpilot doctor emulated.yaml
    """
    from controller.config import load_setup
    from controller.config.schema import Config
    from controller.doctor.ports import check_ports
    from controller.doctor.software import check_software

    settings = load_setup(config).config if config else Config()
    software = check_software(settings.radio, devices)
    failed = False
    for finding in chain(software, check_ports(settings, needed=config is not None)):
        failed |= finding.status == "problem"
        if json:
            print(dumps(finding._asdict()))
            continue
        print(printable(f"{finding.status:8}{finding.check:20} {finding.detail}"))
        if finding.fix:
            print(f"{'':29}fix: {finding.fix}")
    raise typer.Exit(int(failed))
