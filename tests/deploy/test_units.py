"""The systemd units. No service manager runs them here."""

import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import PATIENCE_S, ROOT, endpoints, wait_until

FOLDER = ROOT / "deploy" / "systemd"
UNITS = ("linkpilot@.service", "linkpilot-radio@.service")


def analyze(*arguments):
    done = subprocess.run(["systemd-analyze", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def settings(unit):
    return dict(re.findall(r"^(\w+)=(.*)", (FOLDER / unit).read_text(), re.M))


@pytest.mark.parametrize("unit", UNITS)
def test_a_unit_verifies_without_a_warning(unit):
    assert "linkpilot" not in analyze("verify", FOLDER / unit)


def test_the_tun_drop_in_verifies(tmp_path):
    drop_ins = tmp_path / "linkpilot@.service.d"
    drop_ins.mkdir()
    shutil.copy(FOLDER / "tun.conf", drop_ins)
    assert "linkpilot" not in analyze("verify", shutil.copy(FOLDER / UNITS[0], tmp_path))


@pytest.mark.parametrize("unit", UNITS)
def test_systemd_rates_a_units_exposure_at_most_3_of_10(unit):
    assert "OK" in analyze("security", "--offline=true", "--threshold=30", FOLDER / unit)


@pytest.mark.parametrize("unit", UNITS)
def test_a_units_command_behaves_as_its_settings_expect(unit, linkpilot, tmp_path):
    service = settings(unit)
    command = shlex.split(service["ExecStart"].replace("/etc/linkpilot/%i", "link"))
    address = f"linkpilot-test-{os.getpid()}"
    environment = {
        "PATH": f"{Path(sys.executable).parent}:{os.defpath}",
        "HOME": str(tmp_path),
        "NOTIFY_SOCKET": f"@{address}",
        "WATCHDOG_USEC": "100000",
    }
    linkpilot.config(link={"channels": "none"})
    linkpilot.start(*command, env=environment).complaint(int(service["RestartPreventExitStatus"]))

    linkpilot.config(link={"channels": ["510 MHz"], "rates": "testbed"}, radio=endpoints())
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0{address}")
        manager.settimeout(PATIENCE_S)
        process = linkpilot.start(*command, env=environment)
        assert [manager.recv(64), manager.recv(64)] == [b"READY=1", b"WATCHDOG=1"]
    reload = service["ExecReload"].replace("$MAINPID", str(process.pid))
    subprocess.run(shlex.split(reload), check=True)
    wait_until(lambda: "reloaded" in process.err)
    process.send_signal(signal.SIGTERM)
    process.finish()
