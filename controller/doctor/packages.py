"""Where a Python's GNU Radio came from, which decides how anything is added to it."""

import shlex
import shutil
from pathlib import Path
from typing import NamedTuple


class Package(NamedTuple):
    """Its names in Debian and in conda-forge."""

    debian: str
    conda: str

    def install(self, conda_prefix: Path | None) -> str:
        """conda's GNU Radio loads none of the system's libraries, so apt cannot help it."""
        if conda_prefix is None:
            return f"`apt install {self.debian}`"
        return f"`conda install -p {shlex.quote(str(conda_prefix))} -c conda-forge {self.conda}`"


def conda_prefix_of(python: str | Path) -> Path | None:
    """Its conda environment, active or not. A venv's Python is a link to the one beneath it."""
    prefix = Path(python).resolve().parent.parent
    return prefix if (prefix / "conda-meta").is_dir() else None


def find_tool(name: str, python: str | Path) -> str | None:
    """Under conda the system's tool does not count, as it is of another GNU Radio or UHD."""
    if prefix := conda_prefix_of(python):
        return shutil.which(name, path=prefix / "bin")
    return shutil.which(name, path=Path(python).parent) or shutil.which(name)
