"""The process behind `linkpilot capture`. It opens a receiver alone, so it cannot transmit."""

import json
import os
import signal
import sys
import threading
import time
from pathlib import Path

from gnuradio import gr

from flowgraphs.blocks.sample_sink import Restart, SampleSink
from flowgraphs.frontends import soapy, uhd
from flowgraphs.frontends.rf_chain import DRIVER_ERRORS, RfChain
from flowgraphs.frontends.sample_clock import SampleClock
from flowgraphs.ofdm.arrays import Samples
from flowgraphs.recordings.sweep import Sweep
from radio_adapters.sigmf.recording import LinkHints, paths_of
from radio_adapters.sigmf.writer import RecordingWriter
from radio_adapters.spec import RadioSpec, decode_spec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import printable, report_failure, start_logging
from radio_adapters.support.supervision import HELD_SIGNALS

BUFFER_S = 0.25  # of the stream, to carry it over a stall of the disk's
SETTLING_S = 0.1  # left out after each tune: far more than a synthesiser and USB take
NO_SAMPLES_S = 5.0
POLL_S = 0.01


def main(encoded_spec: str, name: str, duration_s: str, style: str) -> int:
    spec = decode_spec(encoded_spec)
    start_logging("capture", spec.log_format)
    gr.logging().set_default_level(gr.log_levels.warn)
    results = os.dup(1)
    os.dup2(2, 1)  # GNU Radio and its drivers log to standard output, which is for results.
    stopped = threading.Event()
    for number in HELD_SIGNALS:
        signal.signal(number, lambda *_: stopped.set())
    signal.pthread_sigmask(signal.SIG_UNBLOCK, HELD_SIGNALS)
    try:
        chain = (uhd if spec.frontend == "uhd" else soapy).open_receiver(spec)
        capture = Capture(spec, chain, Path(name), float(duration_s))
        capture.run(stopped)
        os.dup2(results, 1)
        print(json.dumps(capture.summary()) if style == "json" else _in_words(capture))
        sys.stdout.flush()
    except (InputError, RunError, OSError) as error:
        return report_failure(error)
    return 0


class Capture:
    """The stream's thread writes, and the caller's tunes."""

    def __init__(self, spec: RadioSpec, chain: RfChain, name: Path, duration_s: float) -> None:
        plan, self.rate_hz = spec.plan, chain.rate_hz()
        self.meta_path, self._data_path = paths_of(name)
        channels_hz = tuple(channel.freq_hz for channel in plan.channels)
        hints = LinkHints(channels_hz, plan.bandwidth_hz, plan.waveform, spec.device.ppm)
        gain_db = spec.device.fixed_rx_gain
        if spec.device.rx_gain == "auto":  # One gain throughout, so that levels can be compared.
            lows, highs = zip(*chain.gains_db(), strict=True)
            chain.set_gain(gain_db := round((min(lows) + max(highs)) / 2))
        self.writer = RecordingWriter(name, self.rate_hz, hints, _hardware(spec, gain_db))
        tunings_hz = list(dict.fromkeys(map(spec.tuning_hz, range(len(channels_hz)))))
        dwell = max(1, round(duration_s * self.rate_hz / len(tunings_hz)))
        self._sweep = Sweep(self.writer, tunings_hz, dwell)
        self._chain, self._clock = chain, SampleClock(self.rate_hz)
        self._lock = threading.Lock()
        self._failure: str | None = None

    def run(self, stopped: threading.Event) -> None:
        """Whatever ends it, what was recorded until then is kept."""
        graph, sink = gr.top_block("linkpilot capture"), SampleSink(self._receive)
        self._chain.block.set_min_output_buffer(round(BUFFER_S * self.rate_hz))
        graph.connect(self._chain.block, sink)
        try:
            graph.start()
            self._follow_sweep(stopped)
        finally:
            graph.stop()
            graph.wait()
            self.writer.close()
            self._chain.close()
        if self._failure or not self.writer.samples:
            kept = f"{self.recorded_s:.3g} s are in {self.meta_path}"
            outcome = kept if self.writer.samples else "nothing was written"
            raise RunError(f"{self._failure or 'stopped before any sample'}; {outcome}")

    @property
    def recorded_s(self) -> float:
        return self.writer.samples / self.rate_hz

    def summary(self) -> dict[str, object]:
        return {
            "out": str(self.meta_path),
            "samples": self.writer.samples,
            "sample_rate_hz": self.rate_hz,
            "recorded_s": self.recorded_s,
            "overflows": self.writer.overflows,
        }

    def _follow_sweep(self, stopped: threading.Event) -> None:
        heard, silent_s = 0, 0.0
        while not (stopped.is_set() or self._sweep.is_done or self._failure):
            with self._lock:
                wanted_hz = self._sweep.wanted_hz
            if wanted_hz is not None and self._clock.next:
                if not self._tune(wanted_hz):
                    return
                with self._lock:
                    self._sweep.tuned(self._clock.now() + round(SETTLING_S * self.rate_hz))
            time.sleep(POLL_S)
            # Counted in polls, so that a stall of the host's is not held against the device.
            silent_s = silent_s + POLL_S if heard == self._clock.next else 0.0
            heard = self._clock.next
            if silent_s > NO_SAMPLES_S:
                self._failure = f"the receiver gave no samples for {NO_SAMPLES_S:g} s"

    def _tune(self, freq_hz: float) -> bool:
        try:
            self._chain.tune(freq_hz)
        except DRIVER_ERRORS as error:
            self._failure = f'the receiver could not tune (the driver says "{error}")'
        return not self._failure

    def _receive(self, samples: Samples, restart: Restart | None) -> None:
        with self._lock:
            if self._failure:
                return
            self._clock.take(len(samples), restart)
            try:
                self._sweep.take(samples, self._clock.next - len(samples))
            except OSError as error:
                self._failure = f"{self._data_path}: cannot write it: {error.strerror}"


def _hardware(spec: RadioSpec, gain_db: float | None) -> str:
    """Without `args`, which may hold a serial number or an address: recordings get passed on."""
    gain = "the driver's gain" if gain_db is None else f"a gain of {gain_db:g} dB"
    return f"{'gr-uhd' if spec.frontend == 'uhd' else 'SoapySDR'}, with {gain}"


def _in_words(capture: Capture) -> str:
    line = f"{capture.meta_path}: {capture.recorded_s:.3g} s at {capture.rate_hz / 1e6:g} MS/s"
    if overflows := capture.writer.overflows:
        line += f"; overflows: {overflows} (lower radio.device.sample_rate, or use a faster disk)"
    return printable(line)
