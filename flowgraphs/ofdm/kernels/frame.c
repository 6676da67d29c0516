/* The receiver's steps, each of them one call: a preamble, a later header, and a payload. */

#include "modem.h"

#define HEADER_CFO_SHARE 0.8
#define CFO_VARIANCE_RAD 2e-3
#define CLOCK_DEVIATION 40e-6

static long decode_header(const struct layout *layout, const sample *carriers,
                          struct channel channel, ARRAY(uint8_t, header)) {
    long count = layout->header_symbols * layout->width;
    int8_t levels[2 * MAX_HEADER_CARRIERS];
    TRY(equalise(layout, carriers, count, 0, 1, &channel, levels, 2 * count));
    return decode(levels, 2 * count, layout->header_sources, layout->header_sources_count,
                  HEADER_CODED_BITS, header, header_count);
}

long read_preamble(const struct layout *layout, ARRAY(const sample, burst), struct channel *channel,
                   ARRAY(uint8_t, header)) {
    REQUIRE(is_layout(layout));
    long width = layout->width, training = layout->training_count, size = layout->fft_size;
    long symbols = layout->header_symbols, count = symbols * width;
    int32_t windows[2 + MAX_HEADER_SYMBOLS] = {training - 2 * size, training - size};
    for (long s = 0; s < symbols; s++) windows[2 + s] = training + layout->windows[s];
    sample ltf[2 * MAX_FFT_SIZE + MAX_HEADER_CARRIERS], *carriers = ltf + 2 * width, agreement = 0;
    TRY(analyse(layout, burst, burst_count, windows, 2 + symbols, channel, ltf, 2 * width + count));
    TRY(estimate_channel(layout, ltf, 2 * width, channel));
    TRY(decode_header(layout, carriers, *channel, header, header_count));

    TRY(sound_header(layout, header, header_count, carriers, count));
    for (long s = 0; s < symbols; s++)
        for (long k = 0; k < width; k++)
            agreement += carriers[s * width + k] * conjf(channel->gains[k]);
    double turn_cycles = cargf(agreement) / TAU;
    sample back = phasor(-turn_cycles), onward = phasor(turn_cycles + channel->cfo * training);
    for (long n = 0; n < count; n++) carriers[n] *= back;
    TRY(estimate_channel(layout, ltf, 2 * width + count, channel));
    for (long k = 0; k < width; k++) channel->gains[k] *= onward;
    double distance = (windows[2] + windows[1 + symbols] - windows[0] - windows[1]) / 2.0;
    channel->cfo += HEADER_CFO_SHARE * turn_cycles / distance;
    channel->cfo_variance =
        channel->noise * CFO_VARIANCE_RAD / pow(TAU * layout->symbol_samples, 2);
    channel->clock_variance = CLOCK_DEVIATION * CLOCK_DEVIATION;
    return 0;
}

long read_header(const struct layout *layout, ARRAY(const sample, frame),
                 const struct channel *channel, ARRAY(uint8_t, header)) {
    REQUIRE(is_layout(layout));
    sample carriers[MAX_HEADER_CARRIERS];
    TRY(analyse(layout, frame, frame_count, layout->windows, layout->header_symbols, channel,
                carriers, layout->header_symbols * layout->width));
    return decode_header(layout, carriers, *channel, header, header_count);
}

long read_payload(const struct layout *layout, ARRAY(const sample, frame), long bits,
                  struct channel *channel, ARRAY(int8_t, levels)) {
    REQUIRE(is_layout(layout));
    long symbols = frame_count / layout->symbol_samples, count = symbols * layout->width;
    REQUIRE(symbols > layout->header_symbols && symbols <= layout->windows_count);
    sample *carriers = malloc(count * sizeof(sample));
    REQUIRE(carriers);
    int refused =
        analyse(layout, frame, frame_count, layout->windows, symbols, channel, carriers, count) ||
        derotate(layout, carriers, count, channel) ||
        equalise(layout, carriers, count, layout->header_symbols, bits, channel, levels,
                 levels_count);
    free(carriers);
    return refused ? REFUSED : 0;
}

long advance(const struct layout *layout, long samples, struct channel *channel) {
    double drift = -channel->clock_offset * samples;
    REQUIRE(is_layout(layout) && fabs(channel->lateness + drift) < samples);
    long slip = floor(channel->lateness + drift + 0.5);
    channel->lateness += drift - slip;
    sample turns[MAX_FFT_SIZE];
    ramp(layout, channel->cfo * (samples + slip), slip - drift, turns);
    for (long k = 0; k < layout->width; k++) channel->gains[k] *= turns[k];
    return samples + slip;
}
