/* Amplitudes that fit all snapshots at once (Jovanovic, Schmid & Nichols 2014), and the order of
 * importance. Term k is mode k times the adjoint of wave k; both have unit norm. */
#include "analysis/dmd/steps.h"

#include <math.h>

enum { COLUMNS_AT_ONCE = 128 };
/* A term with less than this left of it is a combination of those that were taken before. */
static const double DEPENDENT = 1e-12;

typedef struct {
    Matrix modes, waves;
    Matrix overlaps;    /* between the terms */
    Matrix projections; /* of the data on the terms */
    Matrix amounts;
} Terms;

static Status set_up(const DmdProblem *problem, const Exponents *exponents, Pool *pool,
                     Terms *terms, double *log_start, Error *error) {
    const size_t count = exponents->count;
    const Matrix snapshots = problem->coordinates.values;
    Matrix in_time, folded;
    TRY(matrix_product(AS_IS, snapshots, exponents->weights, pool, &terms->modes, error));
    for (size_t k = 0; k < count; k++) {
        const double size = sqrt(matrix_energy(matrix_column(terms->modes, k)));
        matrix_scale(matrix_column(terms->modes, k), size > 0 ? 1 / size : 0);
        matrix_scale(matrix_column(exponents->weights, k), size > 0 ? 1 / size : 0);
    }
    TRY(matrix_new(snapshots.columns, count, true, pool, &terms->waves, error));
    exponents_fill_waves(exponents->rate, problem->cadence.elapsed, terms->waves, log_start);
    TRY(matrix_product(ADJOINT, terms->modes, terms->modes, pool, &terms->overlaps, error));
    TRY(matrix_product(ADJOINT, terms->waves, terms->waves, pool, &in_time, error));
    TRY(matrix_product(AS_IS, snapshots, terms->waves, pool, &folded, error));
    TRY(matrix_new(count, 1, true, pool, &terms->projections, error));
    for (size_t l = 0; l < count; l++) {
        for (size_t k = 0; k < count; k++)
            matrix_set(terms->overlaps, k, l,
                       matrix_get(terms->overlaps, k, l) * matrix_get(in_time, l, k));
        matrix_add_product(1, ADJOINT, matrix_column(terms->modes, l), matrix_column(folded, l),
                           matrix_rows(terms->projections, l, 1));
    }
    return matrix_solve(terms->overlaps, terms->projections, pool, &terms->amounts, error);
}

/* The misfit is formed entry by entry: a difference of energies would lose half of the digits. */
static Status measure_misfit(Matrix snapshots, const Terms *terms, Amplitudes *amplitudes,
                             Error *error) {
    const size_t count = terms->modes.columns;
    for (size_t first = 0; first < snapshots.columns; first += COLUMNS_AT_ONCE) {
        SCOPED_POOL(scratch);
        const size_t columns = size_min(COLUMNS_AT_ONCE, snapshots.columns - first);
        Matrix rest, coefficients, along;
        TRY(matrix_clone(matrix_columns(snapshots, first, columns), true, &scratch, &rest, error));
        TRY(matrix_adjoint(matrix_rows(terms->waves, first, columns), &scratch, &coefficients,
                           error));
        for (size_t k = 0; k < count; k++)
            matrix_scale(matrix_rows(coefficients, k, 1), matrix_get(terms->amounts, k, 0));
        matrix_add_product(-1, AS_IS, terms->modes, coefficients, rest);
        amplitudes->misfit += matrix_energy(rest);
        TRY(matrix_product(ADJOINT, terms->modes, rest, &scratch, &along, error));
        for (size_t k = 0; k < count; k++)
            amplitudes->doubt[k] += matrix_energy(matrix_rows(along, k, 1));
    }
    return STATUS_OK;
}

/* Sets the misfit along each mode against what the fit would lose without that term. Its own size
 * would flatter two terms of noise that cancel each other. */
