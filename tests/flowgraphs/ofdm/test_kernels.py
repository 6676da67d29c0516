"""Every C kernel, in every variant that this processor runs, is held to its NumPy twin."""

import dataclasses
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowgraphs.frontends.emulated.impairments import impair, noise
from flowgraphs.ofdm import BURST_POWER, modulate
from flowgraphs.ofdm.header import Header, pack_header
from flowgraphs.ofdm.interleaver import interleaver
from flowgraphs.ofdm.kernels.binding import LIBRARIES, TWINS, bind
from flowgraphs.ofdm.kernels.canceller import TONE
from flowgraphs.ofdm.kernels.channel import ChannelEstimate
from flowgraphs.ofdm.kernels.coding import HALF_STEP, bits_per_axis
from flowgraphs.ofdm.kernels.frame import read_preamble
from flowgraphs.ofdm.kernels.ldpc import ldpc_encode
from flowgraphs.ofdm.kernels.offsets import derotate
from flowgraphs.ofdm.kernels.transform import analyse
from flowgraphs.ofdm.layout import HEADER_BYTES, layout_of
from flowgraphs.ofdm.ldpc_code import ldpc_code
from radio_adapters.mcs import CONVOLUTIONAL, MCS_BY_NAME
from radio_adapters.waveform import WAVEFORMS

ARGUMENTS = {}  # for each kernel, what draws a call's arguments


def arguments(draw):
    ARGUMENTS[draw.__name__.removeprefix("for_")] = draw
    return draw


def blank(shape, dtype=np.complex64):
    return np.zeros(shape, dtype)


