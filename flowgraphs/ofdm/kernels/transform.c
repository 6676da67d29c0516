/* Between samples and carriers. One FFT works on LANES symbols at once, a symbol in each lane. */

#include "modem.h"

static sample twiddles[MAX_FFT_SIZE / 2];
static uint8_t reversed[MAX_FFT_SIZE]; /* each index, with its bits in reverse order */

__attribute__((constructor)) static void make_tables(void) {
    oscillate(1, -1.0 / MAX_FFT_SIZE, twiddles, MAX_FFT_SIZE / 2);
    for (int n = 1; n < MAX_FFT_SIZE; n++)
        reversed[n] = reversed[n / 2] / 2 + n % 2 * (MAX_FFT_SIZE / 2);
}

/* Where `fft` leaves an output. Its index may be negative. */
static inline long place(long index, long size) {
    return reversed[(index & (size - 1)) * (MAX_FFT_SIZE / size)];
}

/* Radix 2, in place, by decimation in frequency. Swapping `re` and `im` makes it the inverse. */
static void fft(lanes *restrict re, lanes *restrict im, long size) {
    for (long half = size / 2, stride = MAX_FFT_SIZE / size; half; half /= 2, stride *= 2)
        for (long k = 0; k < half; k++) {
            float c = crealf(twiddles[k * stride]), s = cimagf(twiddles[k * stride]);
            for (long a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
                lanes x = re[a] - re[b], y = im[a] - im[b];
                re[a] += re[b];
                im[a] += im[b];
                re[b] = x * c - y * s;
                im[b] = x * s + y * c;
            }
        }
}

long analyse(const struct layout *layout, ARRAY(const sample, samples),
             ARRAY(const int32_t, starts), const struct channel *channel, ARRAY(sample, carriers)) {
    long size = layout->fft_size, width = layout->width;
    REQUIRE(is_layout(layout) && carriers_count == starts_count * width);
    REQUIRE(all_within(starts, starts_count, 0, samples_count - size));
    sample untwist[MAX_FFT_SIZE], picked[MAX_FFT_SIZE];
    long places[MAX_FFT_SIZE], reached = 0;
    oscillate(channel->scale, -channel->cfo, untwist, size);
    for (long k = 0; k < width; k++) places[k] = place(layout->bins[k], size);
    double complex phase = 1, step = phasor(-channel->cfo * layout->symbol_samples);

    _Alignas(32) lanes re[MAX_FFT_SIZE], im[MAX_FFT_SIZE];
    for (long first = 0; first < starts_count; first += LANES) {
        long symbols = MIN(LANES, starts_count - first);
        const sample *windows[LANES];
        for (long s = 0; s < LANES; s++) windows[s] = samples + starts[first + MIN(s, symbols - 1)];
        for (long n = 0; n < size; n++) {
            lanes x, y;
            for (int s = 0; s < LANES; s++) x[s] = crealf(windows[s][n]);
            for (int s = 0; s < LANES; s++) y[s] = cimagf(windows[s][n]);
            re[n] = x * crealf(untwist[n]) - y * cimagf(untwist[n]);
            im[n] = x * cimagf(untwist[n]) + y * crealf(untwist[n]);
        }
        fft(re, im, size);
        for (long s = 0; s < symbols; s++) {
            long start = starts[first + s];
            phase = start - reached == layout->symbol_samples ? phase * step
                                                              : phasor(-channel->cfo * start);
            reached = start;
            sample *out = carriers + (first + s) * width, turn = phase;
            for (long k = 0; k < width; k++) picked[k] = CMPLXF(re[places[k]][s], im[places[k]][s]);
            for (long k = 0; k < width; k++) out[k] = picked[k] * (layout->unchirp[k] * turn);
        }
    }
    return 0;
}

long synthesise(const struct layout *layout, ARRAY(sample, carriers), ARRAY(sample, samples)) {
    long size = layout->fft_size, prefix = layout->prefix_samples, width = layout->width;
    REQUIRE(is_layout(layout) && carriers_count % width == 0);
    long total = carriers_count / width;
    REQUIRE(total <= MAX_SYMBOLS && samples_count == total * (prefix + size));
    for (long s = 0; s < total; s++)
        for (long p = 0; p < layout->pilots_count; p++)
            carriers[s * width + layout->pilots[p]] = layout->pilot_signs[s];
    long places[MAX_FFT_SIZE];
    for (long n = 0; n < size; n++) places[n] = place(n, size);

    _Alignas(32) lanes re[MAX_FFT_SIZE], im[MAX_FFT_SIZE];
    for (long first = 0; first < total; first += LANES) {
        long symbols = MIN(LANES, total - first);
        const sample *rows[LANES];
        for (long s = 0; s < LANES; s++) rows[s] = carriers + (first + MIN(s, symbols - 1)) * width;
        memset(re, 0, size * sizeof(lanes));
        memset(im, 0, size * sizeof(lanes));
        for (long k = 0; k < width; k++) {
            lanes x, y;
            for (int s = 0; s < LANES; s++) x[s] = crealf(rows[s][k]);
            for (int s = 0; s < LANES; s++) y[s] = cimagf(rows[s][k]);
            long bin = layout->bins[k] & (size - 1);
            re[bin] = x * crealf(layout->chirp[k]) - y * cimagf(layout->chirp[k]);
            im[bin] = x * cimagf(layout->chirp[k]) + y * crealf(layout->chirp[k]);
        }
        fft(im, re, size);
        for (long s = 0; s < symbols; s++) {
            sample *out = samples + (first + s) * (prefix + size);
            for (long n = 0; n < size; n++)
                out[prefix + n] = CMPLXF(re[places[n]][s], im[places[n]][s]);
            memcpy(out, out + size, prefix * sizeof(sample));
        }
    }
    return 0;
}
