"""On a folder that stands for a host's files."""

import pytest

from controller.config.schema import RadioSection
from controller.doctor.devices import Installation, check_devices
from flowgraphs.process.probe import radios_among


@pytest.fixture
def examine(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("UHD_IMAGES_DIR", raising=False)

    def examine(frontend, modules=(), **device):
        host = Installation(tmp_path / "usr/bin/python3", "UHD 4.3.0.0+ds1-5", modules, tmp_path)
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


def test_placeholders_are_not_listed_as_radios():
    found = ["driver=null,type=null", "device_id=0, driver=audio", "driver=lime"]
    assert radios_among(found) == ["driver=lime"]
