#include "core/gmres.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

Status gmres_init(Gmres *gmres, Pool *pool, size_t size, size_t depth, Error *error) {
    *gmres = (Gmres){.size = size,
                     .depth = depth,
                     .basis = POOL_NEW(pool, double, size *(depth + 1)),
                     .directions = POOL_NEW(pool, double, size *depth),
                     .triangle = POOL_NEW(pool, double, depth *depth),
                     .cosine = POOL_NEW(pool, double, depth),
                     .sine = POOL_NEW(pool, double, depth),
                     .rhs = POOL_NEW(pool, double, depth + 1)};
    return pool_check(pool, error);
}

/* Makes basis vector k + 1 orthonormal to the others, and keeps the Hessenberg matrix triangular
 * by Givens rotations. */
static void extend(Gmres *gmres, size_t k) {
    const int n = (int)gmres->size;
    double *next = gmres->basis + (k + 1) * gmres->size;
    double *column = gmres->triangle + k * gmres->depth;
    for (size_t i = 0; i <= k; i++) {
        const double *old = gmres->basis + i * gmres->size;
        column[i] = cblas_ddot(n, old, 1, next, 1);
        cblas_daxpy(n, -column[i], old, 1, next, 1);
    }
    const double length = sqrt(cblas_ddot(n, next, 1, next, 1));
    if (length > 0)
        cblas_dscal(n, 1 / length, next, 1);
    for (size_t i = 0; i < k; i++) {
        const double upper = gmres->cosine[i] * column[i] + gmres->sine[i] * column[i + 1];
        column[i + 1] = gmres->cosine[i] * column[i + 1] - gmres->sine[i] * column[i];
        column[i] = upper;
    }
    const double radius = hypot(column[k], length);
    gmres->cosine[k] = column[k] / radius;
    gmres->sine[k] = length / radius;
    column[k] = radius;
    gmres->rhs[k + 1] = -gmres->sine[k] * gmres->rhs[k];
    gmres->rhs[k] *= gmres->cosine[k];
}

GmresOutcome gmres_solve(Gmres *gmres, LinearMap *apply, LinearMap *precondition, void *context,
                         const double *b, double *x, double tolerance, size_t most_iterations) {
    const size_t size = gmres->size;
    const int n = (int)size;
    double *directions = precondition ? gmres->directions : gmres->basis;
    GmresOutcome outcome = {0};
    memset(x, 0, size * sizeof *x);
    memcpy(gmres->basis, b, size * sizeof *b);
    for (;;) {
        outcome.residual = gmres->rhs[0] = sqrt(cblas_ddot(n, gmres->basis, 1, gmres->basis, 1));
        if (!(outcome.residual > tolerance))
            return outcome;
        cblas_dscal(n, 1 / outcome.residual, gmres->basis, 1);
        size_t k = 0;
        while (k < gmres->depth && outcome.residual > tolerance &&
               outcome.iterations < most_iterations) {
            if (precondition)
                precondition(context, gmres->basis + k * size, directions + k * size);
            apply(context, directions + k * size, gmres->basis + (k + 1) * size);
            extend(gmres, k++);
            outcome.residual = fabs(gmres->rhs[k]);
            outcome.iterations++;
        }
        cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)k, gmres->triangle,
                    (int)gmres->depth, gmres->rhs, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, (int)k, 1, directions, n, gmres->rhs, 1, 1, x,
                    1);
        if (!(outcome.residual > tolerance) || outcome.iterations >= most_iterations)
            return outcome;
        apply(context, x, gmres->basis);
        for (size_t i = 0; i < size; i++)
            gmres->basis[i] = b[i] - gmres->basis[i];
    }
}
