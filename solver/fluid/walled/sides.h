/* What the sides of the box ask of the velocity. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_SIDES_H
#define IBFSI_SOLVER_FLUID_WALLED_SIDES_H

#include "core/expression.h"
#include "solver/fluid/fluid.h"
#include "solver/fluid/walled/sites.h"

/* One component on one side. */
typedef struct {
    Expression *formula; /* or null, if it never changes */
    double *value;       /* by the index along the side, from -1; null if it is zero or not given */
} SideValues;

typedef struct {
    const FluidGrid *grid;
    Sites sites[AXES];               /* of each component */
    SideValues given[AXES][AXES][2]; /* [component][the axis across the side][end] */
} Sides;

Sites sides_pressure_sites(const WallSpec *walls, const FluidGrid *grid);
/* With `mirrored`, every side but an outflow is as a free-slip one, and an outflow is the opposite.
 * Under those conditions the Laplacian and the projection commute. */
Sites sides_velocity_sites(const WallSpec *walls, const FluidGrid *grid, int component,
                           bool mirrored);
/* Where a component's index lies. */
Vec sides_point(const FluidGrid *grid, int component, const Index at[AXES]);

/* At time 0. It needs sides_release, whether this fails or not. */
Status sides_init(Sides *sides, Pool *pool, const Case *spec, const FluidGrid *grid, Error *error);
void sides_release(Sides *sides);
/* Takes the values at another time. Unless `rhs` is null, adds `a` times what that changes in the
 * Laplacian of each component. */
void sides_advance(Sides *sides, double time, double a, double *const rhs[AXES]);
/* Sets a component on the sides and in its ghosts. */
void sides_impose(const Sides *sides, int component, double *velocity);

#endif
