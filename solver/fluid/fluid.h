/* A fluid predicts, gives its velocity at markers and takes a force. Its density is 1.
 *
 * One step is: push a guess of the forces; predict; then any number of times push a change of
 * them and update. The last update is a whole one. Positions are in the grid's own frame, which
 * may drift; velocities are those that an observer at rest sees. */
#ifndef IBFSI_SOLVER_FLUID_FLUID_H
#define IBFSI_SOLVER_FLUID_FLUID_H

#include "solver/coupling/stencil.h"
#include "solver/state_list.h"

/* The finest grid, where the markers are. */
typedef struct {
    Vec origin; /* its lower left corner */
    double spacing;
    size_t nx, ny;          /* cells */
    Range x, y;             /* where a marker may be */
    Range outer_x, outer_y; /* all of the flow */
    size_t levels;
    double bytes;        /* that the fluid will need */
    bool periodic[AXES]; /* then a marker may be in any copy of the range */
} FluidGrid;

typedef struct {
    Vec velocity;
    double vorticity;
} FlowSample;

typedef struct Fluid Fluid;

typedef struct {
    /* Finds the grid as it will be used. A refusal names the key to blame. */
    Status (*plan)(const Case *spec, FluidGrid *grid, const char **culprit, Error *error);
    Status (*create)(const Case *spec, const FluidGrid *grid, Fluid **fluid, Error *error);
    void (*destroy)(Fluid *fluid);

    /* Adds factor times these forces, on the fluid, to those of the step. */
    void (*push)(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
                 double factor);
    /* `drift` is the grid's velocity at the start of the step. Sets `cfl`. */
    void (*predict)(Fluid *fluid, Vec drift, bool first_step);
    /* Brings the velocity up to date within a cell of these markers, or everywhere if `whole`. */
    void (*update)(Fluid *fluid, const Stencil *stencils, size_t count, bool whole);
    void (*velocity)(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity);
    /* An estimate of what push and update do, as in lattice_mobility. It must be symmetric. */
    void (*mobility)(const Fluid *fluid, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y);

    /* The rest are for use between steps. */
    void (*sample)(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples);
    /* Where the CFL number is largest, or the flow is not finite. */
    Vec (*worst_point)(const Fluid *fluid);
    Vec (*node)(const Fluid *fluid, size_t level, size_t i, size_t j);
    /* One FIELD_ on some lines of a level's nodes. Pressure needs find_pressure first. */
    void (*fill)(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values);
    void (*find_pressure)(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count);
    void (*list_state)(Fluid *fluid, StateList *list);
    /* Takes the flow of another fluid, whose grid's frame is ahead of this one's by `shift`. */
    void (*adopt)(Fluid *fluid, const Fluid *other, Vec shift);
} FluidOps;

/* An implementation's struct starts with a Fluid. */
struct Fluid {
    const FluidOps *ops;
    FluidGrid grid;
    int threads;   /* to use from now on, up to machine_threads() at its creation */
    double cfl;    /* the largest (|u| + |v|) dt / h at the start of the last step */
    size_t number; /* by which several ranks know it */
};

/* The discrete streamfunction on nested grids, in an open domain. */
extern const FluidOps OPEN_FLUID;
/* The same, as the leader of several ranks sees it. */
extern const FluidOps SPLIT_FLUID;
/* Velocity and pressure on one grid, in a box. */
extern const FluidOps WALLED_FLUID;

/* A point in cells from the grid's corner, as stencils take it. */
static inline Vec fluid_cells(const FluidGrid *grid, Vec point) {
    return vec_scale(1 / grid->spacing, vec_sub(point, grid->origin));
}

static inline bool fluid_holds_along(const FluidGrid *grid, Vec point, int axis) {
    const Range range = axis == 0 ? grid->x : grid->y;
    const double place = vec_along(point, axis);
    const double beyond = grid->periodic[axis] ? 1e8 * grid->spacing : 0; /* cells fit an int */
    return place >= range.low - beyond && place <= range.high + beyond;
}

static inline bool fluid_holds(const FluidGrid *grid, Vec point) {
    return fluid_holds_along(grid, point, 0) && fluid_holds_along(grid, point, 1);
}

#endif
