/* The open-domain fluid from inside. Vorticity and streamfunction lie on nodes, with
 * u = U + d(psi)/dy, v = V - d(psi)/dx and -Laplacian psi = omega. Both are zero on the outermost
 * border. */
#ifndef IBFSI_SOLVER_FLUID_OPEN_H
#define IBFSI_SOLVER_FLUID_OPEN_H

#include "solver/coupling/lattice.h"
#include "solver/fluid/fluid.h"
#include "solver/fluid/nest.h"
#include "solver/fluid/viscous.h"

typedef struct OpenFluid {
    Fluid fluid;
    Pool pool;
    Nest nest;
    double dt, viscosity;
    Vec stream;
    Field omega, psi;
    Field advection; /* of the step before, for Adams-Bashforth */
    Field head;      /* p + (|u|^2 - |U|^2) / 2; only if the case asks for pressure */
    Viscous viscous[LEVELS_MAX];
    double *pending; /* a change of vorticity, not yet diffused; zero outside pending_box */
    Box pending_box;
    bool predicted; /* and not updated since */
    Lattice lattice;
} OpenFluid;

/* open_step.c */
void open_push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
               double factor);
void open_predict(Fluid *fluid, Vec drift, bool first_step);
void open_update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole);
void open_velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity);

/* open_fields.c */
Vec open_node_velocity(const OpenFluid *open, size_t level, size_t i, size_t j);
void open_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples);
Vec open_worst_point(const Fluid *fluid);
void open_fill(const Fluid *fluid, size_t level, unsigned field, double *values);
void open_adopt(Fluid *fluid, const Fluid *other, Vec shift);

/* open_pressure.c */
void open_find_pressure(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count);

#endif
