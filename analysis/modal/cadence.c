#include "analysis/modal/cadence.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A time may be off its tick by the first share of a step; by up to the second if that is no more
 * than single precision can do to it. */
static const double JITTER = 1e-3, ROUNDED_JITTER = 2e-2;
/* Steps beyond this many usual ones are gaps. */
static const double GAP = 1.5;

static int rising(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Tries ticks about `guess` apart, and leaves their numbers in elapsed. */
static bool fit_ticks(const double *time, double guess, Cadence *cadence) {
    const size_t last = cadence->count - 1;
    double *tick = cadence->elapsed;
    tick[0] = 0;
    for (size_t k = 1; k <= last; k++)
        tick[k] = tick[k - 1] + fmax(1, round((time[k] - time[k - 1]) / guess));
    cadence->step = (time[last] - time[0]) / tick[last];
    const double rounding = FLT_EPSILON * fmax(fabs(time[0]), fabs(time[last])) / cadence->step;
    const double allowed = fmax(JITTER, fmin(rounding, ROUNDED_JITTER));
    for (size_t k = 1; k <= last; k++)
        if (!(fabs((time[k] - time[0]) / cadence->step - tick[k]) <= allowed))
            return false;
    return true;
}

static double first_odd_time(const double *time, size_t count, double step, double share) {
    for (size_t k = 1; k < count; k++)
        if (fabs(time[k] - time[k - 1] - step) > share * step)
            return time[k];
    return time[count - 1];
}

Status cadence_read(const double *time, size_t count, Pool *pool, Cadence *cadence, Error *error) {
    *cadence = (Cadence){.count = count, .elapsed = POOL_NEW(pool, double, count)};
    TRY(pool_check(pool, error));
    double *elapsed = cadence->elapsed;
    for (size_t k = 1; k < count; k++) {
        elapsed[k - 1] = time[k] - time[k - 1];
        if (!(elapsed[k - 1] > 0))
            return BAD_INPUT(error, "time goes from %g to %g, and it must rise", time[k - 1],
                             time[k]);
    }
    qsort(elapsed, count - 1, sizeof *elapsed, rising);
    const double median = elapsed[(count - 2) / 2];
    cadence->even = fit_ticks(time, median, cadence);
    if (cadence->even)
        cadence->missing = (size_t)elapsed[count - 1] + 1 - count;
    else
        cadence->step = median;
    for (size_t k = 0; k < count; k++)
        elapsed[k] = cadence->even ? elapsed[k] * cadence->step : time[k] - time[0];
    cadence->odd_time =
        first_odd_time(time, count, cadence->step, cadence->even ? GAP - 1 : JITTER);
    return STATUS_OK;
}

bool cadence_unbroken(const Cadence *cadence, size_t first, size_t steps) {
    if (first + steps >= cadence->count)
        return false;
    const double span = cadence->elapsed[first + steps] - cadence->elapsed[first];
    return span < ((double)steps + GAP - 1) * cadence->step;
}
