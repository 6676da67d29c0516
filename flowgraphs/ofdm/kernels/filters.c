/* Shifting in frequency, and polyphase interpolation and decimation. */

#include "kernel.h"

#define BLOCK 256 /* samples at a time, which stay in the fastest cache */
#define RUN 32    /* samples whose sums stay in registers */
#define MAX_BRANCH_TAPS 64

long mix(ARRAY(const sample, samples), double cycles, double phase_cycles, ARRAY(sample, out)) {
    REQUIRE(out_count == samples_count);
    sample turns[BLOCK];
    oscillate(1, cycles, turns, MIN(BLOCK, out_count));
    double complex phase = phasor(phase_cycles), step = phasor(cycles * BLOCK);
    for (long first = 0; first < out_count; first += BLOCK, phase *= step) {
        sample start = phase;
        long count = MIN(BLOCK, out_count - first);
        for (long n = 0; n < count; n++) out[first + n] = samples[first + n] * (turns[n] * start);
    }
    return 0;
}

long count_peaks(ARRAY(const sample, samples), double magnitude) {
    float limit = magnitude * magnitude;
    unsigned peaks = 0;
    for (long n = 0; n < samples_count; n++) peaks += power(samples[n]) > limit;
    return peaks;
}

/* sums[n] += Σ taps[t] × in[n + t], in whole runs. The taps are real, so I and Q go together. */
static void accumulate(const sample *in, const float *taps, long tap_count, sample *sums,
                       long count) {
    enum { VECTORS = 2 * RUN / LANES };
    for (long n = 0; n < count; n += RUN) {
        lanes run[VECTORS], *out = (lanes *)(sums + n);
        for (int v = 0; v < VECTORS; v++) run[v] = out[v];
        for (long t = 0; t < tap_count; t++)
            for (int v = 0; v < VECTORS; v++) run[v] += taps[t] * ((const lanes *)(in + n + t))[v];
        for (int v = 0; v < VECTORS; v++) out[v] = run[v];
    }
}

long interpolate(ARRAY(const sample, samples), ARRAY(const float, branches), long factor,
                 ARRAY(sample, out)) {
    REQUIRE(factor > 0 && branches_count % factor == 0);
    long taps = branches_count / factor, total = samples_count + taps - 1;
    REQUIRE(taps > 0 && taps <= MAX_BRANCH_TAPS && out_count == total * factor);
    for (long first = 0; first < total; first += BLOCK) {
        sample in[BLOCK + MAX_BRANCH_TAPS] = {0};
        long count = MIN(BLOCK, total - first), oldest = first - (taps - 1);
        long from = MAX(oldest, 0), to = MIN(first + count, samples_count);
        memcpy(in + (from - oldest), samples + from, (to - from) * sizeof(sample));
        for (long branch = 0; branch < factor; branch++) {
            sample sums[BLOCK] = {0};
            accumulate(in, branches + branch * taps, taps, sums, count);
            for (long n = 0; n < count; n++)
                memcpy(out + (first + n) * factor + branch, sums + n, sizeof(sample));
        }
    }
    return 0;
}

long decimate(ARRAY(const sample, samples), ARRAY(const float, branches), long factor,
              ARRAY(sample, out)) {
    REQUIRE(factor > 0 && branches_count % factor == 0);
    long taps = branches_count / factor;
    REQUIRE(taps > 0 && taps <= MAX_BRANCH_TAPS);
    REQUIRE(samples_count == (out_count + taps - 1) * factor);
    sample in[BLOCK + MAX_BRANCH_TAPS] = {0};
    for (long first = 0; first < out_count; first += BLOCK) {
        sample sums[BLOCK] = {0};
        long count = MIN(BLOCK, out_count - first);
        for (long branch = 0; branch < factor; branch++) {
            for (long n = 0; n < count + taps - 1; n++)
                memcpy(in + n, samples + (first + n) * factor + branch, sizeof(sample));
            accumulate(in, branches + branch * taps, taps, sums, count);
        }
        memcpy(out + first, sums, count * sizeof(sample));
    }
    return 0;
}

long resample(ARRAY(const sample, samples), ARRAY(const float, taps), long phases, long first,
              long step, ARRAY(sample, out)) {
    REQUIRE(phases > 0 && first >= 0 && step > 0 && taps_count % (phases * LANES) == 0);
    long width = taps_count / phases, start = first / phases, row = first % phases;
    REQUIRE((first + step * (out_count - 1)) / phases + width / 2 <= samples_count);
    for (long n = 0; n < out_count; n++) {
        const lanes *in = (const lanes *)(samples + start);
        const lanes *weights = (const lanes *)(taps + row * width);
        lanes sum = {0};
        for (long v = 0; v < width / LANES; v++) sum += in[v] * weights[v];
        out[n] = CMPLXF(sum[0] + sum[2] + sum[4] + sum[6], sum[1] + sum[3] + sum[5] + sum[7]);
        for (row += step; row >= phases; row -= phases) start++;
    }
    return 0;
}
