/* From the eigenvalues of the map to rates, modes and residuals. */
#include "analysis/dmd/steps.h"

#include <float.h>
#include <math.h>

/* A mode that vanishes in one step leaves no trace in the later states. */
static const double VANISHING = 1e-6;

Complex exponents_rate(Complex eigenvalue, double step) {
    const double angle =
        cimag(eigenvalue) == 0 ? (creal(eigenvalue) < 0 ? M_PI : 0) : carg(eigenvalue);
    return (log(fmax(cabs(eigenvalue), DBL_EPSILON)) + I * angle) / step;
}

void exponents_fill_waves(const Complex *rate, const double *time, Matrix waves,
                          double *log_start) {
    for (size_t k = 0; k < waves.columns; k++) {
        const double growth = creal(rate[k]);
        const Matrix wave = matrix_column(waves, k);
        double peak = -INFINITY;
        for (size_t j = 0; j < waves.rows; j++)
            peak = fmax(peak, growth * time[j]);
        for (size_t j = 0; j < waves.rows; j++) {
            /* Far below the peak lie only subnormal numbers, which are slow. */
            const Complex power = conj(rate[k]) * time[j] - peak;
            matrix_set(wave, j, 0, creal(power) < 3 * log(DBL_EPSILON) ? 0 : cexp(power));
        }
        const double size = sqrt(matrix_energy(wave));
        matrix_scale(wave, 1 / size);
        if (log_start)
            log_start[k] = -peak - log(size);
    }
}

/* Raises each residual to |after - eigenvalue before| / |before|, taken column by column. */
static void raise_residuals(Matrix before, Matrix after, const Complex *eigenvalue, bool conjugate,
                            double *residual) {
    for (size_t k = 0; k < before.columns; k++) {
        const Complex factor = conjugate ? conj(eigenvalue[k]) : eigenvalue[k];
        double misfit = 0;
        for (size_t i = 0; i < before.rows; i++)
            misfit += squared_modulus(matrix_get(after, i, k) - factor * matrix_get(before, i, k));
        residual[k] = fmax(residual[k], sqrt(misfit / matrix_energy(matrix_column(before, k))));
    }
}

Status exponents_series(const Operator *map, Pool *pool, Matrix *before, Matrix *after,
                        Error *error) {
    SCOPED_POOL(scratch);
    Matrix rows;
    TRY(matrix_solve(map->eigenvector, map->before, &scratch, &rows, error));
    TRY(matrix_adjoint(rows, pool, before, error));
    TRY(matrix_solve(map->eigenvector, map->after, &scratch, &rows, error));
    return matrix_adjoint(rows, pool, after, error);
}

/* The larger of two residuals: that of the mode's shape (Drmac, Mezic & Mohr 2018), which is blind
 * when the rank is the number of values, and that of its time series (Colbrook & Townsend 2024),
 * which is blind when the rank is the number of pairs. */
static Status find_residuals(const Pairs *pairs, const Operator *map, Matrix combinations,
                             double *residual, Error *error) {
    SCOPED_POOL(scratch);
    Matrix before, after;
    TRY(matrix_product(AS_IS, pairs->before, combinations, &scratch, &before, error));
    TRY(matrix_product(AS_IS, pairs->after, combinations, &scratch, &after, error));
    raise_residuals(before, after, map->eigenvalue, false, residual);
    TRY(exponents_series(map, &scratch, &before, &after, error));
    raise_residuals(before, after, map->eigenvalue, true, residual);
    return STATUS_OK;
}

Status exponents_of_operator(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                             Pool *pool, Exponents *exponents, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = map->rank;
    *exponents =
        (Exponents){.count = count,
                    .rate = POOL_NEW(pool, Complex, count),
                    .partner = pairs->before.is_complex ? NULL : POOL_NEW(pool, size_t, count),
                    .residual = POOL_NEW(pool, double, count)};
    Matrix combinations;
    TRY(matrix_new(problem->cadence.count, count, true, pool, &exponents->weights, error));
    TRY(matrix_product(AS_IS, map->lift, map->eigenvector, &scratch, &combinations, error));
    for (size_t k = 0; k < count; k++) {
        const Complex eigenvalue = map->eigenvalue[k];
        exponents->rate[k] = exponents_rate(eigenvalue, problem->cadence.step);
        if (exponents->partner)
            exponents->partner[k] = k + (cimag(eigenvalue) > 0) - (cimag(eigenvalue) < 0);
        const size_t later = cabs(eigenvalue) > VANISHING;
        for (size_t j = 0; j < pairs->count; j++)
            matrix_set(exponents->weights, pairs->first[j] + later, k,
                       matrix_get(combinations, j, k));
    }
    return find_residuals(pairs, map, combinations, exponents->residual, error);
}
