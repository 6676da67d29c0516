/* What the kernels share. Each one's twin, in the Python file of the same name, documents it. */

#include <complex.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* glibc 2.36's complex.h defines these for GCC alone, though clang has the same built-in. */
#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#define CMPLXF(re, im) __builtin_complex((float)(re), (float)(im))
#endif

#define TAU 6.283185307179586
#define TINY 1e-30f /* added to a divisor that may be zero */

/* An array arrives as a pointer and a count of elements. */
#define ARRAY(type, name) type *name, long name##_count

/* A kernel returns REFUSED, before it follows a pointer too far, if its arguments do not fit each
 * other. */
#define REFUSED (-1)
#define REQUIRE(condition) \
    if (!(condition)) return REFUSED
#define TRY(call) REQUIRE((call) != REFUSED)

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef float complex sample;

/* Eight floats that are worked on at once, at any alignment. */
#define LANES 8
typedef float lanes __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* The elements of two vectors that a list of indices picks. `mask` is a vector of integers. */
#ifdef __clang__
#define SHUFFLE(mask, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(mask, a, b, ...) __builtin_shuffle(a, b, (mask){__VA_ARGS__})
#endif

static inline float power(sample x) { return crealf(x) * crealf(x) + cimagf(x) * cimagf(x); }

static inline float energy(const sample *x, long count) {
    const float *parts = (const float *)x;
    float sum = 0;
    for (long n = 0; n < 2 * count; n++) sum += parts[n] * parts[n];
    return sum;
}

static inline double wide_power(double complex x) {
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

/* NaN gives `low`, so the result is always safe to convert to an integer. */
static inline float clamp(float x, float low, float high) {
    x = MAX(x, low);
    return MIN(x, high);
}

static inline double complex phasor(double cycles) {
    double angle = TAU * (cycles - floor(cycles));
    return cos(angle) + I * sin(angle);
}

/* out[n] = first × exp(2πj × cycles × n) */
static inline void oscillate(double complex first, double cycles, sample *out, long count) {
    double complex step = phasor(cycles);
    for (long n = 0; n < count; n++, first *= step) out[n] = first;
}

static inline int all_within(const int32_t *values, long count, long low, long high) {
    int outside = 0;
    for (long n = 0; n < count; n++) outside |= (values[n] < low) | (values[n] > high);
    return !outside;
}
