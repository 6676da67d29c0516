"""Runs the modem's tests on kernels built with clang's sanitisers: `make check-kernels`."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

COMPILER = "clang -g -fsanitize=address,undefined -fno-sanitize-recover=all -shared-libasan"
TESTS = "kernels", "ldpc", "coding", "wild_input", "receiver", "bursts"


def main():
    name = f"libclang_rt.asan-{platform.machine()}.so"
    runtime = subprocess.check_output(["clang", f"-print-file-name={name}"], text=True).strip()
    with tempfile.TemporaryDirectory() as folder:
        for package in "controller", "flowgraphs", "radio_adapters", "tests":
            unbuilt = shutil.ignore_patterns("*.so", "__pycache__")
            shutil.copytree(ROOT / package, Path(folder, package), ignore=unbuilt)
        shutil.copy(ROOT / "pyproject.toml", folder)
        environment = os.environ | {
            "CC": f"env -u LD_PRELOAD {COMPILER}",
            "PYTHONPATH": folder,
            "LD_PRELOAD": runtime,
            "ASAN_OPTIONS": "detect_leaks=0",  # Python keeps much until it ends.
        }
        files = [f"tests/flowgraphs/ofdm/test_{each}.py" for each in TESTS]
        command = [sys.executable, "-m", "pytest", "-q", "--capture=sys", *files]
        return subprocess.run(command, cwd=folder, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
