"""How well an air's trace predicts the modem: `python -m tests.benchmarks.air_agreement`."""

import numpy as np

from radio_adapters.channels.air import Air, Fading
from tests.air_plans import PLAN
from tests.flowgraphs.frontends.test_propagation import delivers, path_for

MOMENTS = 300
MULTIPATH = {
    "flat": Fading(doppler=0.2, taps=1),
    "mild": Fading(doppler=0.2),
    "strong": Fading(doppler=0.2, tap_spacing=30e-9, delay_spread=100e-9),
}


def compare(fading):
    """Predicted and real success at every rate, on one channel at each moment."""
    propagation = path_for(Air(duration=300, snr=15, fading=fading))
    trace, predicted, real = propagation.trace, [], []
    for moment, time_s in enumerate(np.linspace(0, trace.duration_s, MOMENTS, endpoint=False)):
        channel = moment % len(PLAN.channels)
        predicted.append(trace.success[trace.step_at(time_s), channel])
        real.append([delivers(propagation, channel, r, time_s) for r in range(len(PLAN.rates))])
    return np.array(predicted), np.array(real)


def main():
    for name, fading in MULTIPATH.items():
        predicted, real = compare(fading)
        best = np.arange(MOMENTS), (predicted * PLAN.rates_mbps).argmax(axis=1)
        promised, got = ((success * PLAN.rates_mbps)[best].mean() for success in (predicted, real))
        print(f"{name}: success {predicted.mean():.3f} predicted, {real.mean():.3f} real")
        print(f"  at the trace's best rate: {promised:.1f} Mbps predicted, {got:.1f} real")
        print("  real less predicted, by rate:", (real - predicted).mean(axis=0).round(2))


if __name__ == "__main__":
    main()
