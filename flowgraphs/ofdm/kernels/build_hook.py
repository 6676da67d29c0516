"""Hatchling's hook, which compiles the kernels into a wheel. `pyproject.toml` names this file."""

import runpy
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDER = "flowgraphs/ofdm/kernels"


class KernelsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # By path: importing it would import its package, and NumPy with that.
        builder = runpy.run_path(str(Path(self.root, FOLDER, "build.py")))
        self._scratch = tempfile.TemporaryDirectory()
        try:
            if version == "editable":
                builder["build"]()
                return
            libraries = builder["build"](Path(self._scratch.name)).values()
        except builder["BuildError"] as error:
            self.app.display_warning(f"The modem's kernels were not compiled: {error}")
            return
        build_data["force_include"] |= {str(path): f"{FOLDER}/{path.name}" for path in libraries}
        # ctypes loads them, so they suit any Python on this platform.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data |= {"pure_python": False, "tag": f"py3-none-{platform}"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
