"""A picture of a recording: its spectrogram, with the frames found in it, and constellations."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from radio_adapters.mcs import BITS_PER_CARRIER
from radio_adapters.sigmf.jobs import DecodedFrame, DecodeJob
from radio_adapters.support.files import writing
from radio_adapters.support.logs import printable
from radio_adapters.support.units import format_frequency

FFT_SIZE, MAX_COLUMNS = 256, 1200
RANGE_DB = 80  # at most, so that digital silence does not take up the colours
MAX_LABELLED_TUNINGS = 10
FRAME_COLOUR, POINT_COLOUR = "#FF5C33", "#0072B2"


class RecordingPlot:
    """Time is cut into columns, so a long recording takes no more memory than a short one."""

    def __init__(self, job: DecodeJob) -> None:
        self._job, self._recording = job, job.recording
        last = job.recording.segments[-1]
        self._span = last.start + last.samples
        self._span_s = self._span / job.recording.sample_rate_hz
        self._columns = min(MAX_COLUMNS, max(1, self._span // FFT_SIZE))
        # For each channel, the columns in which a frame was decoded.
        self._marks = defaultdict[float, NDArray[np.bool_]](lambda: np.zeros(self._columns, bool))

    def mark(self, frame: DecodedFrame) -> None:
        first, last = (int(s / self._span_s * self._columns) for s in (frame.time_s, frame.end_s))
        self._marks[frame.freq_hz][first : last + 1] = True

    def draw(self, constellations: Mapping[str, list[complex]]) -> Figure:
        figure = Figure(figsize=(11, 8 if constellations else 5), dpi=130, layout="constrained")
        if not constellations:
            self._draw_spectrogram(figure.subplots())
            return figure
        rows = figure.add_gridspec(2, height_ratios=[5, 3])
        upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        self._draw_spectrogram(upper.subplots())
        names = [name for name in BITS_PER_CARRIER if name in constellations]
        for name, axes in zip(names, lower.subplots(1, len(names), squeeze=False)[0], strict=True):
            _draw_constellation(axes, name, np.array(constellations[name]))
        return figure

    def save(self, constellations: Mapping[str, list[complex]], path: Path) -> None:
        figure = self.draw(constellations)
        with writing(path):
            figure.savefig(path)

    def _draw_spectrogram(self, axes: Axes) -> None:
        recording, levels_db = self._recording, self._levels_db()
        centres_hz = {segment.centre_hz for segment in recording.segments}
        retunes = len(centres_hz) > 1
        middle_mhz = 0.0 if retunes else 1e-6 * recording.segments[0].centre_hz
        half_mhz = 0.5e-6 * recording.sample_rate_hz
        known_db = levels_db[np.isfinite(levels_db)]
        low_db, high_db = np.percentile(known_db, [2, 99.9]) if known_db.size else (-1, 0)
        image = axes.imshow(
            levels_db.T,
            origin="lower",
            aspect="auto",
            extent=(0, self._span_s, middle_mhz - half_mhz, middle_mhz + half_mhz),
            vmin=max(low_db, high_db - RANGE_DB),
            vmax=high_db,
        )
        axes.figure.colorbar(image, ax=axes, label="dBFS/Hz", pad=0.01)
        axes.set_facecolor("0.85")
        axes.set(xlabel="Time (s)", ylabel="MHz from the tuning" if retunes else "Frequency (MHz)")
        axes.ticklabel_format(useOffset=False)
        legend = "orange: decoded" + "; grey: not recorded" * (known_db.size < levels_db.size)
        axes.set_title(f"{printable(recording.data_path.stem)} ({legend})", parse_math=False)
        self._draw_marks(axes, middle_mhz)
        if retunes and len(centres_hz) <= MAX_LABELLED_TUNINGS:
            self._label_tunings(axes)

    def _levels_db(self) -> NDArray[np.float64]:
        """Each column's mean spectrum, lowest frequency first. NaN where nothing was taken."""
        window = np.hanning(FFT_SIZE)
        powers, counts = np.zeros((self._columns, FFT_SIZE)), np.zeros((self._columns, 1))
        for segment in self._recording.segments:
            index = segment.start
            for piece in self._recording.pieces(segment):
                rows = piece[: len(piece) // FFT_SIZE * FFT_SIZE].reshape(-1, FFT_SIZE)
                middles = index + FFT_SIZE * (np.arange(len(rows)) + 0.5)
                columns = (middles / self._span * self._columns).astype(int)
                columns, firsts, lengths = np.unique(
                    columns.clip(max=self._columns - 1), return_index=True, return_counts=True
                )
                powers[columns] += np.add.reduceat(np.abs(np.fft.fft(rows * window)) ** 2, firsts)
                counts[columns, 0] += lengths
                index += len(piece)
        with np.errstate(all="ignore"):
            densities = powers / (counts * self._recording.sample_rate_hz * (window @ window))
            return np.fft.fftshift(10 * np.log10(np.maximum(densities, 1e-30)), axes=1)

    def _draw_marks(self, axes: Axes, middle_mhz: float) -> None:
        """A line along the upper edge of each burst."""
        segments, column_s = self._recording.segments, self._span_s / self._columns
        ends = [(segment.start + segment.samples) / self._span for segment in segments]
        centres_hz = np.array([segment.centre_hz for segment in segments])
        for freq_hz, marks in self._marks.items():
            columns = np.flatnonzero(marks)
            within = np.searchsorted(ends, columns / self._columns).clip(max=len(ends) - 1)
            offsets_hz = freq_hz + 0.46 * self._job.bandwidth_hz - centres_hz[within]
            starts_s, heights_mhz = columns * column_s, middle_mhz + 1e-6 * offsets_hz
            axes.hlines(heights_mhz, starts_s, starts_s + column_s, FRAME_COLOUR, linewidth=4)

    def _label_tunings(self, axes: Axes) -> None:
        firsts = {each.centre_hz: each.start for each in reversed(self._recording.segments)}
        for centre_hz, index in firsts.items():
            axes.text(
                index / self._span + 0.008,
                0.975,
                format_frequency(centre_hz),
                transform=axes.transAxes,
                va="top",
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 2},
            )


def _draw_constellation(axes: Axes, name: str, points: NDArray[np.complex128]) -> None:
    axes.scatter(points.real, points.imag, s=3, c=POINT_COLOUR, alpha=0.3, lw=0, rasterized=True)
    axes.set(xlim=(-1.6, 1.6), ylim=(-1.6, 1.6), aspect="equal", xlabel="I", ylabel="Q")
    axes.set(title=name.upper(), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    axes.grid(alpha=0.25)
