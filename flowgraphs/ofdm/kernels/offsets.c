/* Fitting a frame's carrier and sample-clock offsets to its pilots, and taking them out. */

#include "modem.h"

#define FIRST_LAG 2
#define LAG_GROWTH 4
#define MAX_LAG_SAMPLES 10240
#define CFO_WANDER 1e-6
#define CLOCK_WANDER 0.3e-6

struct offsets {
    double cfo, clock, cfo_variance, clock_variance;
};

/* How far one pilot turns in `lag` symbols, and the precision of that angle. */
static double complex measure_turn(const sample *pilot, long width, const float *signs,
                                   long symbols, long lag, double noise, double *precision) {
    sample turn = 0;
    float total = 0;
    long pairs = symbols - lag;
    for (long s = 0; s < pairs; s++) {
        sample early = pilot[s * width], late = pilot[(s + lag) * width];
        turn += late * conjf(early) * (signs[s] * signs[s + lag]);
        total += power(early) + power(late);
    }
    double strength = sqrt(wide_power(turn)) / pairs;
    noise = MAX(noise, total / (2 * pairs) - strength);
    *precision = 2 * wide_power(turn) / (noise * (2 * MIN(lag, pairs) * strength + pairs * noise));
    return turn;
}

/* One weighted line through the pilots' turns over `lag`. `last` serves only to unwrap them. */
static struct offsets fit_line(const struct layout *layout, const sample *carriers, long symbols,
                               long lag, double noise, struct offsets prior, struct offsets last) {
    /* The normal equations, [a b; b c] × [cfo; clock] = [u; v], begin with the prior. */
    double a = 1 / prior.cfo_variance, b = 0, c = 1 / prior.clock_variance;
    double u = a * prior.cfo, v = c * prior.clock, span = lag * layout->symbol_samples;
    for (long p = 0; p < layout->pilots_count; p++) {
        long k = layout->pilots[p];
        double weight, freq = layout->freqs[k], expected = last.cfo + last.clock * freq;
        double complex turn = measure_turn(carriers + k, layout->width, layout->pilot_signs,
                                           symbols, lag, noise, &weight);
        double offset = expected + remainder(carg(turn) / TAU - expected * span, 1) / span;
        weight *= TAU * span * TAU * span;
        a += weight, b += weight * freq, c += weight * freq * freq;
        u += weight * offset, v += weight * offset * freq;
    }
    double determinant = a * c - b * b;
    return (struct offsets){(c * u - b * v) / determinant, (a * v - b * u) / determinant,
                            c / determinant, a / determinant};
}

long derotate(const struct layout *layout, ARRAY(sample, carriers), struct channel *channel) {
    long width = layout->width, span = layout->symbol_samples;
    REQUIRE(is_layout(layout) && carriers_count % width == 0);
    long symbols = carriers_count / width, longest = MIN(2 * symbols / 3, MAX_LAG_SAMPLES / span);
    REQUIRE(symbols <= MAX_SYMBOLS);
    struct offsets prior = {0, channel->clock_offset,
                            channel->cfo_variance + CFO_WANDER * CFO_WANDER,
                            channel->clock_variance + CLOCK_WANDER * CLOCK_WANDER};
    struct offsets fit = prior;
    for (long lag = 0; lag < longest;) {
        lag = MIN(lag ? LAG_GROWTH * lag : FIRST_LAG, longest);
        fit = fit_line(layout, carriers, symbols, lag, channel->noise, prior, fit);
    }
    channel->cfo += fit.cfo, channel->cfo_variance = fit.cfo_variance;
    channel->clock_offset = fit.clock, channel->clock_variance = fit.clock_variance;

    sample steps[MAX_FFT_SIZE], turns[MAX_FFT_SIZE];
    ramp(layout, -fit.cfo * span, -fit.clock * span, steps);
    memcpy(turns, steps, width * sizeof(sample));
    for (long s = 1; s < symbols; s++)
        for (long k = 0; k < width; k++) {
            carriers[s * width + k] *= turns[k];
            turns[k] *= steps[k];
        }
    return 0;
}
