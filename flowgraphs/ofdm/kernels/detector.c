/* Taking samples in, and searching them for a short training field (STF). */

#include "kernel.h"

#define FULL_SCALE 0.99f
#define FIELD_PERIODS 10
#define MAX_PERIODS 1024
#define MAX_TONE_RATIO 0.85
enum { NOTHING, FIELD, TONE };

long admit(ARRAY(const sample, samples), ARRAY(sample, out), ARRAY(uint8_t, clipped)) {
    REQUIRE(out_count == samples_count && clipped_count == samples_count);
    /* Most pieces hold nothing wild, and are only copied. */
    const float *parts = (const float *)samples;
    float *copy = (float *)out;
    int wild = 0;
    for (long n = 0; n < 2 * samples_count; n++) wild |= !(fabsf(copy[n] = parts[n]) < FULL_SCALE);
    memset(clipped, 0, clipped_count);
    for (long n = 0; wild && n < out_count; n++) {
        float i = fabsf(crealf(out[n])), q = fabsf(cimagf(out[n]));
        if (isfinite(i) && isfinite(q)) clipped[n] = MAX(i, q) >= FULL_SCALE;
        else out[n] = 0;
    }
    return 0;
}

/* In double precision: the gain is still unknown, and a square could overflow. */
typedef double wide __attribute__((vector_size(4 * sizeof(double))));
#define WIDEN(p) ((wide){(p)[0], (p)[1], (p)[2], (p)[3]})

/* Σ conj(x[n]) × x[n + lag] over one period. A lag of zero gives the energy. */
static inline double complex correlate(const sample *x, long lag, long period) {
    const float *early = (const float *)x, *late = (const float *)(x + lag);
    wide direct = {0}, crossed = {0};
    for (long n = 0; n < 2 * period; n += 4) {
        wide a = WIDEN(early + n), b = WIDEN(late + n);
        direct += a * b;
        crossed += a * (wide){b[1], b[0], b[3], b[2]};
    }
    return CMPLX(direct[0] + direct[2] + (direct[1] + direct[3]),
                 crossed[0] + crossed[2] - (crossed[1] + crossed[3]));
}

static inline double complex window_sum(const double complex *sums) {
    double complex total = 0;
    for (int p = 0; p < FIELD_PERIODS - 1; p++) total += sums[p];
    return total;
}

long search(ARRAY(const sample, samples), long period, double threshold, long tone_windows,
            ARRAY(double, found)) {
    REQUIRE(period > 0 && period % 4 == 0 && samples_count % period == 0 && found_count == 3);
    long periods = samples_count / period, windows = periods - FIELD_PERIODS + 1;
    REQUIRE(windows > FIELD_PERIODS && periods <= MAX_PERIODS);

    /* Each period's sums are made when a window first needs them. */
    double complex whole[MAX_PERIODS], quarter[MAX_PERIODS];
    double energies[MAX_PERIODS], best_squared = 0;
    long wholes = 0, quarters = 0, tones = 0, last = windows - FIELD_PERIODS - 1;
    energies[0] = creal(correlate(samples, 0, period));
    for (long w = 0; w <= last; w++) {
        for (; wholes < w + FIELD_PERIODS - 1; wholes++) {
            whole[wholes] = correlate(samples + wholes * period, period, period);
            energies[wholes + 1] = creal(correlate(samples + (wholes + 1) * period, 0, period));
        }
        double energy = 0;
        for (int p = 0; p < FIELD_PERIODS; p++) energy += energies[w + p];
        double complex correlation = window_sum(whole + w);
        double perfect = energy * (FIELD_PERIODS - 1) / FIELD_PERIODS;
        double squared = wide_power(correlation);
        if (!(squared > MAX(best_squared, threshold * threshold) * perfect * perfect)) continue;

        for (quarters = MAX(quarters, w); quarters < wholes; quarters++)
            quarter[quarters] = correlate(samples + quarters * period, period / 4, period);
        if (wide_power(window_sum(quarter + w)) > MAX_TONE_RATIO * MAX_TONE_RATIO * squared) {
            if (best_squared || ++tones != tone_windows) continue;
            found[0] = w * period;
            return TONE;
        }
        if (!best_squared) last = w + FIELD_PERIODS;
        best_squared = squared / (perfect * perfect);
        found[0] = w * period;
        found[1] = carg(correlation) / (TAU * period);
        found[2] = sqrt(energy / (FIELD_PERIODS * period));
    }
    return best_squared ? FIELD : NOTHING;
}
