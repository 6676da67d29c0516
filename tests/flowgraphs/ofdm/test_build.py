import ctypes
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from flowgraphs.ofdm.kernels import build
from tests.support import ROOT

ROUND_TRIP = """
import numpy as np
from flowgraphs.ofdm import Downconverter, Receiver, Upconverter, modulate_burst
from radio_adapters.mcs import parse_mcs

for waveform in "short", "long":
    frames = [(b"plain", parse_mcs("qpsk-1/2"), 0), (b"twins", parse_mcs("64qam-5/6"), 1)]
    sent = Upconverter(2).convert(np.pad(modulate_burst(frames, waveform), 3000), 0.23)
    for got in Receiver(waveform).feed(Downconverter(2).convert(sent + 0.1, 0.2)):
        print(got.payload.decode())
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A tiny file in place of the kernels' sources."""
    monkeypatch.setattr(build, "SOURCES", tmp_path)
    return tmp_path / "answer.c"


def answer(folder):
    return ctypes.CDLL(str(build.build(folder)["baseline"])).answer()


def test_a_changed_source_is_compiled_again_and_the_old_library_goes(source):
    for number in 41, 42:
        source.write_text(f"int answer(void) {{ return {number}; }}")
        assert answer(source.parent) == number
    assert set(source.parent.iterdir()) == {source, *build.library_paths(source.parent).values()}


def test_an_unchanged_source_needs_no_compiler(source, monkeypatch):
    source.write_text("int answer(void) { return 1; }")
    build.build(source.parent)
    monkeypatch.setenv("CC", "false")
    assert answer(source.parent) == 1


def test_builds_that_race_each_get_a_whole_library(source):
    source.write_text("int answer(void) { return 2; }")
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(answer, [source.parent] * 4)) == [2] * 4


def test_a_compilers_error_is_passed_on(source):
    source.write_text("int answer(void) { return }")
    with pytest.raises(build.BuildError, match=r"answer\.c.*error"):
        build.build(source.parent)


def test_with_no_compiler_the_modem_warns_once_and_works_in_numpy(tmp_path):
    for package in "flowgraphs", "radio_adapters":
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.so"))
    environment = os.environ | {"CC": "no-such-compiler", "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-c", ROUND_TRIP]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["plain", "twins"] * 2
    (warning,) = done.stderr.splitlines()
    assert "not compiled (no-such-compiler: No such file" in warning
