"""On a folder that stands for a host's files."""

import os
import re
import subprocess

import pytest

from controller.config.schema import RadioSection
from controller.doctor.devices import Installation, check_devices
from flowgraphs.process.probe import radios_among


@pytest.fixture
def examine(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("UHD_IMAGES_DIR", raising=False)

    def examine(frontend, modules=(), python="usr/bin/python3", **device):
        host = Installation(tmp_path / python, "UHD 4.3.0.0+ds1-5", modules, tmp_path)
        findings = check_devices(RadioSection(frontend=frontend, device=device), host)
        return {finding.check: finding for finding in findings}

    return examine


def put(folder, files):
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text)


@pytest.mark.parametrize("folder", ["usr/share/uhd/images", "usr/share/uhd/4.3.0/images"])
def test_a_b210_needs_its_images(examine, tmp_path, folder):
    report = examine("uhd", args="type=b200")
    assert report["uhd images"].status == "problem"
    assert "uhd_images_downloader" in report["uhd images"].fix
    assert "apt install uhd-host" in report["uhd-host"].fix
    put(tmp_path / folder, {"usrp_b200_fw.hex": "", "usrp_b210_fpga.bin": ""})
    assert examine("uhd", args="type=b200")["uhd images"].status == "ok"


def test_an_ethernet_usrp_needs_no_images_on_the_host(examine):
    report = examine("uhd", args="addr=192.168.10.2")
    assert {finding.status for finding in report.values()} == {"note"}
    assert "uhd_image_loader" in report["Ethernet USRP setup"].fix


def test_each_soapy_device_needs_its_own_module(examine):
    report = examine("soapy", ["HackRFSupport"], args="driver=hackrf", rx_args="driver = lime")
    assert (report["HackRF"].status, report["LimeSDR"].status) == ("ok", "problem")
    assert "soapysdr-module-lms7" in report["LimeSDR"].fix


@pytest.mark.parametrize(("frontend", "status"), [("uhd", "problem"), ("emulated", "note")])
def test_a_plugged_in_device_is_known_by_its_usb_id(examine, tmp_path, frontend, status):
    ids = {"idVendor": "2500\n", "idProduct": "0020\n", "busnum": "2\n", "devnum": "7\n"}
    put(tmp_path / "sys/bus/usb/devices/2-1", ids)
    put(tmp_path / "sys/bus/usb/devices/2-1:1.0", {})
    report = examine(frontend, args="serial=31A2B3C")
    assert report["uhd images"].status == report["USRP B2xx on USB"].status == status
    put(tmp_path / "dev/bus/usb/002", {"007": ""})
    assert examine(frontend)["USRP B2xx on USB"].status == "ok"


@pytest.mark.parametrize("usb_id", ["2500:0022", "2cf0:5250"], ids=["B205mini", "bladeRF 2.0"])
def test_the_fix_for_a_forbidden_device_writes_a_rule_for_it_and_a_group(examine, tmp_path, usb_id):
    vendor, product = usb_id.split(":")
    ids = {"idVendor": vendor, "idProduct": product, "busnum": "2", "devnum": "7"}
    put(tmp_path / "sys/bus/usb/devices/2-1", ids)
    (fix,) = (each.fix for check, each in examine("emulated").items() if "on USB" in check)
    script = 'sudo() { echo "$@"; [ $1 != tee ] || cat; }; ' + re.search("`(.*)`", fix)[1]
    environment = {"PATH": os.defpath, "USER": "ann"}
    ran = subprocess.check_output(["/bin/sh", "-c", script], env=environment, text=True)
    assert ran.splitlines()[1:] == [
        "usermod -aG plugdev ann",
        f"tee /etc/udev/rules.d/90-linkpilot-{vendor}-{product}.rules",
        f'SUBSYSTEM=="usb", ATTR{{idVendor}}=="{vendor}", ATTR{{idProduct}}=="{product}", '
        'GROUP="plugdev", MODE="0660"',
        "udevadm control --reload",
    ]


@pytest.fixture(params=["env/bin/python", "venv/bin/python"])
def conda_python(request, tmp_path):
    """A conda environment's Python, or that of a venv made from it."""
    for folder in "env/conda-meta", "venv/bin":
        put(tmp_path / folder, {})
    put(tmp_path / "env/bin", {"python": ""})
    (tmp_path / "venv/bin/python").symlink_to(tmp_path / "env/bin/python")
    return request.param


def test_condas_uhd_has_no_use_for_the_systems_images_or_tools(examine, tmp_path, conda_python):
    images = {"usrp_b200_fw.hex": "", "usrp_b210_fpga.bin": ""}
    put(tmp_path / "usr/share/uhd/images", images)
    (tmp_path / "uhd_find_devices").touch(mode=0o755)
    report = examine("uhd", python=conda_python, args="type=b200")
    assert report["uhd images"].fix.startswith(f"`{tmp_path}/env/bin/uhd_images_downloader`")
    assert report["uhd-host"].fix == f"`conda install -p {tmp_path}/env -c conda-forge uhd`"
    put(tmp_path / "env/share/uhd/images", images)
    assert examine("uhd", python=conda_python, args="type=b200")["uhd images"].status == "ok"


@pytest.mark.parametrize("driver", ["lime", "bladerf", "hackrf", "plutosdr", "rtlsdr"])
def test_under_conda_a_soapy_device_gets_condas_packages(examine, conda_python, driver):
    report = examine("soapy", python=conda_python, args=f"driver={driver}")
    fixes = " ".join(finding.fix for finding in report.values())
    assert "conda-forge soapysdr-module-" in fixes
    assert "apt " not in fixes and "Debian" not in fixes


def test_placeholders_are_not_listed_as_radios():
    found = ["driver=null,type=null", "device_id=0, driver=audio", "driver=lime"]
    assert radios_among(found) == ["driver=lime"]
