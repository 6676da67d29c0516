"""The configs of `linkpilot init`, on two hosts with a virtual SDR each."""

import os
import re
import sys
import time

import pytest

from tests.rig import scenes
from tests.support import PATIENCE_S, UNSHARE, wait_until

LINKPILOT = sys.executable, "-m", "controller"
WITH_LOOPBACK = "sh", "-c", 'ip link set lo up && exec "$@"', "-"


@pytest.mark.parametrize(
    ("example", "device"), [("b210", "b210"), ("ethernet-usrp", "x310"), ("soapy", "bladerf")]
)
def test_a_starter_carries_a_ping_with_only_its_args_changed(
    linkpilot, driver, tmp_path, example, device
):
    def beside(daemon, *command):
        user = [] if os.geteuid() == 0 else ["-U", "--preserve-credentials"]
        environment = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(driver)}
        return linkpilot.start("nsenter", "-t", daemon.pid, "-n", *user, *command, env=environment)

    linkpilot("init", example, "--out", tmp_path).finish()
    scene, epoch_s, daemons = scenes.Scene([915], 1, 2, [[30]]), time.monotonic(), []
    for station, role in enumerate(["initiator", "responder"]):
        virtual = scenes.station_config(tmp_path, scene, scenes.DEVICES[device], station, epoch_s)
        args, config = virtual["radio"]["device"]["args"], tmp_path / f"{role}.yaml"
        config.write_text(re.sub(r" args: .*", f" args: {args}", config.read_text()))
        daemons.append(linkpilot.start(*UNSHARE, *WITH_LOOPBACK, *LINKPILOT, "run", config))
        wait_until(lambda: "waiting for the radio" in daemons[-1].err)
        beside(daemons[-1], *LINKPILOT, "radio", config)
    (address,) = re.findall(r"address: ([\d.]+)", config.read_text())
    ping = beside(daemons[0], "ping", "-c", 1, "-i", 0.2, "-w", PATIENCE_S, address)
    assert f"bytes from {address}" in ping.finish().out
    (tmp_path / "air").unlink()
