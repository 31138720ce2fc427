/* Optimized DMD (Askham & Kutz 2018): the rates that minimise |series - waves(rates) B| over all
 * snapshots, with B eliminated by least squares. Levenberg-Marquardt steps use Kaufman's (1975)
 * Jacobian, whose normal equations are only as large as the rank. The waves hold conjugates, so a
 * step is found for the conjugate of each rate. */
#include "analysis/dmd/steps.h"

#include <math.h>
#include <string.h>

enum { STEPS_MAX = 100 };
static const double SETTLED = 1e-10, FIRST_DAMPING = 1e-4, LAST_DAMPING = 1e8;
/* A step that changes no wave by more than this over the window is the last. */
static const double TINY_STEP = 1e-12;

typedef struct {
    Pool pool;
    Matrix waves, amounts, rest;
    double misfit;
} Trial;

static void trial_release(Trial *trial) {
    pool_release(&trial->pool);
}

#define SCOPED_TRIAL(name) __attribute__((cleanup(trial_release))) Trial name = {0}

static Status try_rates(Matrix series, const double *time, const Complex *rate, size_t count,
                        Trial *trial, Error *error) {
    trial_release(trial);
    TRY(matrix_new(series.rows, count, true, &trial->pool, &trial->waves, error));
    exponents_fill_waves(rate, time, trial->waves, NULL);
    TRY(matrix_solve(trial->waves, series, &trial->pool, &trial->amounts, error));
    TRY(matrix_clone(series, true, &trial->pool, &trial->rest, error));
    matrix_add_product(-1, AS_IS, trial->waves, trial->amounts, trial->rest);
    trial->misfit = matrix_energy(trial->rest);
    return STATUS_OK;
}

/* The normal equations, scaled to a unit diagonal. */
typedef struct {
    Matrix curvature, slope;
    double *scale;
} Equations;

/* The derivative of each wave by its rate, less what the waves themselves can make up for. */
static Status free_derivatives(const Trial *at, const double *time, Pool *pool, Matrix *derivatives,
                               Error *error) {
    Matrix inside;
    TRY(matrix_clone(at->waves, true, pool, derivatives, error));
    for (size_t j = 0; j < derivatives->rows; j++)
        matrix_scale(matrix_rows(*derivatives, j, 1), time[j]);
    TRY(matrix_solve(at->waves, *derivatives, pool, &inside, error));
    matrix_add_product(-1, AS_IS, at->waves, inside, *derivatives);
    return STATUS_OK;
}

static Status linearise(const Trial *at, const double *time, Pool *pool, Equations *equations,
                        Error *error) {
    const size_t count = at->waves.columns;
    Matrix derivatives, amounts, overlaps, pulls, curvature;
    double *scale = POOL_NEW(pool, double, count);
    TRY(free_derivatives(at, time, pool, &derivatives, error));
    TRY(matrix_product(ADJOINT, derivatives, derivatives, pool, &curvature, error));
    TRY(matrix_adjoint(at->amounts, pool, &amounts, error));
    TRY(matrix_product(ADJOINT, amounts, amounts, pool, &overlaps, error));
    TRY(matrix_product(ADJOINT, derivatives, at->rest, pool, &pulls, error));
    TRY(matrix_new(count, 1, true, pool, &equations->slope, error));
    for (size_t k = 0; k < count; k++) {
        const double diagonal = *matrix_at(curvature, k, k) * *matrix_at(overlaps, k, k);
        scale[k] = diagonal > 0 ? 1 / sqrt(diagonal) : 0;
        Complex slope = 0;
        for (size_t i = 0; i < amounts.rows; i++)
            slope += matrix_get(pulls, k, i) * matrix_get(amounts, i, k);
        matrix_set(equations->slope, k, 0, scale[k] * slope);
    }
    for (size_t l = 0; l < count; l++)
        for (size_t k = 0; k < count; k++)
            matrix_set(curvature, k, l,
                       scale[k] * matrix_get(curvature, k, l) * matrix_get(overlaps, l, k) *
                           scale[l]);
    equations->curvature = curvature;
    equations->scale = scale;
    return STATUS_OK;
}

/* For real data the step keeps conjugates conjugate, and a real mode's frequency as it is. */
static Status take_step(const Equations *equations, double damping, const size_t *partner,
                        const Complex *from, Complex *to, double *longest, Error *error) {
    SCOPED_POOL(scratch);
    Matrix damped, step;
    TRY(matrix_clone(equations->curvature, true, &scratch, &damped, error));
    for (size_t k = 0; k < damped.rows; k++)
        *matrix_at(damped, k, k) += damping;
    TRY(matrix_solve(damped, equations->slope, &scratch, &step, error));
    *longest = 0;
    for (size_t k = 0; k < step.rows; k++) {
        Complex change = conj(matrix_get(step, k, 0)) * equations->scale[k];
        if (partner)
            change = (change + matrix_get(step, partner[k], 0) * equations->scale[partner[k]]) / 2;
        to[k] = from[k] + change;
        *longest = fmax(*longest, cabs(change));
    }
    return STATUS_OK;
}

