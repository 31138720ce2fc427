/* The error of the rates, by a bootstrap of residuals in moving blocks (Kunsch 1989). The reduced
 * snapshots are split into the fitted waves and the rest; runs of the rest, which keep the
 * correlation between neighbours, are drawn at random and added to the waves; and the sum is
 * analysed again. The waves are then the truth, so the changes show bias as well as scatter. */
#include "analysis/dmd/steps.h"

#include <math.h>
#include <string.h>

#include "core/machine.h"
#include "core/random.h"

enum { SEED = 1989, REFIT_STEPS = 3, SAMPLES_PER_MODE = 2, FEWEST_SAMPLES = 8 };
/* Copies of the reduced snapshots that one resample holds, counted as real. */
enum { COPIES = 24 };

typedef struct {
    const DmdProblem *problem;
    const Operator *map;
    const Exponents *exponents;
    Matrix fit, rest; /* one column for each sample */
    double *time;
    size_t *before, *after; /* the samples of each pair */
} Bootstrap;

/* The states that the pairs are made of, each once. */
static Status list_states(const Pairs *pairs, Pool *pool, Bootstrap *b, Error *error) {
    const Operator *map = b->map;
    const Cadence *cadence = &b->problem->cadence;
    b->time = POOL_NEW(pool, double, cadence->count);
    b->before = POOL_NEW(pool, size_t, pairs->count);
    b->after = POOL_NEW(pool, size_t, pairs->count);
    TRY(matrix_new(map->rank, cadence->count, map->before.is_complex, pool, &b->rest, error));
    size_t count = 0;
    for (size_t j = 0; j < pairs->count; j++) {
        const bool follows = j > 0 && pairs->first[j] == pairs->first[j - 1] + 1;
        b->before[j] = follows ? count - 1 : count;
        b->after[j] = b->before[j] + 1;
        count = b->after[j] + 1;
        matrix_copy(matrix_column(map->before, j), matrix_column(b->rest, b->before[j]));
        matrix_copy(matrix_column(map->after, j), matrix_column(b->rest, b->after[j]));
        memcpy(b->time + b->before[j], cadence->elapsed + pairs->first[j], 2 * sizeof *b->time);
    }
    b->rest.columns = count;
    return STATUS_OK;
}

/* Takes the waves out of `rest`, and gives back the energy that fitting them took from the noise.
 */
static Status separate(Pool *pool, Bootstrap *b, Error *error) {
    SCOPED_POOL(scratch);
    const size_t samples = b->rest.columns, count = b->exponents->count;
    Matrix waves, series, amounts;
    TRY(matrix_new(samples, count, true, &scratch, &waves, error));
    exponents_fill_waves(b->exponents->rate, b->time, waves, NULL);
    TRY(matrix_adjoint(b->rest, &scratch, &series, error));
    TRY(matrix_solve(waves, series, &scratch, &amounts, error));
    TRY(matrix_product(AS_IS, waves, amounts, &scratch, &series, error));
    TRY(matrix_adjoint(series, &scratch, &series, error));
    TRY(matrix_clone(series, b->rest.is_complex, pool, &b->fit, error));
    matrix_add(-1, b->fit, b->rest);
    matrix_scale(b->rest, sqrt((double)samples / (double)(samples - count)));
    return STATUS_OK;
}

/* Each eigenvalue is compared with the nearest new one. */
static Status refit_map(const Bootstrap *b, Matrix states, Pool *pool, Complex *change,
                        Error *error) {
    const Operator *map = b->map;
    const double step = b->problem->cadence.step;
    Matrix before, after;
    Complex *found;
    TRY(matrix_pick(states, b->before, map->before.columns, pool, &before, error));
    TRY(matrix_pick(states, b->after, map->before.columns, pool, &after, error));
    TRY(operator_eigenvalues(before, after, b->problem->request->method, pool, &found, error));
    for (size_t k = 0; k < map->rank; k++) {
        Complex nearest = found[0];
        for (size_t l = 1; l < map->rank; l++)
            if (cabs(found[l] - map->eigenvalue[k]) < cabs(nearest - map->eigenvalue[k]))
                nearest = found[l];
        const Complex shift = exponents_rate(nearest, step) - b->exponents->rate[k];
        change[k] = creal(shift) + I * remainder(cimag(shift), 2 * M_PI / step);
    }
    return STATUS_OK;
}

static Status refit_waves(const Bootstrap *b, Matrix states, Pool *pool, Complex *change,
                          Error *error) {
    const Exponents *exponents = b->exponents;
    Matrix series;
    Descent descent;
    TRY(matrix_adjoint(states, pool, &series, error));
    memcpy(change, exponents->rate, exponents->count * sizeof *change);
    TRY(optimized_descend(series, &b->problem->cadence, exponents, REFIT_STEPS, change, &descent,
                          error));
    for (size_t k = 0; k < exponents->count; k++)
        change[k] -= exponents->rate[k];
    return STATUS_OK;
}

/* Each resample has a seed of its own, so that threads do not change the answer. */
static Status resample(const Bootstrap *b, size_t number, Complex *change, Error *error) {
    SCOPED_POOL(scratch);
    const DmdRequest *request = b->problem->request;
    Matrix states;
    TRY(matrix_clone(b->fit, b->fit.is_complex, &scratch, &states, error));
    Random random = {SEED + number};
    const size_t samples = states.columns, run = (size_t)cbrt((double)samples) + request->delays;
    for (size_t first = 0; first < samples; first += run) {
        const size_t length = size_min(run, samples - first);
        matrix_add(1, matrix_columns(b->rest, random_below(&random, samples - length + 1), length),
                   matrix_columns(states, first, length));
    }
    return request->method == DMD_OPTIMIZED ? refit_waves(b, states, &scratch, change, error)
                                            : refit_map(b, states, &scratch, change, error);
}

static int threads_that_fit(const Bootstrap *b) {
    const double each = COPIES * (double)b->fit.columns * (double)b->fit.rows;
    return (int)fmax(1, fmin(snapshots_room(b->problem->data) / 2 / each, machine_threads()));
}

static Status resample_all(const Bootstrap *b, Matrix changes, Error *error) {
    Status status = STATUS_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads_that_fit(b))
    for (size_t k = 0; k < changes.columns; k++) {
        Error own;
        if (resample(b, k, (Complex *)matrix_at(changes, 0, k), &own) != STATUS_OK) {
#pragma omp critical
            status = FAILURE(error, "%s", own.message);
        }
    }
    return status;
}

Status bootstrap_spread(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                        Matrix series, const Exponents *exponents, Complex *spread, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = exponents->count, resamples = problem->request->resamples;
    for (size_t k = 0; k < count; k++)
        spread[k] = NAN + I * NAN;
    if (resamples == 0 || pairs->count < size_max(SAMPLES_PER_MODE * count, FEWEST_SAMPLES))
        return STATUS_OK;
    Bootstrap b = {problem, map, exponents, .time = problem->cadence.elapsed};
    Matrix changes;
    if (problem->request->method == DMD_OPTIMIZED)
        TRY(matrix_adjoint(series, &scratch, &b.rest, error));
    else
        TRY(list_states(pairs, &scratch, &b, error));
    TRY(separate(&scratch, &b, error));
    TRY(matrix_new(count, resamples, true, &scratch, &changes, error));
    TRY(resample_all(&b, changes, error));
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
