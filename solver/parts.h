/* A simulation from inside, for the files that make it up. */
#ifndef IBFSI_SOLVER_PARTS_H
#define IBFSI_SOLVER_PARTS_H

#include "solver/body/interior.h"
#include "solver/coupling/coupler.h"
#include "solver/pace.h"
#include "solver/simulation.h"

/* What the simulation itself carries from step to step. */
typedef struct {
    double steps;
    Vec offset;   /* of a grid that follows a body */
    Vec drift;    /* its velocity at the start of the last step */
    double speed; /* the scale of the tolerance; kept, since a later time.end could change it */
    double warned_of_cfl, warned_of_stretch, warned_of_stop;
} Clock;

struct Simulation {
    Pool pool;
    const Case *spec;
    Fluid *fluid;
    Structure *structure;
    Coupler coupler;
    Pace pace;
    Clock clock;
    const Body *followed; /* or null */
    Interior *interiors;  /* one for each body */
    double *inner_spin;   /* likewise */
    StateList state;

    Layout layout;
    double pressure_step; /* that the fluid's pressure belongs to */
    const char **signal_names;
    double *signals;
    size_t signal_count;
};

/* plan.c */
const FluidOps *plan_fluid(const Case *spec);

/* leak.c. Stops a run in which a light body has no mass left, and warns if it has little. */
Status leak_check(const Simulation *simulation, Notes *notes, Error *error);

/* watch.c */
Status watch_flow(const Simulation *simulation, Error *error);
Status watch_bodies(const Simulation *simulation, Error *error);
void watch_for_warnings(Simulation *simulation, Notes *notes);

/* output.c */
Status output_init(Simulation *simulation, Error *error);
void output_count(const Structure *structure, const FluidGrid *grid, Plan *plan);
/* Sets the bodies' cd, cl and cm. It needs the step's start too, so it comes before the accept. */
void output_forces(Simulation *simulation);
/* Sets the other signals. */
void output_signals(Simulation *simulation);

#endif
