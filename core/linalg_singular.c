/* Singular values and leading right singular vectors. A large matrix goes through the tridiagonal
 * form of its Gram matrix, which is ten times faster than an SVD but squares the condition. */
#include "core/linalg.h"

#include <lapacke.h>
#include <math.h>

enum { SMALL_SIDE = 300, DIVIDE_AND_CONQUER_COPIES = 7 };
/* At this share of the largest, a value from the Gram matrix still has six digits. */
static const double BLURRED_BELOW = 1e-5;

/* Each way keeps its result in the same room, which is as large as the matrix. */
static Matrix in_room(const Singular *s, size_t rows, size_t columns) {
    return (Matrix){rows, columns, rows, s->factor.is_complex, s->factor.values};
}

static Status by_rotations(Singular *s, Error *error) {
    SCOPED_POOL(scratch);
    double *unused = POOL_NEW(&scratch, double, s->count);
    TRY(pool_check(&scratch, error));
    const Matrix a = in_room(s, s->matrix.rows, s->matrix.columns);
    matrix_copy(s->matrix, a);
    s->factor = matrix_rows(a, 0, s->count);
    const int m = (int)a.rows, n = (int)a.columns;
    const int info = a.is_complex
                         ? LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'O', m, n, (Complex *)a.values, m,
                                          s->value, NULL, 1, NULL, 1, unused)
                         : LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'O', m, n, a.values, m, s->value,
                                          NULL, 1, NULL, 1, unused);
    return lapack_status(info, "gesvd", error);
}

static Status by_division(Singular *s, Error *error) {
    SCOPED_POOL(scratch);
    const bool is_complex = s->matrix.is_complex;
    Matrix a, left;
    TRY(matrix_clone(s->matrix, is_complex, &scratch, &a, error));
    TRY(matrix_new(a.rows, s->count, is_complex, &scratch, &left, error));
    s->factor = in_room(s, s->count, a.columns);
    const int m = (int)a.rows, n = (int)a.columns, k = (int)s->count;
    const int info =
        is_complex ? LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'S', m, n, (Complex *)a.values, m, s->value,
                                    (Complex *)left.values, m, (Complex *)s->factor.values, k)
                   : LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', m, n, a.values, m, s->value, left.values,
                                    m, s->factor.values, k);
    return lapack_status(info, "gesdd", error);
}

static bool is_wide(Matrix a) {
    return a.rows < a.columns;
}

static Status by_gram(Singular *s, Pool *pool, Error *error) {
    const size_t count = s->count;
    const int n = (int)count;
    s->diagonal = POOL_NEW(pool, double, count);
    s->off_diagonal = POOL_NEW(pool, double, count);
    s->reflectors = POOL_NEW(pool, double, 2 * count);
    TRY(pool_check(pool, error));
    s->factor = in_room(s, count, count);
    matrix_add_gram(is_wide(s->matrix) ? AS_IS : ADJOINT, s->matrix, s->factor);
    const int info = s->factor.is_complex
                         ? LAPACKE_zhetrd(LAPACK_COL_MAJOR, 'U', n, (Complex *)s->factor.values, n,
                                          s->diagonal, s->off_diagonal, (Complex *)s->reflectors)
                         : LAPACKE_dsytrd(LAPACK_COL_MAJOR, 'U', n, s->factor.values, n,
                                          s->diagonal, s->off_diagonal, s->reflectors);
    TRY(lapack_status(info, "sytrd", error));
    double *rising = pool_copy(pool, s->diagonal, count, sizeof(double));
    double *spoilt = pool_copy(pool, s->off_diagonal, count, sizeof(double));
    TRY(pool_check(pool, error));
    TRY(lapack_status(LAPACKE_dsterf(n, rising, spoilt), "sterf", error));
    for (size_t k = 0; k < count; k++)
        s->value[k] = sqrt(fmax(rising[count - 1 - k], 0));
    return STATUS_OK;
}

Status singular_values(Matrix a, size_t sharp, size_t memory, Pool *pool, Singular *singular,
                       Error *error) {
    const size_t count = size_min(a.rows, a.columns);
    *singular = (Singular){.count = count, .value = POOL_NEW(pool, double, count + 1), .matrix = a};
    TRY(matrix_new(a.rows, a.columns, a.is_complex, pool, &singular->factor, error));
    if (count == 0)
        return STATUS_OK;
    if (count <= SMALL_SIDE)
        return by_rotations(singular, error);
    TRY(by_gram(singular, pool, error));
    const double *value = singular->value;
    if (sharp == 0 || value[size_min(sharp, count) - 1] > BLURRED_BELOW * value[0])
        return STATUS_OK;
    singular->diagonal = NULL;
    const size_t bytes = a.rows * a.columns * matrix_width(a) * sizeof(double);
    return bytes <= memory / DIVIDE_AND_CONQUER_COPIES ? by_division(singular, error)
                                                       : by_rotations(singular, error);
}

/* The leading eigenvectors of the Gram matrix, largest first. */
static Status gram_vectors(const Singular *s, Matrix vectors, Error *error) {
    SCOPED_POOL(scratch);
    const int n = (int)s->count, k = (int)vectors.columns;
    double *diagonal = pool_copy(&scratch, s->diagonal, s->count, sizeof(double));
    double *off_diagonal = pool_copy(&scratch, s->off_diagonal, s->count, sizeof(double));
    double *values = POOL_NEW(&scratch, double, s->count);
    int *support = POOL_NEW(&scratch, int, 2 * s->count), found, relative = 0;
    Matrix rising;
    TRY(matrix_new(s->count, vectors.columns, false, &scratch, &rising, error));
    TRY(lapack_status(LAPACKE_dstemr(LAPACK_COL_MAJOR, 'V', 'I', n, diagonal, off_diagonal, 0, 0,
                                     n - k + 1, n, &found, values, rising.values, n, k, support,
                                     &relative),
                      "stemr", error));
    for (size_t j = 0; j < vectors.columns; j++)
        matrix_copy(matrix_column(rising, vectors.columns - 1 - j), matrix_column(vectors, j));
    const int info =
        vectors.is_complex
            ? LAPACKE_zunmtr(LAPACK_COL_MAJOR, 'L', 'U', 'N', n, k, (Complex *)s->factor.values, n,
                             (Complex *)s->reflectors, (Complex *)vectors.values, n)
            : LAPACKE_dormtr(LAPACK_COL_MAJOR, 'L', 'U', 'N', n, k, s->factor.values, n,
                             s->reflectors, vectors.values, n);
    return lapack_status(info, "ormtr", error);
}

Status singular_vectors(const Singular *singular, size_t count, Pool *pool, Matrix *right,
                        Error *error) {
    const Matrix a = singular->matrix;
    if (count == 0)
        return matrix_new(a.columns, 0, a.is_complex, pool, right, error);
    if (!singular->diagonal)
        return matrix_adjoint(matrix_rows(singular->factor, 0, count), pool, right, error);
    TRY(matrix_new(singular->count, count, a.is_complex, pool, right, error));
    TRY(gram_vectors(singular, *right, error));
    if (!is_wide(a))
        return STATUS_OK;
    TRY(matrix_product(ADJOINT, a, *right, pool, right, error));
    return matrix_orthonormalise(*right, error);
}
