"""Writing a SigMF recording. It takes its name only when it is whole."""

import json
from dataclasses import asdict
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from radio_adapters.sigmf.recording import LinkHints, paths_of, sha512_of

SAMPLE_BYTES = 8  # cf32_le
META_ROOM_BYTES = 1 << 18  # set aside, so that a disk that fills up can still take the metadata
SIGMF_VERSION = "1.2.0"
EXTENSION = {"name": "linkpilot", "version": "1.0.0", "optional": True}


class RecordingWriter:
    def __init__(self, name: Path, sample_rate_hz: float, link: LinkHints, hardware: str) -> None:
        self.samples = 0
        self._rate_hz = sample_rate_hz
        self._meta_path, self._data_path = paths_of(name)
        _draft(self._meta_path).write_bytes(b" " * META_ROOM_BYTES)
        self._file = _draft(self._data_path).open("wb", buffering=0)
        self._overall = {
            "core:datatype": "cf32_le",
            "core:version": SIGMF_VERSION,
            "core:sample_rate": sample_rate_hz,
            "core:recorder": "linkpilot",
            "core:hw": hardware,
            "core:extensions": [EXTENSION],
        } | {f"linkpilot:{key}": value for key, value in asdict(link).items() if value is not None}
        self._captures: list[dict[str, object]] = []
        self._annotations: list[dict[str, object]] = []
        self._follows_on: tuple[int, float] | None = None  # the index and tuning that leave no gap
        self._stream_began: datetime | None = None

    @property
    def overflows(self) -> int:
        return len(self._annotations)

    def write(self, samples: NDArray[np.complex64], index: int, centre_hz: float) -> None:
        """Add samples that begin at `index` in the stream. A gap or a tune starts a capture."""
        start, data = self.samples, memoryview(samples.astype("<c8", copy=False).tobytes())
        while data:
            data = data[self._file.write(data) :]
        if self._stream_began is None:
            elapsed = timedelta(seconds=(index + len(samples)) / self._rate_hz)
            self._stream_began = datetime.now(timezone.utc) - elapsed
        if (index, centre_hz) != self._follows_on:
            moment = self._stream_began + timedelta(seconds=index / self._rate_hz)
            self._captures.append(
                {
                    "core:sample_start": start,
                    "core:global_index": index,
                    "core:frequency": centre_hz,
                    "core:datetime": moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
                }
            )
        self.samples += len(samples)
        self._follows_on = index + len(samples), centre_hz

    def mark_overflow(self, start: int, lost: int) -> None:
        """Note that `lost` samples are missing just before the recording's sample `start`."""
        self._annotations.append(
            {
                "core:sample_start": start,
                "core:sample_count": 1,
                "core:label": "overflow",
                "core:comment": f"The receiver lost about {lost} samples before this one.",
            }
        )

    def close(self) -> None:
        """With no samples, or on an OSError, it leaves no file and replaces none."""
        data, meta = _draft(self._data_path), _draft(self._meta_path)
        try:
            with self._file:
                self._file.truncate(self.samples * SAMPLE_BYTES)  # A write may have failed halfway.
            if self.samples:
                document = {
                    "global": self._overall | {"core:sha512": sha512_of(data)},
                    "captures": self._captures,
                    "annotations": self._annotations,
                }
                meta.write_text(json.dumps(document, indent=2) + "\n", "utf-8")
                data.replace(self._data_path)
                meta.replace(self._meta_path)
        finally:
            data.unlink(missing_ok=True)
            meta.unlink(missing_ok=True)


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")
