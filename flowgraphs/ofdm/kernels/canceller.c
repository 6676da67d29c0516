/* Subtracting a steady tone, whose amplitude and frequency a Kalman filter follows. */

#include "kernel.h"

#define BLOCK 64
#define PHASE_WANDER 1e-6
#define FREQUENCY_WANDER 1e-12
#define SURPRISE 25
#define SURPRISE_DECAY 0.9
#define RETUNE_CYCLES 1e-6 /* within one block, so small an error in frequency is 75 dB down */

struct tone {
    double complex amplitude, correlation;
    double cycles, amplitude_variance, covariance, slope_variance, least_wander, surprised;
    double filled, energy;
};

static void correct(struct tone *t) {
    double complex error = t->correlation / BLOCK;
    double miss = wide_power(error), variance = MAX(t->energy / BLOCK - miss, 1e-6 * miss) / BLOCK;
    if (!isfinite(t->energy)) t->amplitude = 0;
    if (!isfinite(t->energy) || !(variance > 0)) return;
    if (miss > SURPRISE * (t->amplitude_variance + variance)) {
        t->amplitude_variance += miss;
        t->slope_variance += miss * t->surprised;
        t->surprised = 1;
    }
    double share = 1 / (t->amplitude_variance + variance);
    double turn_rad =
        cimag(error * conj(t->amplitude)) / (wide_power(t->amplitude) + t->amplitude_variance);
    t->cycles += share * t->covariance * turn_rad / (TAU * BLOCK);
    t->amplitude += share * t->amplitude_variance * error;
    t->slope_variance -= share * t->covariance * t->covariance;
    t->covariance *= share * variance;
    t->amplitude_variance *= share * variance;
}

static void predict(struct tone *t, double complex turn) {
    double strength = wide_power(t->amplitude);
    t->amplitude *= turn;
    t->amplitude_variance += 2 * t->covariance + t->slope_variance;
    t->amplitude_variance += PHASE_WANDER * strength + t->least_wander;
    t->covariance += t->slope_variance;
    t->slope_variance += FREQUENCY_WANDER * strength;
    t->surprised = t->surprised > 1e-9 ? t->surprised * SURPRISE_DECAY : 0;
    t->correlation = t->energy = t->filled = 0;
}

/* Subtracts amplitude × wave. `ahead` is j × wave: with both, I and Q need no shuffling. */
static void subtract(struct tone *t, float *x, const float *wave, const float *ahead, long count) {
    float i = creal(t->amplitude), q = cimag(t->amplitude), along = 0, across = 0, energy = 0;
    for (long n = 0; n < 2 * count; n++) {
        float left = x[n] - i * wave[n] - q * ahead[n];
        along += left * wave[n];
        across += left * ahead[n];
        energy += left * left;
        x[n] = left;
    }
    t->correlation += CMPLX(along, across);
    t->energy += energy;
    t->filled += count;
}

long cancel_tone(ARRAY(sample, samples), ARRAY(double, state)) {
    struct tone t;
    REQUIRE(state_count * sizeof(double) == sizeof t);
    memcpy(&t, state, sizeof t);
    REQUIRE(t.filled >= 0 && t.filled < BLOCK);

    sample wave[BLOCK], ahead[BLOCK];
    double tuned_cycles = INFINITY;
    double complex turn = 1;
    for (long first = 0, count; first < samples_count; first += count) {
        if (!(fabs(t.cycles - tuned_cycles) < RETUNE_CYCLES)) {
            tuned_cycles = t.cycles;
            turn = phasor(t.cycles * BLOCK);
            oscillate(phasor(t.cycles * (1 - BLOCK) / 2), t.cycles, wave, BLOCK);
            for (int n = 0; n < BLOCK; n++) ahead[n] = I * wave[n];
        }
        long filled = t.filled;
        count = MIN(BLOCK - filled, samples_count - first);
        subtract(&t, (float *)(samples + first), (float *)(wave + filled),
                 (float *)(ahead + filled), count);
        if (filled + count < BLOCK) break;
        correct(&t);
        double rest_rad = TAU * BLOCK * (t.cycles - tuned_cycles);
        predict(&t, fabs(rest_rad) < 1e-3 ? turn * CMPLX(1 - rest_rad * rest_rad / 2, rest_rad)
                                          : phasor(t.cycles * BLOCK));
    }
    memcpy(state, &t, sizeof t);
    return 0;
}
