/* Flexible, restarted GMRES (Saad 1993) for operators that are given as functions. */
#ifndef IBFSI_CORE_GMRES_H
#define IBFSI_CORE_GMRES_H

#include "core/pool.h"

typedef void LinearMap(void *context, const double *in, double *out);

typedef struct {
    size_t size, depth;
    double *basis, *directions, *triangle, *cosine, *sine, *rhs;
} Gmres;

typedef struct {
    size_t iterations;
    double residual; /* in the 2-norm */
} GmresOutcome;

/* `depth` is the number of iterations between restarts. */
Status gmres_init(Gmres *gmres, Pool *pool, size_t size, size_t depth, Error *error);
/* Starts from x = 0. `precondition` may be null. */
GmresOutcome gmres_solve(Gmres *gmres, LinearMap *apply, LinearMap *precondition, void *context,
                         const double *b, double *x, double tolerance, size_t most_iterations);

#endif
