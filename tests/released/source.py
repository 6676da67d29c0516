"""A release's own source, so that its stations can meet today's in a clone with no history."""

import gzip
import io
import shutil
import subprocess
import tarfile
from pathlib import Path

from tests.support import ROOT

PACKAGES = "controller", "flowgraphs", "radio_adapters"
NOT_FOR_A_STATION = (
    "controller/lab/*/*",
    "controller/starters/examples",
    "flowgraphs/grc",
    "flowgraphs/recordings",
)
KERNELS = Path("flowgraphs", "ofdm", "kernels")


def archive_of(commit):
    return Path(__file__).with_name(commit) / "source.tar.gz"


def pack(commit, checkout):
    """The archive holds no time, owner or mode of the checkout's, so its bytes are reproducible."""
    listing = "git", "ls-files", *PACKAGES, *(f":!{path}" for path in NOT_FOR_A_STATION)
    names = subprocess.check_output(listing, cwd=checkout, text=True).splitlines()
    with (
        gzip.GzipFile(archive_of(commit), "wb", mtime=0) as zipped,
        tarfile.open(fileobj=zipped, mode="w", format=tarfile.USTAR_FORMAT) as archive,
    ):
        for name in sorted(names):
            data, member = (checkout / name).read_bytes(), tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))


def unpack(commit, folder):
    """Gives `folder / commit`, which then holds the release's packages and suits PYTHONPATH."""
    root = Path(folder) / commit
    with tarfile.open(archive_of(commit)) as archive:
        for member in archive:
            (path := root / member.name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    # A library's name holds a digest of its sources. So the release loads one of today's only if
    # its own C is the same, and is then spared the compiler.
    if (root / KERNELS).is_dir():
        for library in (ROOT / KERNELS).glob("kernels-*.so"):
            shutil.copy(library, root / KERNELS)
    return root
