/* From a frame's carriers to soft bits, following the channel from symbol to symbol. */

#include "modem.h"

#define STEP_PER_MARGIN 0.05f
#define MAX_STEP 0.5f
#define HEADER_STEP 0.1f
#define TRUST_PER_STEP 10
#define SYMBOL_TOLERANCE 1.5f
#define CARRIER_TOLERANCE 0.3f
#define PRIOR_SYMBOLS 4
#define LEVELS_PER_NAT 4
#define PILOT_REACH_SAMPLES 640
#define NOISE_MEMORY 150.0

struct tracker {
    long width;
    row gains, pulls;             /* A pull is how the last symbol says that a gain should move. */
    float is_pilot[MAX_FFT_SIZE]; /* 1 or 0 */
    float errors[MAX_FFT_SIZE];   /* of the last symbol, squared */
    sample agreement;             /* of the last symbol with its decisions */
};

/* The nearest of the amplitudes ±1, ±3, ... ±(2 × sides - 1) half-steps. */
static inline float decide(float x, float half, float sides) {
    float index = (int)clamp(x * (0.5f / half) + sides, 0, 2 * sides - 0.5f);
    return (2 * (index - sides) + 1) * half;
}

/* Turns a symbol back by `phase`, and compares it with the nearest points. Returns its error. */
static float compare(struct tracker *restrict t, const float *restrict heard, sample phase,
                     long bits, float sign, float *restrict points, float *restrict strengths) {
    float half = half_step(bits), sides = 1 << (bits_per_axis(bits) - 1), has_q = bits > 1;
    float c = crealf(phase), s = cimagf(phase), total = 0, along = 0, across = 0;
    for (long k = 0; k < t->width; k++) {
        float y_re = heard[2 * k] * c + heard[2 * k + 1] * s;
        float y_im = heard[2 * k + 1] * c - heard[2 * k] * s;
        float h_re = t->gains.re[k], h_im = t->gains.im[k];
        float strength = h_re * h_re + h_im * h_im + TINY, inverse = 1 / strength;
        float z_re = (y_re * h_re + y_im * h_im) * inverse;
        float z_im = (y_im * h_re - y_re * h_im) * inverse;
        float is_data = 1 - t->is_pilot[k];
        float x_re = is_data * decide(z_re, half, sides) + t->is_pilot[k] * sign;
        float x_im = is_data * has_q * decide(z_im, half, sides);
        float e_re = y_re - (h_re * x_re - h_im * x_im), e_im = y_im - (h_re * x_im + h_im * x_re);
        t->pulls.re[k] = e_re * x_re + e_im * x_im;
        t->pulls.im[k] = e_im * x_re - e_re * x_im;
        total += t->errors[k] = e_re * e_re + e_im * e_im;
        along += strength * (z_re * x_re + z_im * x_im);
        across += strength * (z_im * x_re - z_re * x_im);
        points[2 * k] = z_re, points[2 * k + 1] = z_im;
        strengths[k] = strength;
    }
    t->agreement = CMPLXF(along, across) * phase;
    return total / t->width;
}

/* Each gain follows its own pull and its neighbours'. */
static void follow(float *restrict gains, const float *restrict pulls, long width, float step) {
    float padded[MAX_FFT_SIZE + 4];
    memcpy(padded + 2, pulls, width * sizeof(float));
    padded[0] = pulls[1], padded[1] = pulls[0];
    padded[width + 2] = pulls[width - 1], padded[width + 3] = pulls[width - 2];
    for (long k = 0; k < width; k++) {
        const float *p = padded + k;
        gains[k] += step / 16 * (p[0] + p[4] + 4 * (p[1] + p[3]) + 6 * p[2]);
    }
}

/* One symbol's planes of soft bits. It overwrites `points`. */
static void demap(float *restrict points, const float *restrict strengths,
                  const float *restrict carrier_weights, float weight, long width, long bits,
                  int8_t *restrict levels) {
    float half = half_step(bits), scales[2 * MAX_FFT_SIZE];
    weight *= LEVELS_PER_NAT * 4 * half;
    for (long k = 0; k < width; k++)
        scales[2 * k] = scales[2 * k + 1] = weight * strengths[k] * carrier_weights[k];
    for (long fold = bits_per_axis(bits) - 1; fold >= 0; fold--, levels += 2 * width)
        for (long n = 0; n < 2 * width; n++) {
            float raised = clamp(points[n] * scales[n] + (MAX_LEVEL + 0.5f), 0, 2 * MAX_LEVEL);
            levels[n] = (int)raised - MAX_LEVEL;
            points[n] = fabsf(points[n]) - half * (1 << fold);
        }
}

/* What a pass over a frame leaves for its soft bits and its report. */
struct findings {
    float *points, *strengths;
    float symbol_errors[MAX_SYMBOLS], carrier_errors[MAX_FFT_SIZE], pilot_error;
};

