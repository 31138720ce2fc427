/* The implicit half of Crank-Nicolson, (1 - a L) x = rhs with a = viscosity dt / (2 h^2) and x zero
 * on the border. For small a, a few Chebyshev sweeps solve it to VISCOUS_TOLERANCE, and a local
 * right-hand side costs only local work. Otherwise it goes by transforms. */
#ifndef IBFSI_SOLVER_FLUID_VISCOUS_H
#define IBFSI_SOLVER_FLUID_VISCOUS_H

#include "solver/fluid/elliptic.h"

#define VISCOUS_TOLERANCE 1e-6
enum { VISCOUS_SWEEPS_MAX = 10 };

typedef struct {
    const Mesh *mesh;
    double a;
    size_t sweeps; /* 0 for transforms */
    double step[VISCOUS_SWEEPS_MAX + 1];
    const double *zeros; /* a row */
    double *beside;      /* scratch for the rows of other ranks that the sweeps reach */
    double *rings;       /* and for each thread's rows between sweeps */
    Elliptic elliptic;
} Viscous;

Status viscous_init(Viscous *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double a,
                    Error *error);
/* Adds x to `sum`, and returns the box in which that changed. `rhs` is zero outside `box`, and
 * does not change. The two work arrays have zero borders. */
Box viscous_add(const Viscous *solver, double *rhs, Box box, double *sum, double *const work[2]);

#endif
