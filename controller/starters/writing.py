"""Writing a starter's files, with its key kept secret and nothing replaced unasked."""

import os
from pathlib import Path

from controller.starters import EXAMPLES, KEY_FILE, starter_files
from radio_adapters.support.errors import InputError
from radio_adapters.support.files import writing


def write_starter(example: str, out: Path, force: bool) -> list[str]:
    """Returns the files' names within `out`."""
    if example.lower() not in EXAMPLES:
        raise InputError(f"{example!r} is not an example: choose from {', '.join(EXAMPLES)}")
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file: give a folder")
    files = starter_files(example.lower())
    if (taken := [name for name in files if os.path.lexists(out / name)]) and not force:
        raise InputError(
            f"{out.absolute()} already has {', '.join(taken)}: "
            "choose another --out, or add --force to replace what is there"
        )
    for folder in sorted({(out / name).parent for name in files}):
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        _write(out / name, text, mode=0o600 if name == KEY_FILE else 0o666)
    return list(files)


def _write(path: Path, text: str, mode: int) -> None:
    """Write a new file and rename it, so a key is never readable, and a failure spares the old."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        try:
            with os.fdopen(descriptor, "w", encoding="utf-8") as file:
                file.write(text)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
