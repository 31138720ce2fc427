/* Solves (shift - L) x = scale b exactly, with L the five-point Laplacian in cells: a transform
 * along every axis but the last, and a tridiagonal sweep along that. If constants solve the
 * homogeneous problem, b must sum to zero, and x is one of the solutions. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_HELMHOLTZ_H
#define IBFSI_SOLVER_FLUID_WALLED_HELMHOLTZ_H

#include "solver/fluid/walled/transform.h"

typedef struct {
    Sites sites;
    Transform *transform;
    double *pivot; /* inverses, for each row and wavenumber */
    /* Most pivots soon reach a limit, which is kept once, in the row of ghosts above. These are,
     * for each row, the wavenumbers whose pivots have. */
    struct Span {
        Index low, high;
    } * settled;
    double *seam; /* if the last axis wraps: what a unit jump across its ends takes from x */
} Helmholtz;

/* It needs helmholtz_release, whether this fails or not. */
Status helmholtz_init(Helmholtz *solver, Pool *pool, const Sites *sites, double shift, int threads,
                      Error *error);
void helmholtz_release(Helmholtz *solver);

/* A solve in its three parts, so that rows which stay the same, or which nobody reads, can be left
 * out. Transforms work in place, on rows low <= j < high. The sweep may too. */
void helmholtz_transform(const Helmholtz *solver, Direction direction, double *array, Index low,
                         Index high, int threads);
/* Row j, and the next one if that is below `high`. Any thread of a team may call it. */
void helmholtz_transform_pair(const Helmholtz *solver, Direction direction, double *array, Index j,
                              Index high);
void helmholtz_sweep(const Helmholtz *solver, const double *transformed, double scale, double *x,
                     int threads);
/* `array` holds b, and then x. */
void helmholtz_solve(const Helmholtz *solver, double scale, double *array, int threads);

#endif
