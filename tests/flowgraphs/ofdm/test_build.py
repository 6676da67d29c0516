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
    frames = [(b"plain", parse_mcs("qpsk-1/2"), 0), (b"twins", parse_mcs("64qam-5/6-ldpc"), 1)]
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


def round_trip(folder, compiler):
    """On a copy of the modem that has yet to be compiled."""
    for package in "flowgraphs", "radio_adapters":
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("*.so"))
    environment = os.environ | {"CC": compiler, "PYTHONPATH": str(folder)}
    command = [sys.executable, "-c", ROUND_TRIP]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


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


def test_a_library_that_cannot_load_is_not_kept(source):
    source.write_text("int absent(void); int answer(void) { return absent(); }")
    with pytest.raises(build.BuildError, match="does not load: undefined symbol: absent"):
        build.build(source.parent)
    assert list(source.parent.iterdir()) == [source]


def test_a_library_that_no_longer_loads_is_compiled_again(source):
    source.write_text("int answer(void) { return 3; }")
    build.library_paths(source.parent)["baseline"].write_text("of another system")
    assert answer(source.parent) == 3


def test_clang_builds_kernels_that_load_and_carry_a_frame(tmp_path):
    done = round_trip(tmp_path, "clang")
    assert (done.stdout.split(), done.stderr) == (["plain", "twins"] * 2, "")


def test_with_no_compiler_the_modem_warns_once_and_works_in_numpy(tmp_path):
    done = round_trip(tmp_path, "no-such-compiler")
    assert done.stdout.split() == ["plain", "twins"] * 2
    (warning,) = done.stderr.splitlines()
    assert "not compiled (no-such-compiler: No such file" in warning
