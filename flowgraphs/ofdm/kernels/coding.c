/* From bytes to constellation points, and from soft bits back to bytes. */

#include "modem.h"

#define MEMORY 6 /* bits that the encoder remembers */
#define STATES 64
static const int POLYNOMIALS[2] = {109, 79};

/* The encoder's two outputs as ±1, for its last seven input bits, the newest lowest; and its eight
 * outputs for the nibble that ends its last ten. */
static int8_t outputs[2 * STATES][2], nibble_outputs[16 * STATES][8];

/* Those eight outputs as a byte. And the nibble that gives a byte from state zero, by which of its
 * bits are known and by their values, or NO_NIBBLE unless there is exactly one. */
static uint8_t nibble_bits[16 * STATES], nibble_giving[256][256];
enum { NO_NIBBLE = 16 };

__attribute__((constructor)) static void make_tables(void) {
    for (int bits = 0; bits < 2 * STATES; bits++)
        for (int k = 0; k < 2; k++)
            outputs[bits][k] = 2 * __builtin_parity(bits & POLYNOMIALS[k]) - 1;
    for (int bits = 0; bits < 16 * STATES; bits++)
        for (int n = 0; n < 8; n++) {
            nibble_outputs[bits][n] = outputs[(bits >> (3 - n / 2)) % (2 * STATES)][n % 2];
            nibble_bits[bits] |= (nibble_outputs[bits][n] > 0) << n;
        }
    memset(nibble_giving, NO_NIBBLE, sizeof nibble_giving);
    for (int known = 0; known < 256; known++) {
        int is_ambiguous = 0; /* The code is linear, so if any two look alike, one looks like 0. */
        for (int nibble = 1; nibble < 16; nibble++) is_ambiguous |= !(nibble_bits[nibble] & known);
        for (int nibble = 0; nibble < 16 && !is_ambiguous; nibble++)
            nibble_giving[known][nibble_bits[nibble] & known] = nibble;
    }
}

static int is_interleaver(const int32_t *sources, long count, long coded_bits) {
    return count > 0 && count <= MAX_ROW && coded_bits > 0 && coded_bits <= MAX_ROW &&
           coded_bits % 2 == 0 && all_within(sources, count, -1, coded_bits - 1);
}

long encode(ARRAY(const uint8_t, octets), ARRAY(const int32_t, sources), long coded_bits,
            long bits_per_carrier, ARRAY(sample, points)) {
    REQUIRE(is_interleaver(sources, sources_count, coded_bits) &&
            is_constellation(bits_per_carrier));
    long planes = bits_per_axis(bits_per_carrier), axes = sources_count / planes;
    REQUIRE(axes * planes == sources_count && 2 * points_count % axes == 0);
    long rows = 2 * points_count / axes;
    REQUIRE(rows * coded_bits / 2 <= 8 * octets_count);

    /* A source of -1 gives 0. A row may end within a nibble, whose rest then opens the next. */
    int8_t padded[1 + MAX_ROW + 8] = {0}, *coded = padded + 1, signs[MAX_ROW];
    unsigned history = 0;
    for (long row = 0, nibble = 0, filled = 0; row < rows; row++) {
        for (; filled < coded_bits; filled += 8, nibble++) {
            history = history << 4 | (octets[nibble >> 1] >> (nibble & 1 ? 0 : 4) & 15);
            memcpy(coded + filled, nibble_outputs[history % (16 * STATES)], 8);
        }
        for (long n = 0; n < sources_count; n++) signs[n] = coded[sources[n]];
        map_planes(signs, axes, bits_per_carrier, (float *)points + row * axes);
        memmove(coded, coded + coded_bits, filled -= coded_bits);
    }
    return 0;
}

/* With a few decibels to spare, most frames arrive with every sign right. No other path can beat
 * one that agrees with every level, so it is read off directly, in a fraction of Viterbi's time.
 * Returns 0 at the first sign that there is no such path. */
static int read_codeword(const int16_t *levels, ARRAY(uint8_t, octets)) {
    unsigned history = 0;
    for (long nibble = 0; nibble < 2 * octets_count; nibble++, levels += 8) {
        unsigned ones = 0, known = 0;
        for (int n = 0; n < 8; n++) ones |= (levels[n] > 0) << n, known |= (levels[n] != 0) << n;
        history = history % STATES << 4;
        unsigned found = nibble_giving[known][ones ^ (nibble_bits[history] & known)];
        if (found == NO_NIBBLE) return 0;
        octets[nibble / 2] = history |= found;
    }
    for (int n = 0; n < 2 * MEMORY; n++)
        if (outputs[(history << (1 + n / 2)) % (2 * STATES)][n % 2] * levels[n] < 0) return 0;
    return 1;
}

/* The Viterbi decoder keeps a 16-bit metric for each state.
 *
 * A metric's lowest four bits are a tag. Every four steps, each state is tagged with its own four
 * oldest bits, which are a nibble of the message. Choosing the better metric then carries the tag
 * along for nothing, and tracing back goes a nibble at a time. The other twelve bits suffice: two
 * states differ by at most 24 levels' worth, and four steps add 8, which makes 32 × MAX_LEVEL. */
