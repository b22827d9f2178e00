/* exp, log and pow for a strip of lanes at once. The C library takes one number at a time, and gets the unusual ones.
   The first two are within a few units of the last digit. The error of a power grows with its logarithm. */
#ifndef ELEMENTARY_H
#define ELEMENTARY_H

#include "model.h"
#include "wide.h"

/* In two parts, so that a whole multiple of the first is exact. */
static const double LN2_HIGH = 2977044471.0 / 4294967296.0, LN2_LOW = 1.9082149292705877e-10;
static const double WHOLE = 6755399441055744.0; /* 1.5 * 2^52, beside which only whole numbers remain */
static const double MOST_EXPONENT = 700, LEAST_BASE = 1e-300, MOST_BASE = 1e300;

KERNEL uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

KERNEL double from_bits(uint64_t bits) {
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* x = k ln 2 + r, and Taylor's series in r. */
KERNEL double usual_exp(double x) {
    const double shifted = x * 1.4426950408889634 + WHOLE, k = shifted - WHOLE;
    const double r = x - k * LN2_HIGH - k * LN2_LOW, r2 = r * r, r4 = r2 * r2;
    const double from_2 = (1 / 2. + r * (1 / 6.)) + r2 * (1 / 24. + r * (1 / 120.));
    const double from_6 = (1 / 720. + r * (1 / 5040.)) + r2 * (1 / 40320. + r * (1 / 362880.));
    const double from_10 = (1 / 3628800. + r * (1 / 39916800.)) + r2 * (1 / 479001600. + r * (1 / 6227020800.));
    return (1 + (r + r2 * (from_2 + r4 * (from_6 + r4 * from_10)))) * from_bits((bits_of(shifted) + 1023) << 52);
}

/* x = 2^k m with m near 1, and ln m = 2 artanh((m - 1) / (m + 1)). */
KERNEL double usual_log(double x) {
    const uint64_t exponent = (bits_of(x) + bits_of(1) - bits_of(0.7071067811865476)) >> 52;
    const double m = from_bits(bits_of(x) - ((exponent - 1023) << 52));
    const double k = from_bits(bits_of(WHOLE) + exponent) - (WHOLE + 1023);
    const double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
    const double from_3 = (2 / 3. + s2 * (2 / 5.)) + s4 * (2 / 7. + s2 * (2 / 9.));
    const double from_11 = (2 / 11. + s2 * (2 / 13.)) + s4 * (2 / 15. + s2 * (2 / 17.));
    const double series = from_3 + s8 * (from_11 + s8 * (2 / 19. + s2 * (2 / 21.)));
    return k * LN2_HIGH + (2 * s + (s * s2 * series + k * LN2_LOW));
}

KERNEL bool is_usual_base(double x) { return (x > LEAST_BASE) & (x < MOST_BASE); }

/* The lanes that are NaN in `r` get the library's result. */
#define MEND(value)                                                    \
    uint64_t unusual = 0;                                              \
    FOR_STRIP(0) unusual |= r[lane] != r[lane];                        \
    for (int lane = 0; unusual && lane < STRIP && lane < count; lane++)                \
        if (r[lane] != r[lane]) r[lane] = value;

KERNEL void exp_of_strip(double *r, const double *a, const double *unused, int count) {
    (void)unused;
    FOR_STRIP(0) {
        const double result = usual_exp(a[lane]);
        r[lane] = fabs(a[lane]) < MOST_EXPONENT ? result : NAN;
    }
    MEND(exp(a[lane]))
}

KERNEL void log_of_strip(double *r, const double *a, const double *unused, int count) {
    (void)unused;
    FOR_STRIP(0) {
        const double result = usual_log(a[lane]);
        r[lane] = is_usual_base(a[lane]) ? result : NAN;
    }
    MEND(log(a[lane]))
}

KERNEL void pow_of_strip(double *r, const double *a, const double *b, int count) {
    FOR_STRIP(0) {
        const double exponent = b[lane] * usual_log(a[lane]), result = usual_exp(exponent);
        const double unusual_result = ((a[lane] == 0) & (b[lane] > 0)) ? 0 : NAN;
        r[lane] = (is_usual_base(a[lane]) & (fabs(exponent) < MOST_EXPONENT)) ? result : unusual_result;
    }
    MEND(pow(a[lane], b[lane]))
}

#endif
