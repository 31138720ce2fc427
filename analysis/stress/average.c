#include "analysis/stress/stress.h"

/* Entry k of a column, or past the columns, the total of that number. */
static double *pick(StressProfile *profile, int column, size_t k) {
    double *const totals[] = {&profile->total.linear.x, &profile->total.linear.y,
                              &profile->total.angular, &profile->strain_energy, &profile->time};
    return column < STRESS_COLUMNS ? &profile->column[column][k] : totals[k];
}

static void average(const StressProfile *profiles, size_t count, int column, size_t k,
                    StressProfile *mean, StressProfile *rms) {
    double centre = 0, squares = 0;
    for (size_t n = 0; n < count; n++) { /* Welford's update */
        StressProfile profile = profiles[n];
        const double value = *pick(&profile, column, k), gap = value - centre;
        centre += gap / (double)(n + 1);
        squares += gap * (value - centre);
    }
    *pick(mean, column, k) = centre;
    *pick(rms, column, k) = sqrt(squares / (double)count);
}

Status stress_average(const StressProfile *profiles, size_t count, Pool *pool, StressProfile *mean,
                      StressProfile *rms, Error *error) {
    enum { TOTALS = 5 };
    const size_t points = profiles->points;
    *mean = *rms = (StressProfile){.points = points};
    for (int c = 0; c < STRESS_COLUMNS; c++) {
        if (!profiles->column[c])
            continue;
        mean->column[c] = POOL_NEW(pool, double, points);
        rms->column[c] = POOL_NEW(pool, double, points);
        TRY(pool_check(pool, error));
        for (size_t k = 0; k < points; k++)
            average(profiles, count, c, k, mean, rms);
    }
    for (size_t k = 0; k < TOTALS; k++)
        average(profiles, count, STRESS_COLUMNS, k, mean, rms);
    return STATUS_OK;
}
