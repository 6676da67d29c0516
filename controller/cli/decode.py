"""`linkpilot decode`: list the bursts in a SigMF recording."""

import sys
from collections.abc import Callable
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.options import Force, Json, flag_parser
from radio_adapters.support.logs import start_logging
from radio_adapters.support.units import format_frequency, parse_frequency, parse_hertz

if TYPE_CHECKING:
    from radio_adapters.sigmf.jobs import DecodedFrame, DecodeJob, DecodeTotals

ROW = "{:>5} {:>9} {:>9}  {:<9} {:>5} {:>6} {:>6} {:>7}  {}"
HEADINGS = "burst", "time s", "MHz", "MCS", "bytes", "SNR dB", "EVM dB", "CFO Hz", "frame"


def _frequency_option(parse: Callable[[str], float], help: str) -> object:
    return typer.Option(parser=flag_parser(parse), metavar="FREQUENCY", help=help)


Name = Annotated[
    Path, typer.Argument(metavar="NAME", readable=False, help="A recording, with any suffix.")
]
Channels = Annotated[
    list[float] | None,
    _frequency_option(parse_hertz, "A channel's centre; repeat it for more. Else the tuning."),
]
Bandwidth = Annotated[
    float | None, _frequency_option(parse_frequency, "Each channel's width. Else the sample rate.")
]
SampleRate = Annotated[float | None, _frequency_option(parse_frequency, "The recording's rate.")]
Waveform = Annotated[str | None, typer.Option(metavar="NAME", help="short or long. Else both.")]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the spectrogram and constellations.")
]


def decode(
    name: Name,
    channel: Channels = None,
    bandwidth: Bandwidth = None,
    waveform: Waveform = None,
    sample_rate: SampleRate = None,
    plot: Plot = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """List the bursts in a SigMF recording, with their SNR, EVM and carrier offset.

    The flags about the signal overrule the metadata. A recording by `capture` needs none of them.

    Example: linkpilot decode band --plot band.png
    """
    from controller.launchers.decoder import plan_decoding, run_decoder
    from radio_adapters.sigmf.jobs import DecodeTotals
    from radio_adapters.sigmf.reader import read_recording

    start_logging("decode")
    if plot:
        from controller.lab.plots.figures import check_figure_path
        from controller.lab.plots.recording import RecordingPlot

        check_figure_path(plot, force)
    recording = read_recording(name, sample_rate)
    job = plan_decoding(recording, channel or (), bandwidth, waveform, plot is not None)
    picture = RecordingPlot(job) if plot else None
    for number, answer in enumerate(run_decoder(job)):
        if isinstance(answer, DecodeTotals):
            print(_summary(job, answer), file=sys.stderr if json else sys.stdout)
            if plot and picture:
                picture.save(answer.constellations, plot)
            continue
        if not (number or json):
            print(ROW.format(*HEADINGS))
        print(dumps(answer._asdict()) if json else _row(answer))
        if picture:
            picture.mark(answer)


def _row(frame: "DecodedFrame") -> str:
    whose = f"{frame.mac} {frame.kind}, link {frame.link_id}, {frame.sender}"
    return ROW.format(
        frame.burst,
        f"{frame.time_s:.6f}",
        f"{frame.freq_hz / 1e6:.3f}",
        frame.mcs,
        frame.bytes,
        f"{frame.snr_db:.1f}",
        f"{frame.evm_db:.1f}",
        f"{frame.cfo_hz:+.0f}",
        whose if frame.mac else "of neither MAC",
    )


def _summary(job: "DecodeJob", totals: "DecodeTotals") -> str:
    line = (
        f"{job.recording.recorded_s:.3g} s recorded. Bursts: {totals.bursts}, "
        f"frames: {totals.frames}, damaged headers: {totals.bad_headers}, "
        f"damaged payloads: {totals.bad_payloads}, overflows: {job.recording.overflows}"
    )
    if totals.frames or totals.bad_payloads:
        return line
    return (
        f"{line}\nNothing was found in channels {format_frequency(job.bandwidth_hz)} wide. "
        "Look at --plot, and check --channel, --bandwidth and --waveform against the sender's."
    )
