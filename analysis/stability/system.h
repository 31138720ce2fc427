/* The solver's equations, discrete in space and continuous in time, as B dy/dt = r(y) (Goza 2018,
 * equations 4.1 to 4.10). The state y holds, in this order: vorticity and streamfunction on every
 * node of every level; the bodies' DOFs q; their rates w; and the markers' forces f on the fluid.
 * Equation k is the one that belongs to unknown k. */
#ifndef IBFSI_ANALYSIS_STABILITY_SYSTEM_H
#define IBFSI_ANALYSIS_STABILITY_SYSTEM_H

#include "analysis/stability/sparse.h"
#include "solver/parts.h"

/* Ways to bend the equations, for continuation. */
typedef struct {
    double viscosity;
    double load; /* the share of flow and gravity that the bodies feel; at 0 they are held */
    double push; /* a force across the stream on all that can move, over speed^2 length */
} Knobs;

typedef struct {
    Pool pool;
    Simulation *simulation;
    Structure *structure;
    Surface *surface;
    struct OpenFluid *fluid;
    double spacing;       /* of the finest level */
    size_t width;         /* nodes in a row */
    size_t nodes;         /* in a level */
    size_t psi, q, w, f;  /* where these start in y; vorticity starts at 0 */
    size_t size;          /* of y */
    double speed, length; /* the scales of the flow */
    double least_length;  /* of the smallest body */
    double *weight;       /* [size]: a change of y times these has a 2-norm free of units */
    double *row_weight;   /* [size]: each equation times this is a speed over that of the flow */
    Knobs knobs;
    /* The Jacobian takes the kernels' slopes across whole cells. It is then not the residual's
     * derivative, but lacks the ripple that markers feel as they cross cells. */
    bool without_ripple;

    const Node **carriers; /* of each marker */
    Vec *loads;            /* scratch, for each marker */
} System;

/* Refuses at once a grid whose factors cannot fit in `memory` bytes. */
Status system_check_size(const Case *spec, double memory, Error *error);
/* The case is planned, and must outlive the system. One that has no steady state is bad input. */
Status system_create(const Case *spec, System **system, Error *error);
void system_destroy(System *system);

static inline size_t system_node(const System *system, size_t level, size_t i, size_t j) {
    return level * system->nodes + j * system->width + i;
}

/* ---- The equations ---- */

/* r(y), and unless `jacobian` is null its derivative. Fails if a body has left the grid. */
Status system_evaluate(System *system, const double *y, double *residual, Sparse *jacobian,
                       Error *error);
/* B, about a steady state. */
Status system_inertia(System *system, const double *y, Sparse *inertia, Error *error);
/* The largest weighted residual; NaN if any is. */
double system_misfit(const System *system, const double *residual);
/* The push's work on each DOF, when the bodies are as last placed. */
void system_push_pattern(const System *system, double *pattern);

/* ---- States (state.c) ---- */

/* Puts the bodies and their markers where y has them. */
Status system_place(System *system, const double *y, Error *error);
/* Row `line` of vorticity and streamfunction, counted as y has them, in the simulation. */
double *system_flow_line(const System *system, size_t line);
/* Puts all of y into the simulation, which can then be shown, stored or stepped. */
Status system_store(System *system, const double *y, Error *error);
/* The state of another simulation, on any grid, with its bodies brought to rest. */
Status system_adopt(System *system, Simulation *other, double *y, Notes *notes, Error *error);
/* y += factor change, to first order. Beams follow arcs, so that a turn does not stretch them. */
void system_advance(System *system, double *y, double factor, const double *change);
/* The farthest that a change moves a marker, when the bodies are as last placed. */
double system_reach(const System *system, const double *change);
/* In cells, from the finest level's edge to the nearest marker that can move, as last placed. */
double system_clearance(const System *system);
/* A snapshot of the state, in the simulation's layout. */
Status system_snapshot(System *system, const double *y, double *snapshot, Error *error);

#endif
