"""SigMF files as another program would write them."""

import json

import numpy as np

CENTRE_HZ = 915e6


def encode(samples, datatype):
    number, _, order = datatype[1:].partition("_")
    bits, parts = int(number[1:]), np.asarray(samples, np.complex128).view(np.float64)
    if number[0] != "f":
        parts = np.rint(parts * 2 ** (bits - 1) + (2 ** (bits - 1) - 0.5) * (number[0] == "u"))
    return parts.astype(f"{'>' if order == 'be' else '<'}{number[0]}{bits // 8}").tobytes()


def write_sigmf(folder, samples, datatype="cf32_le", rate_hz=1e6, overall=(), **sections):
    document = {
        "global": {"core:datatype": datatype, "core:version": "1.0.0", "core:sample_rate": rate_hz}
        | dict(overall),
        "captures": [{"core:sample_start": 0, "core:frequency": CENTRE_HZ}],
        "annotations": [],
    }
    (folder / "air.sigmf-meta").write_text(json.dumps(document | sections, indent=2))
    data = samples if isinstance(samples, bytes) else encode(samples, datatype)
    (folder / "air.sigmf-data").write_bytes(data)
    return folder / "air"


def samples_of(recording):
    return np.concatenate(
        [piece for each in recording.segments for piece in recording.pieces(each)]
    )
