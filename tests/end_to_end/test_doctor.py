import json
import os
import socket
import sys

import pytest

from controller.config.schema import Config, RadioSection
from controller.doctor.ports import check_ports
from controller.doctor.software import PARTS, check_software
from tests.support import UNSHARE, endpoints

LINK = {"channels": [510e6], "rates": "testbed"}


def findings(process, status):
    return {
        line["check"]: line for line in map(json.loads, process.finish(status).out.splitlines())
    }


def shadow(monkeypatch, folder, **modules):
    """Modules that the probe will find ahead of the installed ones."""
    for name, source in modules.items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.setenv("PYTHONPATH", str(folder))


def test_a_sound_installation_passes_and_no_device_is_sought(linkpilot):
    config = linkpilot.config(link=LINK, radio=endpoints())
    report = findings(linkpilot("doctor", config, "--json"), 0)
    assert report["gnuradio"]["detail"].startswith("3.")
    for check in ("python", "gr-uhd", "SoapySDR", "grcc", "radio.commands", "radio.events"):
        assert report[check]["status"] == "ok"
    assert report["modem kernels"]["detail"].startswith("compiled")
    assert not any("devices" in check for check in report)


def test_a_missing_device_is_a_problem_for_the_front_end_that_needs_it(linkpilot):
    radio = {"frontend": "uhd", "device": {"tx_gain": 0, "args": "type=b200"}}
    config = linkpilot.config(link=LINK, radio=radio)
    command = sys.executable, "-m", "controller", "doctor", config, "--devices", "--json"
    report = findings(linkpilot.start(*UNSHARE, *command), 1)
    assert report["uhd devices"]["status"] == "problem"
    assert report["uhd devices"]["detail"] == "none found"
    assert report["soapy devices"]["status"] != "problem"


@pytest.mark.parametrize(("adapter", "status"), [("zeromq", 1), ("lyrtech", 0), ("loopback", 0)])
def test_gnu_radio_is_required_only_where_it_is_used(linkpilot, adapter, status):
    config = linkpilot.config(link=LINK, radio=endpoints() | {"adapter": adapter})
    environment = os.environ | {"LINKPILOT_GNURADIO_PYTHON": "/no/python"}
    report = linkpilot("doctor", config, env=environment).finish(status).out
    assert "/no/python: No such file" in report
    assert "apt install gnuradio" in report


def test_numpy_2_is_named_as_the_cause(monkeypatch, tmp_path):
    broken = "raise ImportError('numpy.core.multiarray failed to import')"
    shadow(monkeypatch, tmp_path, numpy="__version__ = '2.1.0'", gnuradio=broken)
    _, python, gnuradio = check_software(RadioSection(python=sys.executable), devices=False)
    assert "NumPy 2.1.0" in python.detail
    assert "numpy<2" in python.fix
    assert gnuradio.status == "problem"


def test_a_part_that_only_companion_needs_is_no_problem_for_a_radio(monkeypatch, tmp_path):
    shadow(monkeypatch, tmp_path, yaml="raise ImportError('no yaml')")
    statuses = {each.check: each.status for each in check_software(RadioSection(), devices=False)}
    assert statuses["pyyaml"] == "note"
    assert "problem" not in statuses.values()


def test_the_soapy_front_end_needs_soapysdrs_own_python_module(monkeypatch, tmp_path):
    shadow(monkeypatch, tmp_path, SoapySDR="raise ImportError('absent')")
    radio = RadioSection(frontend="soapy", device={"tx_gain": 0})
    (finding,) = (each for each in check_software(radio, False) if each.check == "SoapySDR")
    assert (finding.status, finding.fix) == ("problem", "`apt install python3-soapysdr`")


def test_condas_gnu_radio_gets_condas_advice(tmp_path):
    found = {name: {"found": "1"} for name in ("python", "gnuradio", "numpy")}
    parts = {name: {"error": "absent"} for name in PARTS} | found
    (tmp_path / "conda-meta").mkdir()
    (python := tmp_path / "bin/python").parent.mkdir()
    python.write_text(f"#!/bin/sh\necho '{json.dumps(parts)}'")
    python.chmod(0o755)
    report = check_software(RadioSection(python=str(python)), devices=False)
    fixes = {finding.check: finding.fix for finding in report if finding.fix}
    assert fixes["grcc"] == f"`conda install -p {tmp_path} -c conda-forge gnuradio-grc`"
    assert fixes["gr-uhd"].endswith("conda-forge gnuradio-uhd`")
    assert not any("apt " in fix for fix in fixes.values())


def test_every_python_is_tried_even_if_the_probe_dies(monkeypatch, tmp_path):
    shadow(monkeypatch, tmp_path, numpy="import os; os._exit(9)")
    monkeypatch.delenv("LINKPILOT_GNURADIO_PYTHON", raising=False)
    _, *pythons, _ = check_software(RadioSection(), devices=False)
    assert pythons[0].detail.startswith(f"{sys.executable}: the probe ended with status 9")
    assert any(python.detail.startswith("/usr/bin/python3") for python in pythons)


@pytest.mark.parametrize(("needed", "status"), [(True, "problem"), (False, "note")])
def test_a_port_or_path_in_use_is_reported(tmp_path_factory, needed, status):
    path = tmp_path_factory.mktemp("ipc") / "events"
    with (
        socket.create_server(("127.0.0.1", 0)) as port,
        socket.create_server(str(path), family=socket.AF_UNIX),
    ):
        radio = {"commands": f"tcp://127.0.0.1:{port.getsockname()[1]}", "events": f"ipc://{path}"}
        report = list(check_ports(Config(radio=radio, metrics={"listen": None}), needed))
    assert [finding.status for finding in report] == [status] * 2
    assert all("already in use" in finding.detail for finding in report)
