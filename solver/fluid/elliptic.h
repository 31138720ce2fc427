/* Solves (shift - L) x = scale * source, with L the five-point Laplacian of unit spacing and x
 * given on the border: a sine transform along rows, a tridiagonal sweep across them, and the
 * transform again. The three stages are public so that callers can skip rows that they do not need.
 */
#ifndef IBFSI_SOLVER_FLUID_ELLIPTIC_H
#define IBFSI_SOLVER_FLUID_ELLIPTIC_H

#include "solver/fluid/seam.h"
#include "solver/fluid/sine.h"

typedef struct {
    const Mesh *mesh;
    const Sine *sine;
    double *pivot;            /* of the sweep, for each step and wavenumber */
    const double *last_pivot; /* its last row */
    size_t *settled; /* from this wavenumber on, a row's pivots are those of the last row */
    double *edge;    /* the transform of a unit value beside a row's west end */
    double *sign;    /* what turns that into the east end's */
    double *ends;    /* scratch: the bottom and top rows transformed, and two rows more */
    Seam seam;       /* of a split mesh */
} Elliptic;

Status elliptic_init(Elliptic *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double shift,
                     Error *error);
/* Transforms those of the rows j0 <= j < j1 that are this rank's own, either way. */
void elliptic_transform(const Elliptic *solver, const double *from, double *to, size_t j0,
                        size_t j1);
/* From the transformed source and the border of x, finds what transforms into x, in the rows that
 * are wanted. If all are, `swept` may be `transformed`. */
void elliptic_sweep(const Elliptic *solver, const double *transformed, double scale,
                    const double *x, double *swept, Span wanted);
/* All three stages. `work` may be `source`. */
void elliptic_solve(const Elliptic *solver, const double *source, double scale, double *x,
                    double *work);

#endif
