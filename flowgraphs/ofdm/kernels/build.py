"""Compiling the kernels. A wheel's build runs this file too, so it needs only the standard library.

A library's name holds a digest of its sources, so one that is out of date is never loaded.
"""

import ctypes
import hashlib
import os
import platform
import shlex
import subprocess
import tempfile
from pathlib import Path

SOURCES = Path(__file__).resolve().parent
# Sums may be reordered, so that loops are vectorised, but NaN and infinity keep their meaning.
FLAGS = ["-std=gnu11", "-O3", "-funroll-loops", "-fPIC", "-ffast-math", "-fno-finite-math-only"]
# Every processor of this architecture runs the baseline, which says whether it runs AVX2 too.
VARIANTS: dict[str, list[str]] = {"baseline": []}
if platform.machine() == "x86_64":
    VARIANTS["avx2"] = ["-mavx2", "-mfma"]


class BuildError(Exception):
    pass


def library_paths(folder: Path = SOURCES) -> dict[str, Path]:
    digest = hashlib.sha256(repr((FLAGS, VARIANTS, platform.machine())).encode())
    for source in sorted(SOURCES.glob("*.[ch]")):
        digest.update(source.read_bytes())
    return {name: folder / f"kernels-{digest.hexdigest()[:12]}-{name}.so" for name in VARIANTS}


def build(folder: Path = SOURCES) -> dict[str, Path]:
    """Each variant's library, compiled now unless it loads. Processes may race to do this."""
    paths = library_paths(folder)
    try:
        for name, path in paths.items():
            if _why_unloadable(path):
                _compile(VARIANTS[name], path)
                for stale in set(folder.glob("kernels-*.so")) - set(paths.values()):
                    stale.unlink(missing_ok=True)
    except OSError as error:
        raise BuildError(f"{error.filename}: {error.strerror}") from None
    return paths


def _compile(flags: list[str], path: Path) -> None:
    sources = sorted(SOURCES.glob("*.c"))
    with tempfile.TemporaryDirectory(prefix=".building-", dir=path.parent) as scratch:
        _run_compiler(scratch, "-c", *FLAGS, *flags, *map(str, sources))
        # Linking with -ffast-math would change the floating-point mode of the whole process.
        _run_compiler(scratch, "-shared", "-o", path.name, *(f"{s.stem}.o" for s in sources), "-lm")
        built = Path(scratch, path.name)
        if cause := _why_unloadable(built):
            raise BuildError(f"the compiled library does not load: {cause}")
        built.replace(path)


def _why_unloadable(path: Path) -> str | None:
    """A compiler may only warn of an unknown function, and the linker leaves it to the loader."""
    try:
        ctypes.CDLL(str(path))
    except OSError as error:
        return str(error).removeprefix(f"{path}: ")
    return None


def _run_compiler(folder: str, *arguments: str) -> None:
    compiler = shlex.split(os.environ.get("CC") or "cc")
    done = subprocess.run(
        [*compiler, *arguments], cwd=folder, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "error:" in line]
        raise BuildError(errors[0] if errors else f"{compiler[0]} ended with {done.returncode}")
