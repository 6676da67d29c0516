/* Timing and carrier frequency offset (CFO), from the two training fields. */

#include "modem.h"

#define NO_LTF (-2)
#define MIN_MATCH 8
#define GOOD_RATIO 1.3f
#define NEGLIGIBLE 5e-4f
#define MAX_STRETCH 2048 /* samples in which the LTF is sought */

static long find_strongest_path(const struct layout *layout, const sample *span, long latest,
                                const struct channel *channel) {
    long field = layout->field_samples, earliest = layout->prefix_samples;
    long lags = latest - earliest + 1, count = lags - 1 + field;
    const sample *ltf = layout->training + field;
    sample stretch[MAX_STRETCH];
    oscillate(channel->scale, -channel->cfo, stretch, count);
    for (long n = 0; n < count; n++) stretch[n] *= span[field + earliest + n];
    float re[MAX_STRETCH + 4 * LANES], im[MAX_STRETCH + 4 * LANES];
    for (long n = 0; n < count; n++) re[n] = crealf(stretch[n]), im[n] = cimagf(stretch[n]);
    for (long n = count; n < count + 4 * LANES; n++) re[n] = im[n] = 0;

    long strongest = NO_LTF;
    float best = MIN_MATCH * energy(ltf, field) * energy(stretch, count) / count;
    for (long first = 0; first < lags; first += 4 * LANES) {
        lanes along[4] = {0}, across[4] = {0};
        for (long n = 0; n < field; n++)
            for (int v = 0; v < 4; v++) {
                lanes x = ((lanes *)(re + first + n))[v], y = ((lanes *)(im + first + n))[v];
                along[v] += x * crealf(ltf[n]) + y * cimagf(ltf[n]);
                across[v] += y * crealf(ltf[n]) - x * cimagf(ltf[n]);
            }
        lanes matches[4];
        for (int v = 0; v < 4; v++) matches[v] = along[v] * along[v] + across[v] * across[v];
        for (long n = 0; n < MIN(4 * LANES, lags - first); n++)
            if (matches[n / LANES][n % LANES] > best)
                best = matches[n / LANES][n % LANES], strongest = earliest + first + n;
    }
    return strongest;
}

struct fields {
    long spacings;
    double rest;
    sample ltf[MAX_FFT_SIZE];
};

static long measure_cfo(const struct layout *layout, ARRAY(const sample, burst),
                        const struct channel *channel, struct fields *out) {
    long width = layout->width, size = layout->fft_size, field = layout->field_samples;
    int32_t first = layout->prefix_samples;
    int32_t windows[4] = {first, first + size, first + field, first + field + size};
    sample carriers[4 * MAX_FFT_SIZE], products[MAX_FFT_SIZE], best = 0;
    TRY(analyse(layout, burst, burst_count, windows, 4, channel, carriers, 4 * width));
    for (long k = 0; k < width; k++) {
        out->ltf[k] = carriers[2 * width + k] + carriers[3 * width + k];
        products[k] = conjf(carriers[k] + carriers[width + k]) * out->ltf[k];
    }
    long shifts = layout->stf_patterns_count / width;
    out->spacings = 0;
    for (long shift = 0; shift < shifts; shift++) {
        sample fit = 0;
        for (long k = 0; k < width; k++)
            fit += layout->stf_patterns[shift * width + k] * products[k];
        if (power(fit) > power(best)) best = fit, out->spacings = shift - shifts / 2;
    }
    out->rest = cargf(best) / (TAU * field);
    return 0;
}

static long place_strongest_path(const struct layout *layout, const sample *ltf) {
    long width = layout->width;
    float explained[PLACES] = {0}, most = 0, total = energy(ltf, width);
    for (int place = 0; place < PLACES; place++) {
        row shifted;
        for (long k = 0; k < width; k++) {
            sample gain = ltf[k] * layout->place_shifts[place * width + k];
            shifted.re[k] = crealf(gain), shifted.im[k] = cimagf(gain);
        }
        for (long first = 0; first < layout->prefix_basis_count; first += width)
            explained[place] += power(weigh(&shifted, layout->prefix_basis + first, width));
        most = MAX(explained[place], most);
    }
    float least = total - GOOD_RATIO * (total - most) - NEGLIGIBLE * total;
    int first = 0, last = PLACES - 1;
    while (first < last && explained[first] < least) first++;
    while (first < last && explained[last] < least) last--;
    return (long)floor((first + last - (PLACES - 1) + 16) * layout->prefix_samples / 32.0);
}

long synchronise(const struct layout *layout, ARRAY(const sample, span), long latest,
                 struct channel *channel) {
    REQUIRE(is_layout(layout) && latest >= layout->prefix_samples);
    REQUIRE(latest <= MAX_STRETCH - layout->field_samples);
    REQUIRE(latest + layout->training_count <= span_count);
    long strongest = find_strongest_path(layout, span, latest, channel);
    if (strongest == NO_LTF) return NO_LTF;

    struct fields fields;
    TRY(measure_cfo(layout, span + strongest, span_count - strongest, channel, &fields));
    if (fields.spacings) {
        double bins = fields.spacings * STF_SPACING;
        channel->cfo += bins / layout->fft_size;
        strongest -= lround(bins * layout->fft_size / layout->width);
        strongest = MIN(MAX(strongest, 0), latest);
        TRY(measure_cfo(layout, span + strongest, span_count - strongest, channel, &fields));
    }
    channel->cfo += fields.rest;
    long start = strongest - place_strongest_path(layout, fields.ltf);
    return MIN(MAX(start, 0), latest);
}
