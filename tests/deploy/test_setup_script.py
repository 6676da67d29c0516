"""deploy/setup.sh, with stand-ins for the commands that would change the system."""

import os
import shutil
import subprocess

from tests.support import ROOT

CHANGING = ("apt-get", "systemctl", "service", "update-rc.d")


def calls_of_setup(folder, installed):
    for name in ("bin", "deploy", ".venv"):
        (folder / name).mkdir()
    (folder / ".venv" / "ready").touch()
    scripts = {name: f'echo {name} "$@" >> calls' for name in CHANGING} | {
        "id": "echo 0",
        "dpkg-query": f'case "$4" in {installed}) echo install ok installed;; esac',
    }
    for name, script in scripts.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / "bin" / name).chmod(0o755)
    script = shutil.copy(ROOT / "deploy" / "setup.sh", folder / "deploy")
    environment = {"PATH": f"{folder / 'bin'}:{os.defpath}"}
    subprocess.run([script, "prometheus", "systemd"], env=environment, check=True)
    return [call for call in (folder / "calls").read_text().splitlines() if "prometheus" in call]


def test_prometheus_is_installed_masked_and_left_disabled(tmp_path):
    calls = calls_of_setup(tmp_path, installed="python3-venv")
    assert calls[0] == "systemctl --quiet mask --runtime prometheus.service"
    assert calls[1].startswith("apt-get install")
    assert "systemctl --quiet disable prometheus.service" in calls


def test_a_prometheus_that_was_there_is_left_alone(tmp_path):
    assert calls_of_setup(tmp_path, installed="prometheus") == []
