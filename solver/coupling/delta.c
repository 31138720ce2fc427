#include "solver/coupling/delta.h"

static double hat(double r) {
    return fmax(0, 1 - fabs(r));
}

/* Roma, Peskin and Berger (1999). */
static double roma(double r) {
    r = fabs(r);
    if (r <= 0.5)
        return (1 + sqrt(1 - 3 * r * r)) / 3;
    return r < 1.5 ? (5 - 3 * r - sqrt(1 - 3 * (1 - r) * (1 - r))) / 6 : 0;
}

static double cosine(double r) {
    return fabs(r) < 2 ? (1 + cos(M_PI_2 * r)) / 4 : 0;
}

/* At 12 cells it is below 1e-17. */
static double gaussian(double r) {
    return fabs(r) < 12 ? sqrt(M_PI) / 6 * exp(-M_PI * M_PI * r * r / 36) : 0;
}

/* The integral of sqrt(1 - 3 x^2) from 0 to r. */
static double root_integral(double r) {
    return (r * sqrt(1 - 3 * r * r) + asin(sqrt(3) * r) / sqrt(3)) / 2;
}

/* The integral of Roma's kernel from 0 to r. */
static double roma_integral(double r) {
    const double x = fabs(r);
    if (x <= 0.5)
        return copysign((x + root_integral(x)) / 3, r);
    if (x >= 1.5)
        return copysign(0.5, r);
    return copysign((5 * x - 1.5 * x * x - 1.125 + root_integral(0.5) - root_integral(x - 1)) / 6,
                    r);
}

/* Roma's kernel averaged over one cell (Yang et al. 2009). */
static double roma_smooth(double r) {
    return roma_integral(r + 0.5) - roma_integral(r - 0.5);
}

static double roma_slope(double r) {
    const double x = fabs(r);
    if (x <= 0.5)
        return -r / sqrt(1 - 3 * r * r);
    return x < 1.5 ? -copysign((1 + (1 - x) / sqrt(1 - 3 * (1 - x) * (1 - x))) / 2, r) : 0;
}

static double cosine_slope(double r) {
    return fabs(r) < 2 ? -M_PI / 8 * sin(M_PI_2 * r) : 0;
}

static double gaussian_slope(double r) {
    return -M_PI * M_PI / 18 * r * gaussian(r);
}

static double roma_smooth_slope(double r) {
    return roma(r + 0.5) - roma(r - 0.5);
}

const Delta *delta_get(DeltaKind kind) {
    static const Delta deltas[DELTA_KINDS] = {
        [DELTA_ROMA] = {3, roma, roma_slope},
        [DELTA_HAT] = {2, hat, NULL},
        [DELTA_COSINE] = {4, cosine, cosine_slope},
        [DELTA_GAUSSIAN] = {DELTA_WIDTH_MAX, gaussian, gaussian_slope},
        [DELTA_ROMA_SMOOTH] = {4, roma_smooth, roma_smooth_slope}};
    return &deltas[kind];
}
