/* The open-domain fluid from inside. Vorticity and streamfunction lie on nodes, with
 * u = U + d(psi)/dy, v = V - d(psi)/dx and -Laplacian psi = omega. Both are zero on the outermost
 * border.
 *
 * Its mesh is split over the ranks, which must all make these calls, and answers reach the leader
 * alone. Where there are several, SPLIT_FLUID sees to that. */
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

    /* Only where there are several ranks. */
    int most_threads;
    double *post; /* scratch for what goes between them */
} OpenFluid;

/* What a fluid is built from. */
typedef struct {
    FluidGrid grid;
    double dt, viscosity;
    Vec stream;
    int kernel_width;
    bool has_pressure;
} OpenPlan;

/* A restart keeps the vorticity, the streamfunction and the advection, in that order. */
enum { KEPT_FIELDS = 3 };

/* open.c; no other rank is needed for these */
OpenPlan open_plan(const Case *spec, const FluidGrid *grid);
Status open_create(const OpenPlan *plan, OpenFluid **open, Error *error);
void open_destroy(OpenFluid *open);
/* Array k of a restart, counted through the fields of one level after another. */
double *open_kept_array(const OpenFluid *open, size_t k);

/* open_step.c */
void open_push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
               double factor);
void open_predict(Fluid *fluid, Vec drift, bool first_step);
void open_update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole);
/* The rows that these markers read, were they to move a cell. */
Box open_rows_near(const Fluid *fluid, const Stencil *stencils, size_t count);
void open_update_rows(OpenFluid *open, Box rows, bool whole);
void open_velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity);

/* open_fields.c */
Vec open_node_velocity(const OpenFluid *open, size_t level, size_t i, size_t j);
void open_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples);
Vec open_worst_point(const Fluid *fluid);
/* The lines are this rank's own, and no other takes part. */
void open_fill(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values);

/* open_adopt.c. The leader alone finds a row of the other's vorticity, up to the last inner node.
 */
void open_mean_vorticity(const OpenFluid *open, const Fluid *other, Vec shift, size_t level,
                         size_t j, double *row);
/* Makes all else fit the vorticity on the inner nodes. */
void open_follow_vorticity(OpenFluid *open);
void open_adopt(Fluid *fluid, const Fluid *other, Vec shift);

/* open_pressure.c. The last does the other three in turn. */
void open_begin_pressure(OpenFluid *open);
void open_press(OpenFluid *open, const Stencil *stencils, const Vec *force, size_t count);
void open_end_pressure(OpenFluid *open);
void open_find_pressure(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count);

#endif
