/* The strongly coupled step. It knows no kind of fluid and no kind of body. */
#ifndef IBFSI_SOLVER_COUPLING_COUPLER_H
#define IBFSI_SOLVER_COUPLING_COUPLER_H

#include "solver/coupling/moving_force.h"
#include "solver/coupling/schur.h"

/* Where the time of a step goes. */
typedef enum { PHASE_PREDICT, PHASE_POISSON, PHASE_COUPLING, PHASES } Phase;

typedef struct {
    Fluid *fluid;
    Structure *structure;
    const SolverSpec *spec;
    double speed; /* that the tolerance is relative to */
    int threads;
    Surface surface;
    Schur schur;              /* empty for the reference and moving-force couplings */
    MovingForce moving_force; /* empty for the others */
    Gmres gmres;

    Vec *force;               /* on the fluid, at each marker */
    Vec *pushed;              /* what the fluid has been given, */
    Stencil *pushed_stencils; /* and where */
    Vec *flow;                /* the fluid's velocity at the markers, when last found */
    Vec *gain;                /* what force - pushed would add to that */
    Vec *rhs, *step, *load, *change, *free_change;

    size_t iterations;
    double slip;
    double seconds[PHASES];
} Coupler;

/* When a step happens, and how the grid moves meanwhile. */
typedef struct {
    size_t number; /* from 1 */
    double time;   /* at its end */
    Vec drift;     /* the grid's velocity at its start */
    Vec offset;    /* the grid's displacement at its end */
} StepFrame;

/* The structure has been started. */
Status coupler_init(Coupler *coupler, Pool *pool, Fluid *fluid, Structure *structure, double speed,
                    Error *error);
/* Leaves fluid and structure at the end of the step; structure_accept is the caller's. */
Status coupler_step(Coupler *coupler, const StepFrame *frame, Error *error);
void coupler_list_state(Coupler *coupler, StateList *list);
/* After the bodies or the state were set from outside. */
Status coupler_restored(Coupler *coupler, Vec offset, Error *error);

#endif
