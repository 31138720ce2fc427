/* The angular momentum of the fluid inside a closed body that moves. The markers' moment includes
 * its change, and it does not turn with the body as a solid would, so it is measured. */
#ifndef IBFSI_SOLVER_BODY_INTERIOR_H
#define IBFSI_SOLVER_BODY_INTERIOR_H

#include "solver/body/body.h"
#include "solver/fluid/fluid.h"

typedef struct {
    size_t count; /* 0 for a body that is open or fixed */
    Vec *arm;     /* quadrature points, from the centroid, at rest */
    double *area;
    Vec *points;
    FlowSample *samples;
} Interior;

Status interior_init(Interior *interior, Pool *pool, const Body *body, double spacing,
                     Error *error);
/* About the centroid. `offset` is how far the grid has drifted. */
double interior_spin(Interior *interior, const Body *body, const Fluid *fluid, Vec offset);

#endif