/* A mode that lives for one snapshot would otherwise run off to an infinite rate. */
static void limit_growth(Complex *rate, size_t count, double limit) {
    for (size_t k = 0; k < count; k++)
        rate[k] = fmax(-limit, fmin(limit, creal(rate[k]))) + I * cimag(rate[k]);
}

Status optimized_descend(Matrix series, const Cadence *cadence, const Exponents *exponents,
                         int steps, Complex *rate, Descent *descent, Error *error) {
    SCOPED_POOL(scratch);
    SCOPED_TRIAL(best);
    SCOPED_TRIAL(trial);
    const size_t count = exponents->count;
    const double *time = cadence->elapsed, duration = time[cadence->count - 1];
    Complex *next = POOL_NEW(&scratch, Complex, count);
    TRY(pool_check(&scratch, error));
    TRY(try_rates(series, time, rate, count, &best, error));
    double damping = FIRST_DAMPING, longest;
    bool settled = false;
    for (int step = 0; step < steps && !settled; step++) {
        SCOPED_POOL(step_pool);
        Equations equations;
        TRY(linearise(&best, time, &step_pool, &equations, error));
        do {
            TRY(take_step(&equations, damping, exponents->partner, rate, next, &longest, error));
            limit_growth(next, count, -creal(exponents_rate(0, cadence->step)));
            TRY(try_rates(series, time, next, count, &trial, error));
            settled = fabs(best.misfit - trial.misfit) <= SETTLED * best.misfit ||
                      longest * duration < TINY_STEP || damping > LAST_DAMPING;
            damping *= trial.misfit < best.misfit ? 0.2 : 10;
        } while (!settled && !(trial.misfit < best.misfit));
        if (trial.misfit < best.misfit) {
            const Trial worse = best;
            best = trial;
            trial = worse;
            memcpy(rate, next, count * sizeof *rate);
        }
    }
    *descent = (Descent){best.misfit, settled};
    return STATUS_OK;
}

/* On even times, frequencies that differ by the sampling rate are one and the same. */
static void fold_frequencies(const Cadence *cadence, const Exponents *exponents) {
    for (size_t k = 0; cadence->even && k < exponents->count; k++) {
        const Complex rate = exponents->rate[k];
        if (!exponents->partner || exponents->partner[k] != k)
            exponents->rate[k] = creal(rate) + I * remainder(cimag(rate), 2 * M_PI / cadence->step);
    }
}

/* The modes of least squares are snapshots times the adjoint of the waves' pseudo-inverse. */
static Status find_weights(const Cadence *cadence, Pool *pool, Exponents *exponents, Error *error) {
    SCOPED_POOL(scratch);
    Matrix waves, identity;
    TRY(matrix_new(cadence->count, exponents->count, true, &scratch, &waves, error));
    TRY(matrix_identity(exponents->count, &scratch, &identity, error));
    exponents_fill_waves(exponents->rate, cadence->elapsed, waves, NULL);
    TRY(matrix_adjoint(waves, &scratch, &waves, error));
    return matrix_solve(waves, identity, pool, &exponents->weights, error);
}

Status optimized_fit(const DmdProblem *problem, const Pairs *pairs, const Operator *map, Pool *pool,
                     Exponents *exponents, Matrix *series, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    const Cadence *cadence = &problem->cadence;
    Complex *other = POOL_NEW(&scratch, Complex, exponents->count);
    TRY(pool_check(&scratch, error));
    double lost = 0;
    TRY(pairs_compress(problem->coordinates.values, exponents->count, problem->data->matrix_memory,
                       &scratch, series, &lost, error));
    TRY(matrix_adjoint(*series, pool, series, error));
    Descent best = {INFINITY, false}, descent;
    TRY(start_rates(problem, pairs, map, exponents, other, error));
    if (cadence->even)
        TRY(optimized_descend(*series, cadence, exponents, STEPS_MAX, exponents->rate, &best,
                              error));
    TRY(optimized_descend(*series, cadence, exponents, STEPS_MAX, other, &descent, error));
    if (descent.misfit < best.misfit) {
        best = descent;
        memcpy(exponents->rate, other, exponents->count * sizeof *other);
    }
    if (!best.settled)
        notes_add(notes,
                  "the optimized fit was still improving after %d steps, as it does when some "
                  "modes fit only noise. Trust the modes with small residuals, or lower --rank",
                  STEPS_MAX);
    fold_frequencies(cadence, exponents);
    return find_weights(cadence, pool, exponents, error);
}