class Scene:
    """A frame as a receiver meets it, with a second path and both offsets."""

    def __init__(self, rng, schemes=MCS_BY_NAME):
        self.layout = layout = layout_of(rng.choice(list(WAVEFORMS)))
        self.mcs, self.payload = schemes[rng.choice(list(schemes))], rng.bytes(100)
        sent = modulate(self.payload, self.mcs, 0, layout.waveform.name)
        self.lead, self.cfo = (
            int(rng.integers(20, 90)),
            rng.uniform(-1, 1) * min(layout.waveform.max_cfo, 0.1),
        )
        echoed = np.pad(sent, (self.lead, 600))
        echoed += np.roll(echoed, rng.integers(1, 6)) * np.complex64(0.3j)
        self.samples = impair(echoed, 30, rng, frequency_offset=self.cfo, max_delay_samples=1)
        self.burst = self.samples[self.lead - 4 :]
        self.frame = self.burst[len(layout.training) : len(sent)]
        self.scale = (layout.width / BURST_POWER) ** 0.5 / layout.fft_size
        self.channel = ChannelEstimate(scale=self.scale, cfo=self.cfo + 2e-5)
        read_preamble(layout, self.burst, self.channel, blank(HEADER_BYTES, np.uint8))
        self.windows = layout.windows[: len(self.frame) // layout.symbol_samples]
        self.carriers = blank((len(self.windows), layout.width))
        analyse(layout, self.frame, self.windows, self.channel, self.carriers)


@arguments
def for_mix(rng):
    count = rng.integers(1, 1000)
    return noise(count, 1, rng), rng.uniform(-0.5, 0.5), rng.random(), blank(count)


@arguments
def for_count_peaks(rng):
    return noise(rng.integers(1, 1000), 1, rng), rng.uniform(0, 3)


@arguments
def for_interpolate(rng):
    count, factor, taps = rng.integers(1, [700, 9, 65]).tolist()
    branches = rng.normal(size=(factor, taps)).astype(np.float32)
    return noise(count, 1, rng), branches, factor, blank((count + taps - 1) * factor)


@arguments
def for_decimate(rng):
    count, factor, taps = rng.integers(1, [700, 9, 65]).tolist()
    branches = rng.normal(size=(factor, taps)).astype(np.float32)
    return noise((count + taps - 1) * factor, 1, rng), branches, factor, blank(count)


@arguments
def for_resample(rng):
    count, phases, step, first, half = rng.integers(1, [300, 30, 60, 100, 9]).tolist()
    taps = rng.normal(size=(phases, 4 * half)).astype(np.float32).repeat(2, axis=1)
    samples = noise((first + step * (count - 1)) // phases + 4 * half, 1, rng)
    return samples, taps, phases, first, step, blank(count)


@arguments
def for_admit(rng):
    samples = noise(rng.integers(1, 1000), rng.choice([0.01, 1]), rng)
    samples[rng.integers(len(samples))] = rng.choice([0, np.nan, np.inf, complex(0, -np.inf)])
    return samples, blank(len(samples)), blank(len(samples), np.uint8)


@arguments
def for_search(rng):
    scene = Scene(rng)
    period = scene.layout.fft_size // 4
    samples = np.concatenate([noise(period * rng.integers(60), 1e-4, rng), scene.samples])
    samples = samples[: period * rng.integers(21, len(samples) // period)]
    samples += np.float32(rng.choice([0, 0.03]))
    return samples, period, rng.uniform(0.28, 0.85), int(rng.integers(20)), np.zeros(3)


@arguments
def for_cancel_tone(rng):
    state, cycles = np.zeros(TONE.itemsize // 8), rng.uniform(-0.5, 0.5)
    state.view(TONE)[0] = rng.random(), 0, cycles, 1e-3, 0, 1e-6, 1e-8, 0, rng.integers(64), 0
    count = 64 * rng.integers(1, 50) - int(state.view(TONE)[0]["filled"])  # It ends with a block.
    wave = np.exp(2j * np.pi * (cycles + 1e-5) * np.arange(count))
    return wave.astype(np.complex64) + noise(len(wave), 0.01, rng), state


@arguments
def for_analyse(rng):
    scene = Scene(rng)
    starts = np.sort(rng.choice(scene.windows, rng.integers(1, 20)))
    return (
        scene.layout,
        scene.frame,
        starts,
        scene.channel,
        blank((len(starts), scene.layout.width)),
    )


@arguments
def for_synthesise(rng):
    layout, count = layout_of(rng.choice(list(WAVEFORMS))), rng.integers(1, 20)
    carriers = noise(count * layout.width, 1, rng).reshape(count, -1)
    return layout, carriers, blank(count * layout.symbol_samples)


@arguments
def for_encode(rng):
    scene, rows = Scene(rng, CONVOLUTIONAL), rng.integers(1, 9)
    octets, points = rng.integers(0, 256, 1200, np.uint8), blank((rows, scene.layout.width))
    return octets, *interleaver(scene.mcs, scene.layout), scene.mcs.bits_per_carrier, points


@arguments
def for_decode(rng):
    """Levels at random, from the timid, which tie, to the wild, which strain the metrics."""
    scene, most = Scene(rng, CONVOLUTIONAL), rng.choice([2, 40, 128])
    sources, coded_bits = interleaver(scene.mcs, scene.layout)
    levels = rng.integers(-most, most, 4 * len(sources), np.int8)
    return levels, sources, coded_bits, blank(rng.integers(1, coded_bits // 4), np.uint8)


@arguments
def for_ldpc_encode(rng):
    layout, size = layout_of(rng.choice(list(WAVEFORMS))), int(4 * 600 ** rng.random())
    mcs = MCS_BY_NAME[rng.choice([name for name in MCS_BY_NAME if name not in CONVOLUTIONAL])]
    points = blank((layout.waveform.payload_symbols(mcs, size - 4), layout.width))
    octets = rng.integers(0, 256, size, np.uint8)
    return ldpc_code(size, mcs.bits_per_carrier, layout), octets, points


@arguments
def for_ldpc_decode(rng):
    """A codeword's levels, from the clean, through those that take long, to the hopeless."""
    code, octets, points = for_ldpc_encode(rng)
    ldpc_encode(code, octets, points)
    planes = [points.view(np.float32) / HALF_STEP[code.bits_per_carrier]]
    for fold in range(bits_per_axis(code.bits_per_carrier) - 1, 0, -1):
        planes.append(np.abs(planes[-1]) - 2**fold)
    signs = np.sign(np.stack(planes, axis=1))
    levels = rng.choice([3, 12, 100]) * rng.normal(signs, rng.uniform(0.2, 0.9))
    return code, levels.clip(-128, 127).astype(np.int8), blank(len(octets), np.uint8)


@arguments
def for_estimate_channel(rng):
    scene = Scene(rng)
    hiss = noise(3 * scene.layout.width, 10 ** rng.uniform(-3, 0), rng).reshape(3, -1)
    return scene.layout, scene.channel.gains(scene.layout.width) + hiss, ChannelEstimate()


@arguments
def for_sound_header(rng):
    scene = Scene(rng)
    header = pack_header(Header(scene.mcs, int(rng.integers(2000)), 0, False))[:HEADER_BYTES]
    return scene.layout, header, scene.carriers[: scene.layout.header_symbols]


@arguments
def for_synchronise(rng):
    scene = Scene(rng)
    spacing = 4 / scene.layout.fft_size
    rough_cfo = scene.cfo - spacing * round(scene.cfo / spacing)
    return scene.layout, scene.samples, 192, ChannelEstimate(scale=scene.scale, cfo=rough_cfo)


@arguments
def for_derotate(rng):
    scene = Scene(rng)
    return scene.layout, scene.carriers, scene.channel


@arguments
def for_equalise(rng):
    scene = Scene(rng)
    skipped, bits = scene.layout.header_symbols, scene.mcs.bits_per_carrier
    derotate(scene.layout, scene.carriers, scene.channel)
    scene.channel.noise *= 10 ** rng.uniform(-0.5, 2)  # so that not every level is saturated
    levels = blank(scene.carriers[skipped:].size * 2 * bits_per_axis(bits), np.int8)
    return scene.layout, scene.carriers, skipped, bits, scene.channel, levels


@arguments
def for_read_preamble(rng):
    scene = Scene(rng)
    channel = ChannelEstimate(scale=scene.scale, cfo=scene.cfo + 2e-5)
    return scene.layout, scene.burst, channel, blank(HEADER_BYTES, np.uint8)


@arguments
def for_read_header(rng):
    scene = Scene(rng)
    return scene.layout, scene.frame, scene.channel, blank(HEADER_BYTES, np.uint8)


@arguments
def for_read_payload(rng):
    scene = Scene(rng)
    bits, payload = scene.mcs.bits_per_carrier, scene.carriers[scene.layout.header_symbols :]
    levels = blank(payload.size * 2 * bits_per_axis(bits), np.int8)
    return scene.layout, scene.frame, bits, scene.channel, levels


@arguments
def for_advance(rng):
    scene = Scene(rng)
    scene.channel.clock_offset, scene.channel.lateness = (
        rng.uniform(-1e-4, 1e-4),
        rng.random() - 0.5,
    )
    return scene.layout, int(rng.integers(300, 60_000)), scene.channel


def copied(values):
    return [
        value.copy() if isinstance(value, np.ndarray | ChannelEstimate) else value
        for value in values
    ]


def assert_alike(ours, twins):
    if isinstance(ours, ChannelEstimate):
        assert_alike(ours.gains(256), twins.gains(256))
        for name in ChannelEstimate.__annotations__:
            slack = {"cfo": 1e-8, "clock_offset": 1e-8, "lateness": 1e-9}.get(name)
            expected = pytest.approx(
                getattr(twins, name), rel=None if slack else 2e-3, abs=slack or 0
            )
            assert getattr(ours, name) == expected, name
    elif isinstance(ours, np.ndarray) and ours.dtype == np.uint8:
        assert np.array_equal(ours, twins)
    elif isinstance(ours, np.ndarray) and ours.dtype == np.int8:
        assert np.abs(ours.astype(int) - twins).max() <= 1  # Soft bits may round either way.
    elif isinstance(ours, np.ndarray):
        ours, twins = np.nan_to_num([ours, twins], posinf=0, neginf=0)
        slack = 1e-6 if ours.dtype == float else 5e-4 * np.abs(twins).max()
        np.testing.assert_allclose(ours, twins, rtol=1e-3, atol=slack)


def test_the_kernels_are_compiled():
    assert "baseline" in LIBRARIES


@pytest.mark.parametrize("name", TWINS)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_a_kernel_computes_what_its_twin_does(name, seed):
    drawn = ARGUMENTS[name](np.random.default_rng(seed))
    expected = copied(drawn)
    result = TWINS[name](*expected)
    for library in LIBRARIES.values():
        computed = copied(drawn)
        assert bind(TWINS[name], library)(*computed) == (result or 0)
        for ours, twins in zip(computed, expected, strict=True):
            assert_alike(ours, twins)


@pytest.mark.parametrize("name", sorted(set(TWINS) - {"count_peaks", "advance"}))
def test_a_kernel_refuses_an_array_that_is_too_short(name):
    drawn = list(ARGUMENTS[name](np.random.default_rng(0)))
    which = [n for n, value in enumerate(drawn) if isinstance(value, np.ndarray)]
    shortened = which[-1] if name in ("cancel_tone", "ldpc_encode") else which[0]
    drawn[shortened] = drawn[shortened].ravel()[:1]
    with pytest.raises(ValueError, match=f"{name} cannot work on"):
        bind(TWINS[name], LIBRARIES["baseline"])(*drawn)


@pytest.mark.parametrize("name", TWINS)
def test_a_kernel_keeps_within_arrays_that_are_cut_short_or_hold_random_bytes(name):
    """It may refuse them. Each lies before a guard, and `make check-kernels` sees reads too."""
    rng = np.random.default_rng(1)
    for library in [*LIBRARIES.values()] * 10:
        drawn = copied(ARGUMENTS[name](rng))
        which = rng.choice([n for n, v in enumerate(drawn) if isinstance(v, np.ndarray)] or [None])
        if which is None:
            return
        whole = drawn[which].reshape(-1)
        if rng.random() < 0.5:
            whole[:] = np.frombuffer(rng.bytes(whole.nbytes), whole.dtype)
        kept = rng.choice([len(whole), rng.integers(len(whole))])
        guard = whole[kept:].tobytes()
        for drawn[which] in whole[:kept].copy(), whole[:kept]:
            with suppress(ValueError):
                bind(TWINS[name], library)(*drawn)
        assert whole[kept:].tobytes() == guard


@pytest.mark.parametrize("samples", [blank(8, np.complex128), blank(16)[::2], blank(8)[::-1]])
def test_a_kernel_refuses_an_array_of_another_type_or_with_gaps(samples):
    with pytest.raises(TypeError):
        bind(TWINS["mix"], LIBRARIES["baseline"])(samples, 0.1, 0.0, blank(8))


def test_a_kernel_refuses_tables_that_disagree():
    layout = dataclasses.replace(layout_of("short"), width=60)
    with pytest.raises(ValueError, match="cannot work on"):
        bind(TWINS["advance"], LIBRARIES["baseline"])(layout, 1000, ChannelEstimate())