static Status weigh_doubts(const Terms *terms, Amplitudes *amplitudes, Error *error) {
    SCOPED_POOL(scratch);
    Matrix identity, overlaps, inverse;
    TRY(matrix_identity(terms->overlaps.rows, &scratch, &identity, error));
    TRY(matrix_clone(terms->overlaps, true, &scratch, &overlaps, error));
    matrix_add(DEPENDENT, identity, overlaps);
    TRY(matrix_solve(overlaps, identity, &scratch, &inverse, error));
    for (size_t k = 0; k < inverse.rows; k++) {
        const double along = sqrt(amplitudes->doubt[k]);
        const double alone = amplitudes->size[k] / sqrt(*matrix_at(inverse, k, k));
        amplitudes->doubt[k] = alone > 0 ? along / hypot(along, alone) : 1;
    }
    return STATUS_OK;
}

/* Takes term `taken` out of the data and out of the other terms. */
static void eliminate(const Terms *terms, size_t taken) {
    const Matrix overlaps = terms->overlaps, projections = terms->projections;
    const double pivot = *matrix_at(overlaps, taken, taken);
    for (size_t k = 0; pivot > DEPENDENT && k < overlaps.rows; k++) {
        if (k == taken)
            continue;
        const Complex ratio = matrix_get(overlaps, k, taken) / pivot;
        for (size_t l = 0; l < overlaps.columns; l++)
            matrix_set(overlaps, k, l,
                       matrix_get(overlaps, k, l) - ratio * matrix_get(overlaps, taken, l));
        matrix_set(projections, k, 0,
                   matrix_get(projections, k, 0) - ratio * matrix_get(projections, taken, 0));
    }
}

/* A term's energy over the window, but no more than it explains beyond the terms taken so far. So
 * neither a mode that dies at once, nor large ones that cancel each other, can come first. */
static double importance(const Terms *terms, size_t k) {
    const double left = *matrix_at(terms->overlaps, k, k);
    if (left <= DEPENDENT)
        return 0;
    return fmin(squared_modulus(matrix_get(terms->amounts, k, 0)),
                squared_modulus(matrix_get(terms->projections, k, 0)) / left);
}

/* Of a conjugate pair, the member with the positive frequency is reported. */
static void put_in_order(const Exponents *exponents, const Terms *terms, bool *taken,
                         Amplitudes *amplitudes) {
    for (size_t left = exponents->count; left > 0;) {
        size_t best = 0;
        double most = -1;
        for (size_t k = 0; k < exponents->count; k++) {
            const double worth = importance(terms, k) * (exponents_paired(exponents, k) ? 2 : 1);
            if (!taken[k] && worth > most) {
                best = k;
                most = worth;
            }
        }
        const size_t other = exponents->partner ? exponents->partner[best] : best;
        eliminate(terms, best);
        if (other != best)
            eliminate(terms, other);
        taken[best] = taken[other] = true;
        left -= other == best ? 1 : 2;
        amplitudes->order[amplitudes->count++] = cimag(exponents->rate[best]) < 0 ? other : best;
    }
}

Status amplitudes_fit(const DmdProblem *problem, const Exponents *exponents, Pool *pool,
                      Amplitudes *amplitudes, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = exponents->count;
    bool *taken = POOL_NEW(pool, bool, count);
    *amplitudes = (Amplitudes){.order = POOL_NEW(pool, size_t, count),
                               .size = POOL_NEW(pool, double, count),
                               .log_start = POOL_NEW(pool, double, count),
                               .doubt = POOL_NEW(pool, double, count),
                               .misfit = problem->coordinates.left_out};
    TRY(pool_check(pool, error));
    Terms terms;
    TRY(set_up(problem, exponents, &scratch, &terms, amplitudes->log_start, error));
    for (size_t k = 0; k < count; k++) {
        const Complex amount = matrix_get(terms.amounts, k, 0);
        amplitudes->size[k] = cabs(amount);
        if (amount != 0)
            matrix_scale(matrix_column(exponents->weights, k), amount / cabs(amount));
    }
    TRY(measure_misfit(problem->coordinates.values, &terms, amplitudes, error));
    TRY(weigh_doubts(&terms, amplitudes, error));
    put_in_order(exponents, &terms, taken, amplitudes);
    return STATUS_OK;
}
