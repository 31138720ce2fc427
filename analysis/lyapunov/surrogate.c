#include "analysis/lyapunov/surrogate.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/spectrum/fourier.h"

enum { PASSES = 6 };

void surrogate_match_ends(const double **values, size_t *count) {
    const double *x = *values;
    const size_t n = *count;
    double least = INFINITY;
    for (size_t length = fourier_fast_length(n - 3); 4 * length >= 3 * n;
         length = fourier_fast_length(length - 1))
        for (size_t first = 0; first + length + 3 <= n; first++) {
            const double *head = x + first, *tail = head + length;
            const double jump = tail[0] - head[0], kink = tail[2] - head[2] - jump;
            if (fabs(jump) + 2 * fabs(kink) < least) {
                least = fabs(jump) + 2 * fabs(kink);
                *values = head;
                *count = length;
            }
        }
}

typedef struct {
    double value;
    size_t index;
} Ranked;

static int compare_ranked(const void *a, const void *b) {
    const double x = ((const Ranked *)a)->value, y = ((const Ranked *)b)->value;
    return (x > y) - (x < y);
}

static void impose_values(const double *sorted, size_t count, Ranked *ranked, double *surrogate) {
    for (size_t k = 0; k < count; k++)
        ranked[k] = (Ranked){surrogate[k], k};
    qsort(ranked, count, sizeof *ranked, compare_ranked);
    for (size_t k = 0; k < count; k++)
        surrogate[ranked[k].index] = sorted[k];
}

static Status impose_spectrum(const double complex *wanted, size_t count, double complex *bins,
                              double *surrogate, Error *error) {
    TRY(fourier_forward(surrogate, count, bins, error));
    for (size_t k = 0; k <= count / 2; k++) {
        const double size = cabs(bins[k]);
        bins[k] = (size > 0 ? bins[k] / size : 1) * cabs(wanted[k]) / (double)count;
    }
    return fourier_backward(bins, count, surrogate, error);
}

Status surrogate_make(const double *values, size_t count, Random *random, double *surrogate,
                      Error *error) {
    SCOPED_POOL(scratch);
    double *sorted = pool_copy(&scratch, values, count, sizeof *values);
    double complex *wanted = POOL_NEW(&scratch, double complex, count / 2 + 1);
    double complex *bins = POOL_NEW(&scratch, double complex, count / 2 + 1);
    Ranked *ranked = POOL_NEW(&scratch, Ranked, count);
    TRY(pool_check(&scratch, error));
    TRY(fourier_forward(sorted, count, wanted, error));
    sort_rising(sorted, count);
    for (size_t k = 0; k < count; k++)
        surrogate[k] = random_normal(random);
    /* The spectrum comes last: smoothness matters more to a forecast than exact values do. */
    for (int pass = 0; pass < PASSES; pass++) {
        if (pass > 0)
            impose_values(sorted, count, ranked, surrogate);
        TRY(impose_spectrum(wanted, count, bins, surrogate, error));
    }
    return STATUS_OK;
}
