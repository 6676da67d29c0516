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


def test_a_system_without_apt_or_gnu_radio_is_told_what_to_do(tmp_path):
    for name in ("bin", "deploy", ".venv/bin"):
        (tmp_path / name).mkdir(parents=True)
    for name in ("bash", "cat", "dirname", "touch"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    (tmp_path / ".venv/bin/pip").symlink_to(shutil.which("true"))
    (tmp_path / "gnuradio.py").write_text("raise ImportError")  # hides it from /usr/bin/python3
    (tmp_path / "bin/python3").write_text('#!/bin/sh\n[ "$1" = -m ]')
    (tmp_path / "bin/python3").chmod(0o755)
    script = shutil.copy(ROOT / "deploy" / "setup.sh", tmp_path / "deploy")
    done = subprocess.run([script], env={"PATH": f"{tmp_path}/bin"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "conda env create -f deploy/environment.yml" in done.stderr
