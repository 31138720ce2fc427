/* The implicit half of Crank-Nicolson for one component: (1 - a L) x = b, with a = viscosity dt /
 * (2 h^2). It goes by Chebyshev's semi-iteration or by transforms, whichever is less work. The
 * first costs only local work for a local b. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_DIFFUSION_H
#define IBFSI_SOLVER_FLUID_WALLED_DIFFUSION_H

#include "solver/fluid/walled/helmholtz.h"

enum { DIFFUSION_SWEEPS_MAX = 64 };

/* An iterate, from b, from the sum of the last one's neighbours, and from the one before that. */
typedef struct {
    double source, neighbours, old;
} SweepWeights;

typedef struct {
    Sites sites;
    double a;
    Index sweeps; /* 0 if they would be too many */
    SweepWeights weights[DIFFUSION_SWEEPS_MAX];
    double *rings;    /* for each thread, the last few rows of each iterate */
    Helmholtz direct; /* empty if sweeps are always less work */
} Diffusion;

bool diffusion_needs_transforms(double a);
/* It needs diffusion_release, whether this fails or not. */
Status diffusion_init(Diffusion *solver, Pool *pool, const Sites *sites, double a, int threads,
                      Error *error);
void diffusion_release(Diffusion *solver);
/* Adds x to `sum`, and returns the region where that changed. `b` is zero outside `region`, and
 * may be spoilt in the one that is returned and in the ring around it. */
Region diffusion_add(const Diffusion *solver, double *b, Region region, double *sum, int threads);

#endif
