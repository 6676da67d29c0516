"""Reading anyone's SigMF metadata, and checking it against the data file that it describes."""

import json
import logging
import os
import re
import stat
from pathlib import Path

import numpy as np

from radio_adapters.sigmf.fields import Fields
from radio_adapters.sigmf.recording import CaptureSegment, LinkHints, Recording, paths_of, sha512_of
from radio_adapters.support.errors import InputError
from radio_adapters.support.text_file import read_text
from radio_adapters.waveform import WAVEFORMS

log = logging.getLogger(__name__)

MAX_META_BYTES = 16 << 20  # about a hundred thousand annotations
MAX_STREAMS = 1024
MAX_PPM = 1e4
ARCHIVE_SUFFIXES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?")


def read_recording(name: Path, sample_rate_hz: float | None = None) -> Recording:
    """`sample_rate_hz`, if given, stands in for the metadata's."""
    meta_path, data_path = paths_of(name)
    if name.name.endswith(ARCHIVE_SUFFIXES) and not os.path.lexists(meta_path):
        raise InputError(f"{name}: this names a SigMF archive: unpack it, and name what is inside")
    text = read_text(meta_path, MAX_META_BYTES)
    try:
        return _recording(Fields(_parse(text), "the file"), data_path, sample_rate_hz)
    except InputError as error:
        raise InputError(f"{meta_path}: {error}") from None


def _parse(text: str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or has too long a number") from None


def _recording(document: Fields, data_path: Path, sample_rate_hz: float | None) -> Recording:
    if document.get("global") is None:
        raise InputError('it has no "global" object, so it is not SigMF metadata')
    overall = Fields(document.get("global"), "global")
    if overall.get("core:metadata_only") is True:
        raise InputError("core:metadata_only says that it comes without samples")
    component = _component(overall)
    streams = overall.count("core:num_channels", 1, MAX_STREAMS) or 1
    rate_hz = sample_rate_hz or overall.number("core:sample_rate", least=1)
    if rate_hz is None:
        raise InputError("it has no core:sample_rate: give --sample-rate")
    if dataset := overall.text("core:dataset"):
        if Path(dataset).name != dataset or not dataset.isprintable():
            raise overall.wrong("core:dataset", "the name of a file in the same folder")
        data_path = data_path.with_name(dataset)

    captures = document.objects("captures") or [Fields({"core:sample_start": 0}, "captures")]
    sample_bytes = 2 * np.dtype(component).itemsize * streams
    segments = _segments(overall, captures, data_path, sample_bytes)
    labels = [each.get("core:label") for each in document.objects("annotations")]
    link = _link_hints(overall)
    if (digest := overall.text("core:sha512")) and digest.strip().lower() != sha512_of(data_path):
        raise InputError(
            f"{data_path.name} does not match core:sha512, so it is damaged or was edited: "
            "copy it again, or remove that key"
        )
    if streams > 1:
        log.warning("%s interleaves %d receivers: reading the first", data_path, streams)
    return Recording(
        data_path, component, streams, rate_hz, segments, labels.count("overflow"), link
    )


def _component(overall: Fields) -> str:
    """NumPy's name for the type of I and of Q."""
    match = _DATATYPE.fullmatch((overall.text("core:datatype") or "").strip().lower())
    if not match:
        raise overall.wrong("core:datatype", "a SigMF type, such as cf32_le, ci16_le, ci8 or cu8")
    shape, number, order = match.groups()
    if shape == "r":
        raise overall.wrong("core:datatype", "complex (I and Q), such as cf32_le, and this is real")
    size = int(number[1:]) // 8
    if size > 1 and not order:
        log.warning("core:datatype %s gives no byte order: reading it as little-endian", match[0])
    return f"{'>' if order == '_be' else '<'}{number[0]}{size}"


def _segments(
    overall: Fields, captures: list[Fields], data_path: Path, sample_bytes: int
) -> tuple[CaptureSegment, ...]:
    headers = [capture.count("core:header_bytes") or 0 for capture in captures]
    other_bytes = sum(headers) + (overall.count("core:trailing_bytes") or 0)
    total = _count_samples(data_path, other_bytes, sample_bytes)
    starts = _starts(captures, overall.count("core:offset") or 0)
    if starts[-1] > total:
        raise InputError(
            f"a capture starts at sample {starts[-1]:,}, but {data_path.name} has only "
            f"{total:,}: it was cut short"
        )

    segments: list[CaptureSegment] = []
    skipped_bytes, index = 0, captures[0].count("core:global_index") or 0
    origin = index
    for capture, header, start, end in zip(
        captures, headers, starts, [*starts[1:], total], strict=True
    ):
        skipped_bytes += header
        index = max(index, capture.count("core:global_index") or 0)
        first_byte = start * sample_bytes + skipped_bytes
        centre_hz = capture.number("core:frequency") or 0.0
        if end > start:
            segments.append(CaptureSegment(first_byte, end - start, index - origin, centre_hz))
        index += end - start
    if not segments:
        raise InputError(f"{data_path.name} holds no samples after the first capture's start")
    return tuple(segments)


def _count_samples(data_path: Path, other_bytes: int, sample_bytes: int) -> int:
    try:
        status = data_path.stat()
    except OSError as error:
        raise InputError(f"cannot read its samples, {data_path.name}: {error.strerror}") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{data_path.name} is not a plain file")
    total, spare = divmod(status.st_size - other_bytes, sample_bytes)
    if total <= 0:
        raise InputError(f"{data_path.name} holds no samples")
    if spare:
        raise InputError(
            f"{data_path.name} ends in the middle of a sample of {sample_bytes} bytes: "
            f"correct core:datatype, or cut the file to {status.st_size - spare} bytes"
        )
    return total


def _starts(captures: list[Fields], offset: int) -> list[int]:
    """Where each capture starts in the data file, in samples."""
    starts: list[int] = []
    for capture in captures:
        start = capture.count("core:sample_start")
        if start is None or (starts and start < starts[-1]):
            raise capture.wrong("core:sample_start", "a sample's number, in rising order")
        starts.append(start)
    # The specification counts them from core:offset in one place, and from the file in another.
    return [start - offset for start in starts] if starts[0] >= offset else starts


def _link_hints(overall: Fields) -> LinkHints:
    waveform = overall.text("linkpilot:waveform")
    if waveform is not None and waveform not in WAVEFORMS:
        raise overall.wrong("linkpilot:waveform", " or ".join(WAVEFORMS))
    return LinkHints(
        channels_hz=overall.frequencies("linkpilot:channels_hz"),
        bandwidth_hz=overall.number("linkpilot:bandwidth_hz", least=1),
        waveform=waveform,
        ppm=overall.number("linkpilot:ppm", -MAX_PPM, MAX_PPM) or 0.0,
    )
