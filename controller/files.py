"""Writing that a full disk cannot leave half done."""

from pathlib import Path


def append_whole(path: Path, data: bytes, afresh: bool = False) -> None:
    """Add all of `data`, or raise OSError having added none."""
    with path.open("wb" if afresh else "ab", buffering=0) as file:
        written = 0
        try:
            while written < len(data):
                written += file.write(data[written:])
        except OSError:
            if written:
                file.truncate(file.tell() - written)
            raise
