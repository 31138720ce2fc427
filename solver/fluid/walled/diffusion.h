/* The implicit half of Crank-Nicolson for one component: (1 - a L) x = b, with a = viscosity dt /
 * (2 h^2). It goes by Chebyshev's semi-iteration or by transforms, whichever is less work. The
 * first costs only local work for a local b. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_DIFFUSION_H
#define IBFSI_SOLVER_FLUID_WALLED_DIFFUSION_H

#include "solver/fluid/walled/helmholtz.h"

typedef struct {
    Sites sites;
    double a;
    Index sweeps;
    Helmholtz direct; /* empty if sweeps are always less work */
} Diffusion;

bool diffusion_needs_transforms(double a);
/* It needs diffusion_release, whether this fails or not. */
Status diffusion_init(Diffusion *solver, Pool *pool, const Sites *sites, double a, int threads,
                      Error *error);
void diffusion_release(Diffusion *solver);
/* Adds x to `sum`. `b` is zero outside `region`, and is spoilt in the region that is returned,
 * where `sum` changed, and in the ring around that. */
Region diffusion_add(const Diffusion *solver, double *b, Region region, double *sum,
                     double *const work[2], int threads);

#endif
