"""The modem's header codes and bursts, to and from what a recording can hold."""

import numpy as np

FULL_SCALE = 2**15  # Bursts are stored in 16-bit I and Q.


def header_code(name):
    from flowgraphs.ofdm.header import Header, pack_header
    from radio_adapters.mcs import parse_mcs

    header = Header(mcs=parse_mcs(name), payload_bytes=0, seq=0, more=False)
    return int(pack_header(header)[0]) >> 4


def bursts_to_record(mcs_names):
    """Of each waveform, a burst with one frame, and one with a frame of every MCS."""

    def frames(names):
        return [
            {"payload": f"a frame that was sent as {name}", "mcs": name, "seq": 40_000 + 7 * place}
            for place, name in enumerate(names)
        ]

    return {
        f"{waveform}-{count}": {"waveform": waveform, "frames": frames(names)}
        for waveform in ("short", "long")
        for count, names in (("one", ["16qam-3/4"]), ("many", mcs_names))
    }


def samples_of(burst):
    from flowgraphs.ofdm import modulate_burst
    from radio_adapters.mcs import parse_mcs

    frames = [(f["payload"].encode(), parse_mcs(f["mcs"]), f["seq"]) for f in burst["frames"]]
    return modulate_burst(frames, burst["waveform"])


def store_bursts(release, bursts):
    scaled = {name: FULL_SCALE * samples_of(each).view(np.float32) for name, each in bursts.items()}
    rounded = {name: np.round(parts).astype(np.int16) for name, parts in scaled.items()}
    np.savez_compressed(release / "bursts.npz", **rounded)


def stored_burst(release, name):
    with np.load(release / "bursts.npz") as bursts:
        return (bursts[name] / np.float32(FULL_SCALE)).view(np.complex64)


def store_capture(name, frames):
    """What the writer of `linkpilot capture` makes of these frames, a tune and an overflow."""
    from flowgraphs.ofdm import modulate
    from radio_adapters.sigmf.recording import LinkHints
    from radio_adapters.sigmf.writer import RecordingWriter

    channels_hz, rng = (905e6, 915e6), np.random.default_rng(1)
    writer = RecordingWriter(name, 1e6, LinkHints(channels_hz, 1e6, "short", 0.5), "no device")
    for place, frame in enumerate(frames):
        burst = np.pad(modulate(frame, "16qam-1/2", place), 300)
        noise = rng.normal(scale=0.01, size=2 * len(burst)).astype(np.float32).view(np.complex64)
        if place > 1:
            writer.mark_overflow(writer.samples, 10_000 - len(burst))
        writer.write(burst + noise, 10_000 * place, channels_hz[place > 0])
    writer.close()
