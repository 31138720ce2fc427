/* The scatter of the rates, by the circular block bootstrap (Politis & Romano 1992): runs of
 * consecutive pairs, or of snapshots for the optimized method, are drawn with replacement and are
 * fitted again. Runs keep the correlation between neighbours. */
#include "analysis/dmd/steps.h"

#include <math.h>
#include <string.h>

#include "core/machine.h"
#include "core/random.h"

enum { SEED = 1992, REFIT_STEPS = 4, SAMPLES_PER_MODE = 2, FEWEST_SAMPLES = 8 };

typedef struct {
    const DmdProblem *problem;
    const Operator *map;
    Matrix series; /* its adjoint, so that a snapshot is a column */
    const Exponents *exponents;
    size_t samples;
} Bootstrap;

static void draw_runs(Random *random, size_t count, size_t *index) {
    const size_t run = (size_t)ceil(cbrt((double)count));
    for (size_t j = 0; j < count; j++)
        index[j] = j % run == 0 ? random_below(random, count) : (index[j - 1] + 1) % count;
}

/* Each eigenvalue is compared with the nearest new one. */
static Status refit_map(const Bootstrap *bootstrap, const size_t *index, Pool *pool,
                        Complex *change, Error *error) {
    const Operator *map = bootstrap->map;
    const double step = bootstrap->problem->cadence.step;
    Matrix before, after;
    Complex *found;
    TRY(matrix_pick(map->before, index, bootstrap->samples, pool, &before, error));
    TRY(matrix_pick(map->after, index, bootstrap->samples, pool, &after, error));
    TRY(operator_eigenvalues(before, after, bootstrap->problem->request->method, pool, &found,
                             error));
    for (size_t k = 0; k < map->rank; k++) {
        Complex nearest = found[0];
        for (size_t l = 1; l < map->rank; l++)
            if (cabs(found[l] - map->eigenvalue[k]) < cabs(nearest - map->eigenvalue[k]))
                nearest = found[l];
        const Complex shift = exponents_rate(nearest, step) - bootstrap->exponents->rate[k];
        change[k] = creal(shift) + I * remainder(cimag(shift), 2 * M_PI / step);
    }
    return STATUS_OK;
}

static Status refit_waves(const Bootstrap *bootstrap, const size_t *index, Pool *pool,
                          Complex *change, Error *error) {
    const Cadence *cadence = &bootstrap->problem->cadence;
    const Exponents *exponents = bootstrap->exponents;
    double *time = POOL_NEW(pool, double, cadence->count);
    Matrix series;
    Descent descent;
    TRY(matrix_pick(bootstrap->series, index, cadence->count, pool, &series, error));
    TRY(matrix_adjoint(series, pool, &series, error));
    for (size_t j = 0; j < cadence->count; j++)
        time[j] = cadence->elapsed[index[j]];
    memcpy(change, exponents->rate, exponents->count * sizeof *change);
    TRY(optimized_descend(series, time, cadence, exponents, REFIT_STEPS, change, &descent, error));
    for (size_t k = 0; k < exponents->count; k++)
        change[k] -= exponents->rate[k];
    return STATUS_OK;
}

/* Each resample has a seed of its own, so that threads do not change the answer. */
static Status resample(const Bootstrap *bootstrap, size_t number, Complex *change, Error *error) {
    SCOPED_POOL(scratch);
    size_t *index = POOL_NEW(&scratch, size_t, bootstrap->samples);
    TRY(pool_check(&scratch, error));
    Random random = {SEED + number};
    draw_runs(&random, bootstrap->samples, index);
    return bootstrap->problem->request->method == DMD_OPTIMIZED
               ? refit_waves(bootstrap, index, &scratch, change, error)
               : refit_map(bootstrap, index, &scratch, change, error);
}

static Status resample_all(const Bootstrap *bootstrap, Matrix changes, Error *error) {
    Status status = STATUS_OK;
    /* A resample holds about a dozen copies of the reduced data. */
    const double each = 24 * (double)bootstrap->samples * (double)changes.rows;
    const double fit = snapshots_room(bootstrap->problem->data) / 2 / each;
#pragma omp parallel for schedule(dynamic) num_threads((int)fmax(1, fmin(fit, machine_threads())))
    for (size_t k = 0; k < changes.columns; k++) {
        Error own;
        if (resample(bootstrap, k, (Complex *)matrix_at(changes, 0, k), &own) != STATUS_OK) {
#pragma omp critical
            status = FAILURE(error, "%s", own.message);
        }
    }
    return status;
}

Status bootstrap_spread(const DmdProblem *problem, const Operator *map, Matrix series,
                        const Exponents *exponents, Complex *spread, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = exponents->count, resamples = problem->request->resamples;
    const bool optimized = problem->request->method == DMD_OPTIMIZED;
    Bootstrap bootstrap = {problem, map, series, exponents,
                           optimized ? problem->cadence.count : map->before.columns};
    for (size_t k = 0; k < count; k++)
        spread[k] = NAN + I * NAN;
    if (resamples == 0 || bootstrap.samples < size_max(SAMPLES_PER_MODE * count, FEWEST_SAMPLES))
        return STATUS_OK;
    Matrix changes;
    if (optimized)
        TRY(matrix_adjoint(series, &scratch, &bootstrap.series, error));
    TRY(matrix_new(count, resamples, true, &scratch, &changes, error));
    TRY(resample_all(&bootstrap, changes, error));
    for (size_t k = 0; k < count; k++) {
        double real = 0, imaginary = 0;
        for (size_t j = 0; j < resamples; j++) {
            real += pow(matrix_at(changes, k, j)[0], 2) / (double)resamples;
            imaginary += pow(matrix_at(changes, k, j)[1], 2) / (double)resamples;
        }
        spread[k] = sqrt(real) + I * sqrt(imaginary);
    }
    return STATUS_OK;
}
