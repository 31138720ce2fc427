/* A flow and its bodies, stepped in time. */
#ifndef IBFSI_SOLVER_SIMULATION_H
#define IBFSI_SOLVER_SIMULATION_H

#include "core/notes.h"
#include "core/state.h"
#include "solver/case.h"

/* What a case comes to, found without any large allocation. */
typedef struct {
    size_t nx, ny;          /* cells in each level */
    Range x, y;             /* the finest level as used */
    Range outer_x, outer_y; /* the coarsest */
    size_t markers;
    double speed; /* of the stream, the prescribed motions or the fall, whichever is largest */
    double cfl, cell_reynolds;
    double blockage;        /* the bodies' extent across the stream over the coarsest level's */
    double memory;          /* bytes */
    double unshared_memory; /* those of them that stay with the leader of several ranks */
    size_t snapshot_values; /* in one snapshot, as [output] asks */
    size_t signal_count;
    char culprit[2 * NAME_SIZE]; /* after a refusal, the key to blame: "grid.x", "flag.to"; or a
                                    body's name alone */
} Plan;

typedef struct Simulation Simulation;

/* Checks what needs geometry (limits on size, bodies outside the grid or on each other, parents,
 * expressions) and fills in time.step and each beam's axial_stiffness where they are 0. */
Status simulation_plan(Case *spec, Plan *plan, Notes *notes, Error *error);

/* The case must have been planned, and must outlive the simulation. */
Status simulation_create(const Case *spec, Simulation **simulation, Error *error);
void simulation_destroy(Simulation *simulation);
/* All ranks but the leader do this until they are dismissed. */
void simulation_serve(void);
/* Allocates nothing. A failure says when, where and what to change; the state is then spoilt.
 * Warnings, such as a beam that stretches, are added to the notes once. */
Status simulation_step(Simulation *simulation, Notes *notes, Error *error);
size_t simulation_steps(const Simulation *simulation);
double simulation_time(const Simulation *simulation); /* steps times time.step */

/* A snapshot, as [output] asks for it. Looking at it does not change the run. */
const Layout *simulation_layout(const Simulation *simulation);
/* `rows` are whole lines of a field, or all of another part. */
void simulation_fill(Simulation *simulation, const Part *part, Span rows, double *values);
/* The history's signals, and their values after the last step. */
const char *const *simulation_signal_names(const Simulation *simulation, size_t *count);
const double *simulation_signals(const Simulation *simulation);

/* All that a bit-for-bit restart needs. After writing into the arrays, call simulation_restored. */
const StateArray *simulation_state(Simulation *simulation, size_t *count);
Status simulation_restored(Simulation *simulation, Error *error);
/* Starts a new simulation, at time 0, from the flow and the like-named bodies of another, which
 * may have other parameters, another time step or another grid. */
Status simulation_adopt(Simulation *simulation, Simulation *other, Notes *notes, Error *error);

#endif
