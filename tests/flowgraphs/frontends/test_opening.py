"""The drivers are stood in for by what they print, as it is in libuhd 4.3 and libbladeRF 2.5."""

import os

import pytest

from flowgraphs.frontends.opening import opening, refuse_null_device
from radio_adapters.support.errors import RunError

NOT_FOUND = "LookupError: KeyError: No devices found for ----->\nEmpty Device Address"
NO_FIRMWARE = (
    "\x1b[1;33m[WARNING] [B200] \x1b[0;39mEnvironmentError: IOError: "
    "Could not find path for image: usrp_b200_fw.hex\n\nUsing images directory: <no images"
)


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())


@pytest.mark.parametrize(
    ("printed", "raised", "expected"),
    [
        (NO_FIRMWARE, NOT_FOUND, r"not installed.*usrp_b200_fw\.hex.*doctor.*UHD_IMAGES_DIR"),
        ("[ERROR] [USB] USB open failed: insufficient permissions.", NOT_FOUND, "doctor.*udev"),
        ("", "Expected FPGA compatibility number 38, but got 36:\n", "got 36.*uhd_image_loader"),
        ("[WARNING @ bladerf2.c:461] FPGA bitstream file not found.", "-19", "bladeRF-cli -L"),
        (
            "[WARNING] [X300] Something\nnew",
            NOT_FOUND,
            r"UHD warned: \[X300\] Something new.*cable",
        ),
    ],
)
def test_a_failure_names_the_drivers_cause_and_its_fix(capfd, printed, raised, expected):
    with pytest.raises(RunError, match=expected) as caught, opening("uhd", "uhd_find_devices"):
        os.write(2, printed.encode())
        raise RuntimeError(raised)
    assert ("cable" in str(caught.value)) == ("cable" in expected)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("installed", [False, True])
def test_a_host_without_uhd_host_is_told_to_install_it(tmp_path, installed):
    os.environ["PATH"] = str(tmp_path)
    if installed:
        (tmp_path / "uhd_find_devices").touch(mode=0o755)
    with pytest.raises(RunError) as caught, opening("uhd", "uhd_find_devices"):
        raise RuntimeError(NOT_FOUND)
    assert ("linkpilot doctor" in str(caught.value)) != installed


def test_a_device_that_opens_has_its_warnings_logged_without_the_chatter(caplog):
    with opening("uhd", "uhd_find_devices"):
        os.write(
            1, b"[INFO] [UHD] linux\n[WARNING] [UDP] A small buffer.\nRun sysctl.\nALSA lib x\n"
        )
    assert caplog.messages == ["UHD: [UDP] A small buffer. Run sysctl."]


def test_a_placeholder_with_no_tuner_is_no_device():
    with pytest.raises(RunError, match="no device was found"), opening("uhd", "uhd_find_devices"):
        refuse_null_device([(70e6, 6e9)])
        refuse_null_device([(0.0, 0.0)])


def test_a_device_opens_on_a_python_built_for_an_old_glibc_as_condas_is(monkeypatch, caplog):
    monkeypatch.delattr(os, "memfd_create", raising=False)
    with opening("uhd", "uhd_find_devices"):
        os.write(2, b"[WARNING] [B200] The clock is slow.\n")
    assert "The clock is slow" in caplog.text
