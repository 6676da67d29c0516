/* Estimating the channel and the noise from symbols whose contents are known. */

#include "modem.h"

#define PENALTY 2.5

long estimate_channel(const struct layout *layout, ARRAY(const sample, soundings),
                      struct channel *channel) {
    long width = layout->width;
    REQUIRE(is_layout(layout) && soundings_count > 0 && soundings_count % width == 0);
    long symbols = soundings_count / width;
    row mean;
    for (long k = 0; k < width; k++) {
        sample sum = 0;
        for (long s = 0; s < symbols; s++) sum += soundings[s * width + k];
        mean.re[k] = crealf(sum) / symbols, mean.im[k] = cimagf(sum) / symbols;
    }

    sample candidates[FILTERS][MAX_FFT_SIZE];
    double residuals[FILTERS] = {0}, dimensions[FILTERS] = {0};
    for (int f = 0; f < FILTERS; f++)
        for (long k = 0; k < width; k++) {
            const float *weights = layout->wiener_filters + (f * width + k) * width;
            candidates[f][k] = weigh(&mean, weights, width);
            residuals[f] += power(candidates[f][k] - CMPLXF(mean.re[k], mean.im[k]));
            dimensions[f] += weights[k];
        }
    double penalty = PENALTY * residuals[FILTERS - 1] / (width - dimensions[FILTERS - 1]);
    int best = 0;
    for (int f = 1; f < FILTERS; f++)
        if (residuals[f] - residuals[best] < penalty * (dimensions[best] - dimensions[f])) best = f;

    float left = 0;
    for (long s = 0; s < symbols; s++)
        for (long k = 0; k < width; k++)
            left += power(soundings[s * width + k] - candidates[best][k]);
    memcpy(channel->gains, candidates[best], width * sizeof(sample));
    channel->noise = MAX(left / (soundings_count - dimensions[best]), MIN_NOISE);
    return 0;
}

long sound_header(const struct layout *layout, ARRAY(const uint8_t, header),
                  ARRAY(sample, carriers)) {
    REQUIRE(is_layout(layout) && header_count == HEADER_BYTES);
    REQUIRE(carriers_count == layout->header_symbols * layout->width);
    uint8_t with_tail[HEADER_BYTES + 1] = {0};
    sample sent[MAX_HEADER_CARRIERS];
    memcpy(with_tail, header, HEADER_BYTES);
    TRY(encode(with_tail, HEADER_BYTES + 1, layout->header_sources, layout->header_sources_count,
               HEADER_CODED_BITS, 1, sent, carriers_count));
    for (long s = 0; s < layout->header_symbols; s++)
        for (long p = 0; p < layout->pilots_count; p++)
            sent[s * layout->width + layout->pilots[p]] = layout->pilot_signs[s];
    for (long n = 0; n < carriers_count; n++) carriers[n] *= crealf(sent[n]);
    return 0;
}
