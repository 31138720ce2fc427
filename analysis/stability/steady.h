/* Finds a steady state of a case. */
#ifndef IBFSI_ANALYSIS_STABILITY_STEADY_H
#define IBFSI_ANALYSIS_STABILITY_STEADY_H

#include "analysis/stability/newton.h"

typedef struct Steady {
    Pool pool;
    Case spec;
    System *system;
    Newton newton;          /* its Jacobian and misfits are those of the answer */
    double *y;              /* with room for a parameter */
    struct Steady *coarser; /* the same state on a grid of twice the spacing, or null */
} Steady;

typedef struct {
    /* False for the state that the bodies reach as the load on them grows from nothing; true for
     * the one that they fall into if that diverges. */
    bool deformed;
    Simulation *start; /* a state to start from, or null */
    Effort *effort;
} SteadyRequest;

/* The case is planned. What it points to must outlive the answer. */
Status steady_find(const Case *spec, const SteadyRequest *request, Steady **steady, Notes *notes,
                   Error *error);
void steady_destroy(Steady *steady);

#endif
