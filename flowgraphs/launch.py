"""Run as a script by the Python that has GNU Radio, which need not have linkpilot installed.

It loads our two packages by their paths. Putting their folder on `sys.path` instead would expose
everything else installed there, and GNU Radio cannot run with the daemon's NumPy.
"""

import importlib.util
import os
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def load_package(folder: Path) -> None:
    spec = importlib.util.spec_from_file_location(folder.name, folder / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


def load_packages() -> None:
    """Scripts that GNU Radio Companion generates call this too, once for each of our blocks."""
    # The modem's matrices are small, and BLAS threads would only spin beside the scheduler's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for folder in (HERE.parent / "radio_adapters", HERE):
        if folder.name not in sys.modules:
            load_package(folder)


if __name__ == "__main__":
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != HERE]
    load_packages()

    from flowgraphs.process import main

    sys.exit(main(*sys.argv[1:]))
