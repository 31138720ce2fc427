/* The markers of all bodies as the grid sees them. */
#ifndef IBFSI_SOLVER_COUPLING_SURFACE_H
#define IBFSI_SOLVER_COUPLING_SURFACE_H

#include "solver/body/structure.h"
#include "solver/coupling/filter.h"
#include "solver/coupling/subdomain.h"

typedef struct {
    const Fluid *fluid;
    const Structure *structure;
    const Delta *delta;
    const Subdomain *subdomain; /* or null */
    Stencil *stencils;
    Filter *filters;      /* one for each body; empty unless it deforms */
    double self_mobility; /* a diagonal entry of B */
    /* Markers within a cell of each other would make B singular, and two that disagree would pull
     * without limit. So such a marker slips by give * force. For all others it is zero. */
    double *give;
} Surface;

Status surface_init(Surface *surface, Pool *pool, const Fluid *fluid, const Structure *structure,
                    Error *error);
/* Places the stencils of the bodies that move; `offset` is how far the grid has drifted. */
Status surface_place(Surface *surface, Vec offset, Error *error);
/* Finds the filters and the give for the stencils as they are. */
void surface_weigh(Surface *surface);
/* The forces on the bodies, -W f, that go with forces on the fluid. */
void surface_load(const Surface *surface, const Vec *force, Vec *load);
/* Markers 0 to m's velocities from a force on marker m. */
void surface_mobility(const Surface *surface, size_t m, Vec *from_x, Vec *from_y);

#endif