static void track(const struct layout *layout, const sample *carriers, long symbols,
                  long header_symbols, long bits, struct channel *channel, struct findings *out) {
    long width = layout->width, reach = PILOT_REACH_SAMPLES / layout->symbol_samples;
    const float *signs = layout->pilot_signs;
    struct tracker t = {.width = width, .agreement = energy(channel->gains, width)};
    for (long k = 0; k < width; k++)
        t.gains.re[k] = crealf(channel->gains[k]), t.gains.im[k] = cimagf(channel->gains[k]);
    for (long p = 0; p < layout->pilots_count; p++) t.is_pilot[layout->pilots[p]] = 1;
    float noise = channel->noise, usual_error = noise, tolerated = SYMBOL_TOLERANCE * noise;
    float margin = half_step(bits) * half_step(bits) * crealf(t.agreement) / (width * noise);
    float payload_step = MIN(STEP_PER_MARGIN * margin, MAX_STEP);

    sample nearby[MAX_FFT_SIZE] = {0}, phase = 1; /* each pilot's sum within `reach` symbols */
    for (long s = -reach; s < symbols; s++) {
        long entering = s + reach, leaving = s - reach - 1;
        sample common = TRUST_PER_STEP * payload_step * t.agreement;
        for (long p = 0; p < layout->pilots_count; p++) {
            long k = layout->pilots[p];
            if (entering < symbols) nearby[p] += carriers[entering * width + k] * signs[entering];
            if (leaving >= 0) nearby[p] -= carriers[leaving * width + k] * signs[leaving];
            common += nearby[p] * CMPLXF(t.gains.re[k], -t.gains.im[k]);
        }
        if (s < 0) continue;

        int in_header = s < header_symbols;
        if (power(common) > TINY) phase = common * (1 / sqrtf(power(common)));
        float error =
            compare(&t, (const float *)(carriers + s * width), phase, in_header ? 1 : bits,
                    signs[s], out->points + 2 * s * width, out->strengths + s * width);
        float belief = 2 * usual_error / MAX(error, 2 * usual_error);
        usual_error = MAX(noise, usual_error + (belief * error - usual_error) / 8);
        t.agreement *= belief;
        float step = belief * (in_header ? HEADER_STEP : payload_step);
        follow(t.gains.re, t.pulls.re, width, step);
        follow(t.gains.im, t.pulls.im, width, step);

        float weight = tolerated / MAX(error, tolerated);
        for (long k = 0; k < width; k++) out->carrier_errors[k] += weight * t.errors[k];
        for (long p = 0; p < layout->pilots_count; p++)
            out->pilot_error += t.errors[layout->pilots[p]];
        out->symbol_errors[s] = error;
    }
    for (long k = 0; k < width; k++)
        channel->gains[k] = CMPLXF(t.gains.re[k], t.gains.im[k]) * phase;
}

static void report(const struct layout *layout, const struct findings *found, long symbols,
                   double strength, struct channel *channel) {
    double error = TINY, worst = 0;
    for (long s = 0; s < symbols; s++) {
        error += found->symbol_errors[s] / symbols;
        worst = MAX(worst, found->symbol_errors[s]);
    }
    double noise = (found->pilot_error + NOISE_MEMORY * channel->noise) /
                   (symbols * layout->pilots_count + NOISE_MEMORY);
    channel->noise = MAX(MIN_NOISE, noise);
    channel->snr_db = 10 * log10(strength / (layout->fft_size * channel->noise));
    channel->evm_db = 10 * log10(MAX(MIN_NOISE, error * layout->width / strength));
    channel->error_peak = worst / error;
}

long equalise(const struct layout *layout, ARRAY(const sample, carriers), long header_symbols,
              long bits, struct channel *channel, ARRAY(int8_t, levels)) {
    long width = layout->width;
    REQUIRE(is_layout(layout) && carriers_count % width == 0 && is_constellation(bits));
    long symbols = carriers_count / width, row_levels = 2 * width * bits_per_axis(bits);
    REQUIRE(header_symbols >= 0 && header_symbols < symbols && symbols <= MAX_SYMBOLS);
    REQUIRE(levels_count == (symbols - header_symbols) * row_levels);
    struct findings found = {.points = malloc(3 * carriers_count * sizeof(float))};
    REQUIRE(found.points);
    found.strengths = found.points + 2 * carriers_count;
    float strength = energy(channel->gains, width);
    track(layout, carriers, symbols, header_symbols, bits, channel, &found);

    float noise = channel->noise, tolerated = SYMBOL_TOLERANCE * noise, weights[MAX_FFT_SIZE];
    for (long k = 0; k < width; k++) {
        float excess =
            (found.carrier_errors[k] / noise + PRIOR_SYMBOLS) / (symbols + PRIOR_SYMBOLS);
        weights[k] = 1 / (noise * MAX(excess - CARRIER_TOLERANCE, 1));
    }
    for (long s = header_symbols; s < symbols; s++, levels += row_levels)
        demap(found.points + 2 * s * width, found.strengths + s * width, weights,
              tolerated / MAX(found.symbol_errors[s], tolerated), width, bits, levels);
    report(layout, &found, symbols, (strength + energy(channel->gains, width)) / 2, channel);
    free(found.points);
    return 0;
}
