"""The Companion station's example, compiled and run in place of `linkpilot radio`."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from tests.rig.hosts import Rig

STATION_SCRIPT = "linkpilot_usrp_station.py"


def companions_python() -> list[str]:
    """The Python that runs `grcc`, and so the one on which Companion starts a script."""
    return Path(shutil.which("grcc")).read_text().splitlines()[0].removeprefix("#!").split()


def station_command(folder: Path, path: Path, config: dict) -> list[str]:
    """The script in `folder`, on the device and at the rate that the config at `path` names."""
    device = config["radio"]["device"]
    options = {"config": path, "device": device["args"], "samp-rate": device["sample_rate"]}
    flags = (f"--{name}={value}" for name, value in options.items())
    return [*companions_python(), str(folder / STATION_SCRIPT), *flags]


class CompanionRig(Rig):
    """The initiator's radio is the example."""

    def build(self) -> None:
        folder = str(self.modules)
        environment = os.environ | {"HOME": folder, "GRC_BLOCKS_PATH": folder}
        for command in (
            [self.commands[0], "grc", folder],
            ["grcc", "-o", folder, f"{folder}/station.grc"],
        ):
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        super().build()

    def words(self, command: str, station: int) -> list:
        if (command, station) != ("radio", 0):
            return super().words(command, station)
        path = self.folder / "0.yaml"
        return station_command(self.modules, path, json.loads(path.read_text()))
