/* The modem's tables and state, and the kernels that other kernels call. */

#include "kernel.h"

#define MAX_FFT_SIZE 256
#define MAX_SYMBOLS 1024
#define MAX_HEADER_SYMBOLS 3
#define MAX_HEADER_CARRIERS (MAX_HEADER_SYMBOLS * MAX_FFT_SIZE)
#define HEADER_BYTES 6
#define HEADER_CODED_BITS 108
#define STF_SPACING 4
#define PLACES 21
#define FILTERS 3
#define MAX_LEVEL 63 /* of a soft bit */
#define MAX_ROW 4096 /* bits in a row of carriers, coded or sent */
#define MIN_NOISE 1e-6

#define TABLE(type, name) \
    const type *name;     \
    long name##_count

/* `Layout`, in ../layout.py. */
struct layout {
    long width, fft_size, prefix_samples, symbol_samples, field_samples, header_symbols;
    TABLE(int32_t, bins);
    TABLE(double, freqs);
    TABLE(sample, chirp);
    TABLE(sample, unchirp);
    TABLE(int32_t, pilots);
    TABLE(float, pilot_signs);
    TABLE(int32_t, windows);
    TABLE(int32_t, header_sources);
    TABLE(sample, training);
    TABLE(sample, stf_patterns);
    TABLE(sample, place_shifts);
    TABLE(float, prefix_basis);
    TABLE(float, wiener_filters);
};

static inline int is_layout(const struct layout *l) {
    long width = l->width, size = l->fft_size;
    return width > 1 && width < size && size <= MAX_FFT_SIZE && !(size & (size - 1)) &&
           l->prefix_samples > 0 && l->prefix_samples < size &&
           l->symbol_samples == l->prefix_samples + size &&
           l->field_samples == 2 * l->symbol_samples && l->training_count == 2 * l->field_samples &&
           l->header_symbols > 0 && l->header_symbols <= MAX_HEADER_SYMBOLS &&
           l->bins_count == width && l->freqs_count == width && l->chirp_count == width &&
           l->unchirp_count == width && l->pilots_count > 0 && l->pilots_count < width &&
           all_within(l->pilots, l->pilots_count, 0, width - 1) &&
           l->pilot_signs_count == MAX_SYMBOLS && l->windows_count == MAX_SYMBOLS &&
           l->place_shifts_count == PLACES * width && l->prefix_basis_count % width == 0 &&
           l->wiener_filters_count == FILTERS * width * width;
}

/* `ChannelEstimate`, in channel.py. */
struct channel {
    double scale, noise, cfo, cfo_variance, clock_offset, clock_variance, lateness;
    double snr_db, evm_db, error_peak;
    sample gains[MAX_FFT_SIZE];
};

/* A value for each carrier. I and Q lie apart, so that loops over them are plain to vectorise. */
typedef struct {
    float re[MAX_FFT_SIZE], im[MAX_FFT_SIZE];
} row;

static inline sample weigh(const row *values, const float *weights, long width) {
    float re = 0, im = 0;
    for (long k = 0; k < width; k++)
        re += weights[k] * values->re[k], im += weights[k] * values->im[k];
    return CMPLXF(re, im);
}

/* out[k] = exp(2πj × (cycles + slope × freqs[k])) */
static inline void ramp(const struct layout *layout, double cycles, double slope, sample *out) {
    long size = layout->fft_size;
    sample by_bin[MAX_FFT_SIZE];
    oscillate(phasor(cycles - slope / 2), slope / size, by_bin, size);
    for (long k = 0; k < layout->width; k++)
        out[k] = by_bin[(layout->bins[k] + size / 2) & (size - 1)];
}

/* A constellation of unit mean power has amplitudes of ±1, ±3, ... half-steps on each axis. */
static inline int is_constellation(long bits) {
    return bits == 1 || bits == 2 || bits == 4 || bits == 6 || bits == 8;
}

static inline float half_step(long bits) { return bits == 1 ? 1 : sqrtf(1.5f / ((1 << bits) - 1)); }

static inline long bits_per_axis(long bits) { return MAX(bits / 2, 1); }

/* One row's points from its planes of ±1, which it overwrites. Where they are 0, so is the point. */
static inline void map_planes(int8_t *signs, long axes, long bits, float *points) {
    long planes = bits_per_axis(bits);
    int8_t *amplitudes = signs + (planes - 1) * axes;
    for (long fold = 1; fold < planes; fold++)
        for (long n = 0; n < axes; n++)
            amplitudes[n] = amplitudes[n - fold * axes] * ((1 << fold) + amplitudes[n]);
    float scale = half_step(bits);
    for (long n = 0; n < axes; n++) points[n] = scale * amplitudes[n];
}

long analyse(const struct layout *, ARRAY(const sample, samples), ARRAY(const int32_t, starts),
             const struct channel *, ARRAY(sample, carriers));
long estimate_channel(const struct layout *, ARRAY(const sample, soundings), struct channel *);
long sound_header(const struct layout *, ARRAY(const uint8_t, header), ARRAY(sample, carriers));
long derotate(const struct layout *, ARRAY(sample, carriers), struct channel *);
long equalise(const struct layout *, ARRAY(const sample, carriers), long header_symbols, long bits,
              struct channel *, ARRAY(int8_t, levels));
long encode(ARRAY(const uint8_t, octets), ARRAY(const int32_t, sources), long coded_bits,
            long bits_per_carrier, ARRAY(sample, points));
long decode(ARRAY(const int8_t, levels), ARRAY(const int32_t, sources), long coded_bits,
            ARRAY(uint8_t, octets));
