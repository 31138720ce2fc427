#include "core/linalg.h"

#include <cblas.h>
#include <limits.h>
#include <string.h>

Status matrix_new(size_t rows, size_t columns, bool is_complex, Pool *pool, Matrix *a,
                  Error *error) {
    if (rows > INT_MAX / 2 || columns > INT_MAX / 2)
        return FAILURE(error, "a matrix of %zu by %zu is more than BLAS can index", rows, columns);
    *a = (Matrix){rows, columns, size_max(rows, 1), is_complex, NULL};
    /* One column is spare: some BLAS kernels read a little past the last one. */
    a->values = POOL_NEW(pool, double, a->stride *(columns + 1) * matrix_width(*a));
    return pool_check(pool, error);
}

Status matrix_identity(size_t size, Pool *pool, Matrix *identity, Error *error) {
    TRY(matrix_new(size, size, false, pool, identity, error));
    for (size_t k = 0; k < size; k++)
        *matrix_at(*identity, k, k) = 1;
    return STATUS_OK;
}

Status matrix_clone(Matrix a, bool is_complex, Pool *pool, Matrix *clone, Error *error) {
    TRY(matrix_new(a.rows, a.columns, is_complex, pool, clone, error));
    matrix_copy(a, *clone);
    return STATUS_OK;
}

Status matrix_transpose(Matrix a, Pool *pool, Matrix *transpose, Error *error) {
    TRY(matrix_new(a.columns, a.rows, a.is_complex, pool, transpose, error));
    for (size_t j = 0; j < a.columns; j++)
        for (size_t i = 0; i < a.rows; i++)
            matrix_set(*transpose, j, i, matrix_get(a, i, j));
    return STATUS_OK;
}

Status matrix_adjoint(Matrix a, Pool *pool, Matrix *adjoint, Error *error) {
    TRY(matrix_transpose(a, pool, adjoint, error));
    for (size_t k = 0; a.is_complex && k < a.rows * a.columns; k++)
        adjoint->values[2 * k + 1] *= -1;
    return STATUS_OK;
}

Status matrix_pick(Matrix a, const size_t *index, size_t count, Pool *pool, Matrix *picked,
                   Error *error) {
    TRY(matrix_new(a.rows, count, a.is_complex, pool, picked, error));
    for (size_t k = 0; k < count; k++)
        matrix_copy(matrix_column(a, index[k]), matrix_column(*picked, k));
    return STATUS_OK;
}

void matrix_copy(Matrix from, Matrix to) {
    for (size_t j = 0; j < from.columns; j++) {
        if (from.is_complex == to.is_complex)
            memcpy(matrix_at(to, 0, j), matrix_at(from, 0, j),
                   from.rows * matrix_width(from) * sizeof(double));
        else
            for (size_t i = 0; i < from.rows; i++)
                matrix_set(to, i, j, matrix_get(from, i, j));
    }
}

void matrix_add(double factor, Matrix from, Matrix to) {
    for (size_t j = 0; j < from.columns; j++)
        for (size_t i = 0; i < from.rows; i++)
            matrix_set(to, i, j, matrix_get(to, i, j) + factor * matrix_get(from, i, j));
}

void matrix_scale(Matrix a, Complex factor) {
    for (size_t j = 0; j < a.columns; j++)
        for (size_t i = 0; i < a.rows; i++)
            matrix_set(a, i, j, factor * matrix_get(a, i, j));
}

double matrix_energy(Matrix a) {
    double sum = 0;
    for (size_t j = 0; j < a.columns; j++) {
        const double *column = matrix_at(a, 0, j);
        sum += cblas_ddot((int)(a.rows * matrix_width(a)), column, 1, column, 1);
    }
    return sum;
}

static enum CBLAS_TRANSPOSE blas_form(Form form, Matrix a) {
    return form == AS_IS ? CblasNoTrans : a.is_complex ? CblasConjTrans : CblasTrans;
}

void matrix_add_product(double factor, Form form, Matrix a, Matrix b, Matrix sum) {
    const int m = (int)sum.rows, n = (int)sum.columns, k = (int)b.rows;
    const Complex alpha = factor, one = 1;
    if (m == 0 || n == 0 || k == 0)
        return;
    if (sum.is_complex)
        cblas_zgemm(CblasColMajor, blas_form(form, a), CblasNoTrans, m, n, k, &alpha, a.values,
                    (int)a.stride, b.values, (int)b.stride, &one, sum.values, (int)sum.stride);
    else
        cblas_dgemm(CblasColMajor, blas_form(form, a), CblasNoTrans, m, n, k, factor, a.values,
                    (int)a.stride, b.values, (int)b.stride, 1, sum.values, (int)sum.stride);
}

Status matrix_split(Matrix a, Pool *pool, Matrix *parts, Error *error) {
    TRY(matrix_new(a.rows, 2 * a.columns, false, pool, parts, error));
    for (size_t j = 0; j < parts->columns; j++)
        for (size_t i = 0; i < a.rows; i++)
            *matrix_at(*parts, i, j) = matrix_at(a, i, j / 2)[j % 2];
    return STATUS_OK;
}

Status matrix_join(Matrix parts, Pool *pool, Matrix *a, Error *error) {
    TRY(matrix_new(parts.rows, parts.columns / 2, true, pool, a, error));
    for (size_t j = 0; j < parts.columns; j++)
        for (size_t i = 0; i < parts.rows; i++)
            matrix_at(*a, i, j / 2)[j % 2] = *matrix_at(parts, i, j);
    return STATUS_OK;
}

Status matrix_product(Form form, Matrix a, Matrix b, Pool *pool, Matrix *product, Error *error) {
    SCOPED_POOL(scratch);
    /* A real a may be large, so it stays real and meets the two parts of b side by side. */
    const bool in_parts = !a.is_complex && b.is_complex;
    if (in_parts)
        TRY(matrix_split(b, &scratch, &b, error));
    else if (a.is_complex && !b.is_complex)
        TRY(matrix_clone(b, true, &scratch, &b, error));
    TRY(matrix_new(form == AS_IS ? a.rows : a.columns, b.columns, a.is_complex,
                   in_parts ? &scratch : pool, product, error));
    matrix_add_product(1, form, a, b, *product);
    return in_parts ? matrix_join(*product, pool, product, error) : STATUS_OK;
}

void matrix_add_gram(Form form, Matrix a, Matrix sum) {
    const int n = (int)sum.rows, k = (int)(form == AS_IS ? a.columns : a.rows);
    if (n == 0 || k == 0)
        return;
    if (a.is_complex)
        cblas_zherk(CblasColMajor, CblasUpper, blas_form(form, a), n, k, 1, a.values, (int)a.stride,
                    1, sum.values, (int)sum.stride);
    else
        cblas_dsyrk(CblasColMajor, CblasUpper, blas_form(form, a), n, k, 1, a.values, (int)a.stride,
                    1, sum.values, (int)sum.stride);
}

void matrix_mirror(Matrix a) {
    for (size_t j = 0; j < a.columns; j++)
        for (size_t i = 0; i < j; i++)
            matrix_set(a, j, i, conj(matrix_get(a, i, j)));
}