#ifdef __AVX2__
#define WIDTH 16
#define ZIP(n) n, n + 16, n + 1, n + 17, n + 2, n + 18, n + 3, n + 19
#define FIRST_HALVES ZIP(0), ZIP(4)
#define SECOND_HALVES ZIP(8), ZIP(12)
#else
#define WIDTH 8
#define FIRST_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define SECOND_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#endif
typedef int16_t metrics __attribute__((vector_size(2 * WIDTH), aligned(2)));
enum { VECTORS = STATES / WIDTH, TAG = 15 };

/* The tags that reached the 64 states, packed four to a lane. */
struct tags {
    metrics packed[VECTORS / 4];
};

static inline metrics better(metrics a, metrics b) {
    for (int n = 0; n < WIDTH; n++) a[n] = MAX(a[n], b[n]);
    return a;
}

/* States s and s + 32 both lead to 2s and 2s + 1. Both polynomials tap the newest and the oldest
 * bit, so the four branches have one metric, give or take its sign. */
static inline void step(metrics *states, const metrics signs[2], const int16_t *levels) {
    metrics first = signs[0] * levels[0], second = signs[1] * levels[1], next[VECTORS];
    /* Bit 3 of the state is in neither polynomial, and bit 4 is only in the first. */
    metrics branches[2] = {second + first, second - first};
    for (int v = 0; v < VECTORS / 2; v++) {
        metrics branch = branches[v * WIDTH / 16], low = states[v], high = states[v + VECTORS / 2];
        metrics even = better(low + branch, high - branch);
        metrics odd = better(low - branch, high + branch);
        next[2 * v] = SHUFFLE(metrics, even, odd, FIRST_HALVES);
        next[2 * v + 1] = SHUFFLE(metrics, even, odd, SECOND_HALVES);
    }
    for (int v = 0; v < VECTORS; v++) states[v] = next[v];
}

static void find_survivors(const int16_t *levels, long nibbles, struct tags *tags) {
    metrics states[VECTORS] = {0}, own_tags[VECTORS], signs[2];
    for (int s = 0; s < STATES; s++) {
        int sum = 0; /* From state zero, one path leads to each state. */
        for (int n = 0; n < 2 * MEMORY; n++)
            sum += outputs[s >> (MEMORY - 1 - n / 2)][n % 2] * levels[n];
        states[s / WIDTH][s % WIDTH] = (TAG + 1) * sum;
        own_tags[s / WIDTH][s % WIDTH] = s >> 2;
    }
    for (int s = 0; s < WIDTH; s++)
        for (int k = 0; k < 2; k++) signs[k][s] = (TAG + 1) * outputs[2 * s][k];

    levels += 2 * MEMORY;
    for (long nibble = 0; nibble < nibbles; nibble++, levels += 8) {
        int16_t reference = states[0][0] & ~TAG;
        for (int v = 0; v < VECTORS; v++) states[v] = (states[v] & ~TAG) + own_tags[v] - reference;
#pragma GCC unroll 4
        for (int n = 0; n < 8; n += 2) step(states, signs, levels + n);
        for (int v = 0; v < VECTORS; v += 4)
            tags[nibble].packed[v / 4] = (states[v] & TAG) | (states[v + 1] & TAG) << 4 |
                                         (states[v + 2] & TAG) << 8 | states[v + 3] << 12;
    }
}

static void trace_back(const struct tags *tags, ARRAY(uint8_t, octets)) {
    unsigned state = 0; /* where the tail leaves the encoder */
    memset(octets, 0, octets_count);
    for (long nibble = 2 * octets_count - 1; nibble >= 0; nibble--) {
        unsigned v = state / WIDTH;
        unsigned tag = tags[nibble].packed[v / 4][state % WIDTH] >> (v % 4 * 4) & TAG;
        octets[nibble / 2] |= tag << (nibble % 2 ? 0 : 4);
        state = tag << 2 | state >> 4;
    }
}

long decode(ARRAY(const int8_t, levels), ARRAY(const int32_t, sources), long coded_bits,
            ARRAY(uint8_t, octets)) {
    REQUIRE(is_interleaver(sources, sources_count, coded_bits) && octets_count > 0);
    long rows = levels_count / sources_count, nibbles = 2 * octets_count;
    REQUIRE(rows * coded_bits >= 2 * (8 * octets_count + MEMORY));
    struct tags *tags = malloc(nibbles * sizeof *tags + rows * coded_bits * sizeof(int16_t));
    REQUIRE(tags);

    int16_t *coded = (int16_t *)(tags + nibbles), padded[1 + MAX_ROW], *sums = padded + 1;
    for (long row = 0; row < rows; row++, levels += sources_count) {
        memset(padded, 0, (1 + coded_bits) * sizeof *padded);
        for (long n = 0; n < sources_count; n++) sums[sources[n]] += levels[n];
        for (long n = 0; n < coded_bits; n++)
            coded[row * coded_bits + n] = MAX(-MAX_LEVEL, MIN(sums[n], MAX_LEVEL));
    }
    if (!read_codeword(coded, octets, octets_count)) {
        find_survivors(coded, nibbles, tags);
        trace_back(tags, octets, octets_count);
    }
    free(tags);
    return 0;
}
