"""What record.py wrote down of each release, by the release's folder."""

from pathlib import Path

import yaml

RECORDINGS = {
    path.parent: yaml.safe_load(path.read_text())
    for path in sorted(Path(__file__).parent.glob("*/recording.yaml"))
}
assert RECORDINGS


def releases_with(part):
    releases = [release for release, recording in RECORDINGS.items() if part in recording]
    assert releases, f"no recording has {part!r}"
    return releases
