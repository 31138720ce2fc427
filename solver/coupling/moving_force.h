/* The moving-force equation of Cai and Ouahsine (2016, equation 9a), (M + give) f = slip. M spreads
 * and interpolates with no fluid solve between, so it is sparse, symmetric and positive definite.
 */
#ifndef IBFSI_SOLVER_COUPLING_MOVING_FORCE_H
#define IBFSI_SOLVER_COUPLING_MOVING_FORCE_H

#include "solver/coupling/surface.h"

/* Between two markers whose stencils overlap. The two components do not mix. */
typedef struct {
    unsigned row, column; /* row <= column */
    Vec value;
} Overlap;

typedef struct {
    const Surface *surface;
    Overlap *overlaps;
    size_t count;
    Vec *residual, *direction, *product;
} MovingForce;

Status moving_force_init(MovingForce *matrix, Pool *pool, const Surface *surface, Error *error);
/* Brings M up to date with the stencils. */
void moving_force_assemble(MovingForce *matrix);
/* out = M in */
void moving_force_multiply(const MovingForce *matrix, const Vec *in, Vec *out);
/* By conjugate gradients. */
void moving_force_solve(MovingForce *matrix, const Vec *slip, Vec *force);

#endif
