/* Factorizations of real and complex matrices by LAPACK. */
#include "core/linalg.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

enum { QR_PANEL = 48 };
static const double SINGULAR_BELOW = 1e-13;
/* Entries of a Gram matrix that was summed in blocks are good to a few roundings. */
static const double GRAM_ROUNDING = 32 * DBL_EPSILON;

Status lapack_status(int info, const char *routine, Error *error) {
    if (info == 0)
        return STATUS_OK;
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return FAILURE(error, "out of memory in LAPACK's %s. Make the problem smaller", routine);
    return FAILURE(error,
                   "LAPACK's %s failed with code %d. Check the data for values that are huge or "
                   "not finite",
                   routine, info);
}

Status matrix_solve(Matrix a, Matrix b, Pool *pool, Matrix *x, Error *error) {
    SCOPED_POOL(scratch);
    const bool is_complex = a.is_complex || b.is_complex;
    Matrix both; /* b going in and x coming out */
    int *pivot = POOL_NEW(&scratch, int, a.columns), rank;
    TRY(matrix_clone(a, is_complex, &scratch, &a, error));
    TRY(matrix_new(size_max(a.rows, a.columns), b.columns, is_complex, &scratch, &both, error));
    matrix_copy(b, both);
    const int m = (int)a.rows, n = (int)a.columns, sides = (int)b.columns;
    const int info =
        is_complex
            ? LAPACKE_zgelsy(LAPACK_COL_MAJOR, m, n, sides, (Complex *)a.values, (int)a.stride,
                             (Complex *)both.values, (int)both.stride, pivot, SINGULAR_BELOW, &rank)
            : LAPACKE_dgelsy(LAPACK_COL_MAJOR, m, n, sides, a.values, (int)a.stride, both.values,
                             (int)both.stride, pivot, SINGULAR_BELOW, &rank);
    TRY(lapack_status(info, "gelsy", error));
    return matrix_clone(matrix_rows(both, 0, a.columns), is_complex, pool, x, error);
}

Status matrix_orthonormalise(Matrix a, Error *error) {
    SCOPED_POOL(scratch);
    Complex *tau = POOL_NEW(&scratch, Complex, a.columns), *z = (Complex *)a.values;
    TRY(pool_check(&scratch, error));
    const int m = (int)a.rows, n = (int)a.columns, stride = (int)a.stride;
    int info = a.is_complex
                   ? LAPACKE_zgeqrf(LAPACK_COL_MAJOR, m, n, z, stride, tau)
                   : LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, a.values, stride, (double *)tau);
    TRY(lapack_status(info, "geqrf", error));
    info = a.is_complex
               ? LAPACKE_zungqr(LAPACK_COL_MAJOR, m, n, n, z, stride, tau)
               : LAPACKE_dorgqr(LAPACK_COL_MAJOR, m, n, n, a.values, stride, (double *)tau);
    return lapack_status(info, "orgqr", error);
}

Status matrix_extend_qr(Matrix r, Matrix block, Error *error) {
    SCOPED_POOL(scratch);
    const int m = (int)block.rows, n = (int)r.columns, panel = (int)size_min(QR_PANEL, r.columns);
    Matrix t;
    TRY(matrix_new((size_t)panel, r.columns, r.is_complex, &scratch, &t, error));
    const int info =
        r.is_complex
            ? LAPACKE_ztpqrt(LAPACK_COL_MAJOR, m, n, 0, panel, (Complex *)r.values, (int)r.stride,
                             (Complex *)block.values, (int)block.stride, (Complex *)t.values, panel)
            : LAPACKE_dtpqrt(LAPACK_COL_MAJOR, m, n, 0, panel, r.values, (int)r.stride,
                             block.values, (int)block.stride, t.values, panel);
    return lapack_status(info, "tpqrt", error);
}

Status matrix_gram_root(Matrix g, Matrix *root, Error *error) {
    SCOPED_POOL(scratch);
    int *pivot = POOL_NEW(&scratch, int, g.columns), rank = 0;
    TRY(pool_check(&scratch, error));
    double largest = 0;
    for (size_t j = 0; j < g.columns; j++)
        largest = fmax(largest, *matrix_at(g, j, j));
    *root = matrix_rows(g, 0, 0);
    if (largest == 0)
        return STATUS_OK;
    const int n = (int)g.columns, stride = (int)g.stride;
    const double least = GRAM_ROUNDING * largest;
    Complex *z = (Complex *)g.values;
    int info =
        g.is_complex
            ? LAPACKE_zpstrf(LAPACK_COL_MAJOR, 'U', n, z, stride, pivot, &rank, least)
            : LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'U', n, g.values, stride, pivot, &rank, least);
    TRY(lapack_status(info < 0 ? info : 0, "pstrf", error)); /* above 0 means rank < n */
    *root = matrix_rows(g, 0, (size_t)rank);
    for (size_t j = 0; j < root->rows; j++)
        for (size_t i = j + 1; i < root->rows; i++)
            matrix_set(g, i, j, 0);
    info = g.is_complex
               ? LAPACKE_zlapmt_work(LAPACK_COL_MAJOR, false, rank, n, z, stride, pivot)
               : LAPACKE_dlapmt_work(LAPACK_COL_MAJOR, false, rank, n, g.values, stride, pivot);
    return lapack_status(info, "lapmt", error);
}

/* LAPACK keeps a conjugate pair of vectors as its real and its imaginary part. */
static void unpack_pairs(Matrix packed, const Complex *values, Matrix vectors) {
    for (size_t j = 0; j < packed.columns; j++)
        for (size_t i = 0; i < packed.rows; i++) {
            Complex entry = *matrix_at(packed, i, j);
            if (cimag(values[j]) > 0)
                entry += I * *matrix_at(packed, i, j + 1);
            else if (cimag(values[j]) < 0)
                entry = conj(matrix_get(vectors, i, j - 1));
            matrix_set(vectors, i, j, entry);
        }
}

static Status real_eigen(Matrix a, Complex *values, const Matrix *vectors, Error *error) {
    SCOPED_POOL(scratch);
    double *real = POOL_NEW(&scratch, double, a.rows), *imag = POOL_NEW(&scratch, double, a.rows);
    Matrix packed;
    TRY(matrix_new(a.rows, a.rows, false, &scratch, &packed, error));
    const int n = (int)a.rows;
    TRY(lapack_status(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', vectors ? 'V' : 'N', n, a.values, n,
                                    real, imag, NULL, 1, packed.values, n),
                      "geev", error));
    for (size_t j = 0; j < a.rows; j++)
        values[j] = real[j] + I * imag[j];
    if (vectors)
        unpack_pairs(packed, values, *vectors);
    return STATUS_OK;
}

Status matrix_eigen(Matrix a, Pool *pool, Complex **values, Matrix *vectors, Error *error) {
    SCOPED_POOL(scratch);
    *values = POOL_NEW(pool, Complex, a.rows);
    TRY(pool_check(pool, error));
    if (vectors)
        TRY(matrix_new(a.rows, a.rows, true, pool, vectors, error));
    TRY(matrix_clone(a, a.is_complex, &scratch, &a, error));
    if (!a.is_complex)
        return real_eigen(a, *values, vectors, error);
    const int n = (int)a.rows;
    return lapack_status(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', vectors ? 'V' : 'N', n,
                                       (Complex *)a.values, n, *values, NULL, 1,
                                       vectors ? (Complex *)vectors->values : NULL, n),
                         "geev", error);
}
