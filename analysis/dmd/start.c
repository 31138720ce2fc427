/* Rates for the optimized method to start from. Its misfit has a minimum every 1 / duration in
 * frequency, so a start must be that close. The eigenvectors of the one-step map separate the
 * modes well even where noise or uneven steps spoil its eigenvalues; so each rate is read off its
 * eigenvector's time series, and moved to the nearest high peak of that series' spectrum. */
#include "analysis/dmd/steps.h"

#include <math.h>
#include <stdlib.h>

enum { TRIALS_EACH_WAY = 96, TRIALS_PER_PEAK = 4 };

/* The least-squares rate over single steps, in which large values count most. */
static Complex mean_rate(const Cadence *cadence, const Pairs *pairs, Matrix before, Matrix after) {
    Complex sum = 0;
    double weights = 0;
    for (size_t j = 0; j < pairs->count; j++) {
        const Complex from = conj(matrix_get(before, j, 0)), to = conj(matrix_get(after, j, 0));
        const double step =
            cadence->elapsed[pairs->first[j] + 1] - cadence->elapsed[pairs->first[j]];
        const double weight = cabs(from) * cabs(to) * step;
        if (weight > 0) {
            sum += weight * clog(to / from);
            weights += weight * step;
        }
    }
    return weights > 0 ? sum / weights : 0;
}

static double peak_near(const Cadence *cadence, const Pairs *pairs, Matrix series, double guess) {
    enum { TRIALS = 2 * TRIALS_EACH_WAY + 1 };
    const double spacing = 2 * M_PI / (TRIALS_PER_PEAK * cadence->elapsed[cadence->count - 1]);
    const double lowest = guess - TRIALS_EACH_WAY * spacing;
    Complex sum[TRIALS] = {0};
    for (size_t j = 0; j < pairs->count; j++) {
        const double time = cadence->elapsed[pairs->first[j]];
        const Complex turn = cexp(I * spacing * time);
        Complex term = matrix_get(series, j, 0) * cexp(I * lowest * time);
        for (size_t k = 0; k < TRIALS; k++, term *= turn)
            sum[k] += term;
    }
    int best = TRIALS_EACH_WAY;
    for (int k = 0; k < TRIALS; k++)
        if (abs(k - TRIALS_EACH_WAY) * spacing * cadence->step < M_PI / 2 &&
            cabs(sum[k]) > cabs(sum[best]))
            best = k;
    return lowest + best * spacing;
}

Status start_rates(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                   const Exponents *exponents, Complex *rate, Error *error) {
    SCOPED_POOL(scratch);
    const Cadence *cadence = &problem->cadence;
    Matrix before, after;
    TRY(exponents_series(map, &scratch, &before, &after, error));
    for (size_t k = 0; k < exponents->count; k++) {
        const Matrix series = matrix_column(before, k);
        const Complex mean = mean_rate(cadence, pairs, series, matrix_column(after, k));
        if (!exponents->partner || exponents->partner[k] > k)
            rate[k] = creal(mean) + I * peak_near(cadence, pairs, series, cimag(mean));
        else if (exponents->partner[k] < k)
            rate[k] = conj(rate[exponents->partner[k]]);
        else
            rate[k] = creal(mean) + I * (cadence->even ? cimag(exponents->rate[k]) : 0);
    }
    return STATUS_OK;
}
