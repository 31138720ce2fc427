/* The fluid between walls, from inside: velocity on the faces and pressure in the cells of one
 * uniform grid. A step is the rotational incremental projection (Cai and Ouahsine 2016, equations
 * 7 and 10 to 12), with the markers' force treated as the pressure is:
 *
 *     (1 - a L) (u* - u) = 2 a L u + dt (3/2 N - 1/2 N_before - G p + f_guess)
 *     u** = u* + (1 - a L_mirrored)^-1 dt (f - f_guess)
 *     u = u** - G phi,    L phi = D u**,    dt p += (1 - a L) phi
 *
 * The guess meets the true conditions at the sides. Its correction, which is of order dt, meets
 * mirrors there; that costs no order, and it makes B symmetric and known (images.h). */
#ifndef IBFSI_SOLVER_FLUID_WALLED_WALLED_H
#define IBFSI_SOLVER_FLUID_WALLED_WALLED_H

#include "solver/fluid/walled/diffusion.h"
#include "solver/fluid/walled/images.h"
#include "solver/fluid/walled/sides.h"

typedef struct {
    double *velocity;
    double *advection; /* of the step before, for Adams-Bashforth */
    double *rhs;
    double *pending; /* a change from forces, not yet diffused; zero outside `pushed` */
    Region pushed;
    Diffusion predictor, corrector; /* with the true sides, and with mirrors */
} Component;

typedef struct {
    Fluid fluid;
    Pool pool;
    double dt, a;
    Vec stream, pressure_gradient;
    bool forces_first; /* the moving-force scheme: only a whole update projects */
    double steps;
    Sides sides;
    Component component[AXES];
    double *pressure; /* times dt / h, in the middle of the last step */
    Helmholtz poisson;
    double *source; /* the transform of D u**, but for the rows of `stale` */
    Region stale;
    double *potential; /* phi / h */
    bool unprojected;  /* the potential is known near the markers, and not yet taken from u** */
    bool *wanted;      /* for each row: a marker is near */
    Images images;
} WalledFluid;

/* predict.c */
void walled_predict(Fluid *fluid, Vec drift, bool first_step);
/* Sets the pressure to what the flow as it is would need without markers. */
void walled_guess_pressure(WalledFluid *walled);

/* project.c */
void walled_update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole);
/* Leaves in `potential` that whose gradient has the divergence of this field. */
void walled_find_potential(WalledFluid *walled, double *const field[AXES]);
/* Makes a velocity that was set from outside meet the sides and lose its divergence. */
void walled_settle(WalledFluid *walled);

/* markers.c */
void walled_push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
                 double factor);
void walled_velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity);

/* fields.c */
void walled_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples);
Vec walled_worst_point(const Fluid *fluid);
Vec walled_node(const Fluid *fluid, size_t level, size_t i, size_t j);
void walled_fill(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values);

#endif
