/* Dense matrices, real or complex, over BLAS and LAPACK. Algorithms are written once for both. */
#ifndef IBFSI_CORE_LINALG_H
#define IBFSI_CORE_LINALG_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

#include "core/pool.h"
#include "core/span.h"

typedef double complex Complex;

/* A column-major view; it owns nothing. A complex value is two doubles, real part first. */
typedef struct {
    size_t rows, columns;
    size_t stride; /* values from one column to the next */
    bool is_complex;
    double *values;
} Matrix;

typedef enum { AS_IS, ADJOINT } Form;

/* ---- Views and entries ---- */

/* Doubles in one value. */
static inline size_t matrix_width(Matrix a) {
    return a.is_complex ? 2 : 1;
}

static inline double *matrix_at(Matrix a, size_t row, size_t column) {
    return a.values + (column * a.stride + row) * matrix_width(a);
}

static inline Complex matrix_get(Matrix a, size_t row, size_t column) {
    const double *at = matrix_at(a, row, column);
    return a.is_complex ? at[0] + I * at[1] : at[0];
}

/* A real matrix takes the real part. */
static inline void matrix_set(Matrix a, size_t row, size_t column, Complex value) {
    double *at = matrix_at(a, row, column);
    at[0] = creal(value);
    if (a.is_complex)
        at[1] = cimag(value);
}

static inline Matrix matrix_rows(Matrix a, size_t first, size_t count) {
    return (Matrix){count, a.columns, a.stride, a.is_complex, matrix_at(a, first, 0)};
}

static inline Matrix matrix_columns(Matrix a, size_t first, size_t count) {
    return (Matrix){a.rows, count, a.stride, a.is_complex, matrix_at(a, 0, first)};
}

static inline Matrix matrix_column(Matrix a, size_t column) {
    return matrix_columns(a, column, 1);
}

static inline double squared_modulus(Complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* ---- Arithmetic. Results that take a pool are new, with no gap between columns ---- */

/* All zeros. */
Status matrix_new(size_t rows, size_t columns, bool is_complex, Pool *pool, Matrix *a,
                  Error *error);
Status matrix_identity(size_t size, Pool *pool, Matrix *identity, Error *error);
Status matrix_clone(Matrix a, bool is_complex, Pool *pool, Matrix *clone, Error *error);
Status matrix_transpose(Matrix a, Pool *pool, Matrix *transpose, Error *error);
Status matrix_adjoint(Matrix a, Pool *pool, Matrix *adjoint, Error *error);
/* Column k of `picked` is column index[k] of a. */
Status matrix_pick(Matrix a, const size_t *index, size_t count, Pool *pool, Matrix *picked,
                   Error *error);
/* Between complex columns and pairs of real ones: the real part, then the imaginary. */
Status matrix_split(Matrix a, Pool *pool, Matrix *parts, Error *error);
Status matrix_join(Matrix parts, Pool *pool, Matrix *a, Error *error);
/* These two accept any mix of real and complex. */
void matrix_copy(Matrix from, Matrix to);
void matrix_add(double factor, Matrix from, Matrix to);
void matrix_scale(Matrix a, Complex factor);
/* The sum of squared moduli. */
double matrix_energy(Matrix a);

/* product = form(a) b, for any mix of real and complex. */
Status matrix_product(Form form, Matrix a, Matrix b, Pool *pool, Matrix *product, Error *error);
/* sum += factor form(a) b. All three are real, or all complex. */
void matrix_add_product(double factor, Form form, Matrix a, Matrix b, Matrix sum);
/* Adds form(a) times its adjoint to the upper triangle of `sum`: ADJOINT gives a* a. */
void matrix_add_gram(Form form, Matrix a, Matrix sum);
/* Fills the lower triangle of a Hermitian matrix from the upper. */
void matrix_mirror(Matrix a);

/* ---- Factorizations ---- */

/* The shortest x that minimises |a x - b|. Directions in which a is singular to working precision
 * are left out, so columns should be of like size. */
Status matrix_solve(Matrix a, Matrix b, Pool *pool, Matrix *x, Error *error);
/* Replaces the columns by an orthonormal basis of their span, in order. */
Status matrix_orthonormalise(Matrix a, Error *error);
/* One step of a tall-skinny QR: the upper triangle r becomes that of [r; block]. Spoils block. */
Status matrix_extend_qr(Matrix r, Matrix block, Error *error);
/* Pivoted Cholesky, in place: from the upper triangle of a semidefinite g, a `root` of as few rows
 * as rounding allows with root* root = g. */
Status matrix_gram_root(Matrix g, Matrix *root, Error *error);
/* Complex eigenvalues and right eigenvectors (skipped if `vectors` is null). For a real matrix a
 * conjugate pair is adjacent and exact, with the positive imaginary part first. */
Status matrix_eigen(Matrix a, Pool *pool, Complex **values, Matrix *vectors, Error *error);
/* Turns what LAPACK's `routine` returned into a status. */
Status lapack_status(int info, const char *routine, Error *error);

/* ---- Singular values first, and then as many right vectors as turn out to be wanted ---- */

typedef struct {
    size_t count;
    double *value; /* falling */

    Matrix matrix, factor;
    double *diagonal, *off_diagonal, *reflectors; /* null unless the Gram matrix was used */
} Singular;

/* Large matrices go through the Gram matrix of their shorter side, unless that would blur one of
 * the first `sharp` values. `memory` is the bytes that may be spent on speed. The matrix must stay
 * as it is until the vectors have been taken. */
Status singular_values(Matrix a, size_t sharp, size_t memory, Pool *pool, Singular *singular,
                       Error *error);
Status singular_vectors(const Singular *singular, size_t count, Pool *pool, Matrix *right,
                        Error *error);

#endif
