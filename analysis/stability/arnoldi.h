/* Eigenvalues of J v = lambda B v near one shift, by ARPACK's Arnoldi method on the inverse. */
#ifndef IBFSI_ANALYSIS_STABILITY_ARNOLDI_H
#define IBFSI_ANALYSIS_STABILITY_ARNOLDI_H

#include "analysis/stability/findings.h"
#include "analysis/stability/newton.h"

typedef struct {
    Complex shift;
    size_t steps;
} Shot;

/* All Ritz pairs, converged or not; the Jacobian and the inertia are those in `newton`. */
Status arnoldi_shoot(Newton *newton, const System *system, const Shot *shot, Pool *pool,
                     Eigenpair **pairs, size_t *count, Error *error);

#endif
